using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Edid;

/// <summary>
/// Multi-SST operation (MSO): the panel is driven as segments side by side, and its timings are of one.
/// </summary>
/// <param name="Count">2 or 4.</param>
/// <param name="Overlap">The pixels of a segment's line that its neighbour has too.</param>
internal readonly record struct EdidSegments(int Count, int Overlap)
{
    private const byte VendorTag = 0x7E;

    /// <summary>From VESA's own vendor block in DisplayID. Null for a panel of one piece.</summary>
    public static EdidSegments? Of(ReadOnlySpan<byte> edid)
    {
        foreach (DisplayIdBlock block in DisplayIdSection.AllBlocks(edid))
        {
            if (
                block is { Tag: VendorTag, Payload: [0x3A, 0x02, 0x92, _, var mso, ..] }
                && ((mso >> 5) & 3) is (1 or 2) and var streams
            )
            {
                return new EdidSegments(2 * streams, mso & 0x0F);
            }
        }

        return null;
    }

    /// <summary>Says what the whole panel is, of which only <paramref name="segment"/> is run.</summary>
    public string Warning(VideoTiming segment, int bpc)
    {
        double megahertz = segment.PixelClockKhz * (double)Count / 1000;
        int width = (segment.Width - Overlap) * Count;
        string whole = FormattableString.Invariant(
            $"{width}x{segment.Height} ({megahertz:0.###} MHz, {megahertz * 3 * bpc:0} Mb/s)"
        );
        return $"The EDID declares MSO with {Count} streams, so {segment} is one segment of {whole}. "
            + "MSO is not modelled: only that segment is sent and judged.";
    }
}
