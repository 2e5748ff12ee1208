using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Edid;

/// <summary>
/// Multi-SST operation (MSO): the panel is driven as segments side by side, each over its share of the lanes. An
/// EDID's timings, and the MSA, are those of one segment.
/// </summary>
/// <param name="Count">1, 2 or 4.</param>
/// <param name="Overlap">The pixels of a segment's line that its neighbour has too.</param>
internal readonly record struct Segmentation(int Count, int Overlap)
{
    private const byte VendorTag = 0x7E;

    /// <summary>A panel of one piece.</summary>
    public static Segmentation None => new(1, 0);

    public bool IsSplit => Count > 1;

    /// <summary>How an uncompressed picture is put on the lanes.</summary>
    public StreamShape Shape => new(Count, Overlap);

    /// <summary>From VESA's own vendor block in DisplayID. Null for a panel of one piece.</summary>
    public static Segmentation? Of(ReadOnlySpan<byte> edid) =>
        DisplayIdSection.AllBlocks(edid).Select(FromBlock).FirstOrDefault(found => found is not null);

    /// <summary>
    /// The whole panel's timing, as drivers list it. The overlap is left out of its total, so with one its
    /// <see cref="VideoTiming.RefreshHz"/> is a little above the true rate, which is the segment's.
    /// </summary>
    public VideoTiming Whole(VideoTiming segment)
    {
        TimingAxis line = segment.Horizontal;
        return segment with
        {
            PixelClockKhz = segment.PixelClockKhz * Count,
            Horizontal = line with
            {
                Active = (line.Active - Overlap) * Count,
                Total = (line.Total - Overlap) * Count,
                FrontPorch = line.FrontPorch * Count,
                Sync = line.Sync * Count,
            },
        };
    }

    /// <summary>The timing on each link.</summary>
    public VideoTiming Segment(VideoTiming whole) => Shape.SegmentOf(whole);

    /// <summary>One segment's share of a link.</summary>
    public LinkConfiguration LinkOf(LinkConfiguration whole) => whole with { Lanes = Math.Max(1, whole.Lanes / Count) };

    /// <summary>An EDID that announces these segments.</summary>
    public byte[] WriteTo(byte[] edid) =>
        EdidEdits.WithDisplayId(
            EdidEdits.WithoutDisplayId(edid, block => FromBlock(block) is not null),
            new DisplayIdBlock(VendorTag, 0, [0x3A, 0x02, 0x92, 0, (byte)((Count / 2 << 5) | Overlap)])
        );

    private static Segmentation? FromBlock(DisplayIdBlock block) =>
        block is { Tag: VendorTag, Payload: [0x3A, 0x02, 0x92, _, var mso, ..] }
        && ((mso >> 5) & 3) is (1 or 2) and var streams
            ? new Segmentation(2 * streams, Math.Min(mso & 0x0F, StreamShape.MaxOverlap))
            : null;
}
