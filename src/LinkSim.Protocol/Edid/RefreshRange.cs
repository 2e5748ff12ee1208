namespace LinkSim.Protocol.Edid;

/// <summary>The frame rates between which a panel lets the source vary, as for adaptive sync.</summary>
internal readonly record struct RefreshRange(int MinHz, int MaxHz)
{
    private const byte RangeDescriptor = 0xFD,
        LimitsOnly = 0x01,
        DynamicRangeTag = 0x25,
        AdaptiveSyncTag = 0x2B;
    private const int RevisionOffset = 19,
        FeaturesOffset = 24;

    /// <summary>From the base block, or else from DisplayID. Null if the EDID gives no range.</summary>
    public static RefreshRange? Of(ReadOnlySpan<byte> edid) =>
        DisplayIdSection
            .AllBlocks(edid)
            .Select(FromDisplayId)
            .Prepend(FromBaseBlock(edid))
            .FirstOrDefault(range => range is { MinHz: > 0 } given && given.MinHz < given.MaxHz);

    private static RefreshRange? FromBaseBlock(ReadOnlySpan<byte> edid)
    {
        bool isContinuous = edid[RevisionOffset] >= 4 && (edid[FeaturesOffset] & 1) != 0;
        ReadOnlySpan<byte> area = edid[EdidTimings.FirstDescriptor..EdidBlocks.ExtensionCountOffset];
        for (; isContinuous && !area.IsEmpty; area = area[EdidTimings.DescriptorLength..])
        {
            if (area is [0, 0, _, RangeDescriptor, var offsets, var min, var max, _, _, _, LimitsOnly, ..])
            {
                return new RefreshRange(min + ((offsets & 1) != 0 ? 255 : 0), max + ((offsets & 2) != 0 ? 255 : 0));
            }
        }

        return null;
    }

    // The greatest rate has ten bits in both.
    private static RefreshRange? FromDisplayId(DisplayIdBlock block) =>
        block switch
        {
            { Tag: DynamicRangeTag, Payload: [_, _, _, _, _, _, var min, var low, var high] } => new RefreshRange(
                min,
                low | ((high & 3) << 8)
            ),
            { Tag: AdaptiveSyncTag, Payload: [_, _, var min, var low, var high, ..] } => new RefreshRange(
                min,
                (low | ((high & 3) << 8)) + 1
            ),
            _ => null,
        };
}
