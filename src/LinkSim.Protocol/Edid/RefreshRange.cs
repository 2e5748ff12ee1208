using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Edid;

/// <summary>The frame rates between which a panel lets the source vary, as for adaptive sync.</summary>
internal readonly record struct RefreshRange(int MinHz, int MaxHz)
{
    /// <summary>The most that a base block can state, and the unit and the most of a step.</summary>
    public const int MostHz = 510,
        StepMicroseconds = 250,
        MostStepMicroseconds = 255 * StepMicroseconds;

    private const byte RangeDescriptor = 0xFD,
        LimitsOnly = 0x01,
        DynamicRangeTag = 0x25,
        AdaptiveSyncTag = 0x2B;
    private const int RevisionOffset = 19,
        FeaturesOffset = 24;

    /// <summary>The most by which a frame may be longer than the one before. Null for no limit.</summary>
    public BoardTime? MaxLengthening { get; init; }

    /// <summary>The most by which it may be shorter.</summary>
    public BoardTime? MaxShortening { get; init; }

    /// <summary>From the base block, or else from DisplayID, which alone limits steps. Null for none.</summary>
    public static RefreshRange? Of(ReadOnlySpan<byte> edid)
    {
        if (edid.Length < EdidBlocks.BlockLength)
        {
            return null;
        }

        DisplayIdBlock[] blocks = [.. DisplayIdSection.AllBlocks(edid)];
        RefreshRange? range = blocks
            .Select(FromDisplayId)
            .Prepend(FromBaseBlock(edid))
            .FirstOrDefault(range => range is { MinHz: > 0 } given && given.MinHz < given.MaxHz);
        static BoardTime? Step(byte units) => units == 0 ? null : BoardTime.FromMicroseconds(units * StepMicroseconds);
        return
            range is { } found
            && Array.Find(blocks, block => block.Tag == AdaptiveSyncTag)
                is { Payload: [_, var longer, _, _, _, var shorter, ..] }
            ? found with
            {
                MaxLengthening = Step(longer),
                MaxShortening = Step(shorter),
            }
            : range;
    }

    /// <summary>An EDID that gives no range.</summary>
    public static byte[] RemoveFrom(byte[] edid)
    {
        byte[] plain = EdidEdits.WithoutDisplayId(edid, block => block.Tag is DynamicRangeTag or AdaptiveSyncTag);
        if (FromBaseBlock(plain) is null)
        {
            return plain;
        }

        plain[FeaturesOffset] &= 0xFE;
        return EdidEdits.WithBaseChecksum(plain);
    }

    /// <summary>Drivers round a mode's rate before they compare it.</summary>
    public bool Contains(double hertz) => Math.Round(hertz) >= MinHz && Math.Round(hertz) <= MaxHz;

    /// <summary>
    /// An EDID that gives this range. Linux reads only the base block's descriptor, so that takes the place of the last
    /// one that is no timing. DisplayID holds the steps, and the range too if the base block has no such place.
    /// </summary>
    public byte[] WriteTo(byte[] edid)
    {
        edid = RemoveFrom(edid);
        int? place = PlaceOfDescriptor(edid);
        if (place is { } at)
        {
            Descriptor(new EdidTimings(edid).All).CopyTo(edid, at);
            edid[RevisionOffset] = Math.Max(edid[RevisionOffset], (byte)4);
            edid[FeaturesOffset] |= 1;
            edid = EdidEdits.WithBaseChecksum(edid);
        }

        if (place is not null && MaxLengthening is null && MaxShortening is null)
        {
            return edid;
        }

        const byte NativeAndVariable = 0x05;
        static byte Units(BoardTime? step) => (byte)((step?.Microseconds ?? 0) / StepMicroseconds);
        int top = MaxHz - 1;
        byte[] payload =
        [
            NativeAndVariable,
            Units(MaxLengthening),
            (byte)MinHz,
            (byte)top,
            (byte)(top >> 8),
            Units(MaxShortening),
        ];
        return EdidEdits.WithDisplayId(edid, new DisplayIdBlock(AdaptiveSyncTag, 0, payload));
    }

    public override string ToString() =>
        $"{MinHz} to {MaxHz} Hz{Limit(MaxLengthening, "longer")}{Limit(MaxShortening, "shorter")}";

    private static string Limit(BoardTime? step, string way) =>
        step is { } most
            ? FormattableString.Invariant($", a frame at most {most.Milliseconds} ms {way} than the last")
            : "";

    // An old range is replaced first, and the panel's name last.
    private static int? PlaceOfDescriptor(byte[] edid) =>
        Enumerable
            .Range(0, 4)
            .Select(index => EdidTimings.FirstDescriptor + (index * EdidTimings.DescriptorLength))
            .Where(at => edid[at] == 0 && edid[at + 1] == 0)
            .OrderBy(at => edid[at + 3] == RangeDescriptor)
            .ThenBy(at => edid[at + 3] != EdidIdentity.NameTag)
            .Cast<int?>()
            .LastOrDefault();

    private byte[] Descriptor(IReadOnlyList<VideoTiming> timings)
    {
        const int Offset = 255;
        double[] lineKhz =
        [
            .. timings.Select(each => (double)each.PixelClockKhz / each.Horizontal.Total).DefaultIfEmpty(1),
        ];
        int slowest = (int)Math.Clamp(lineKhz.Min(), 1, Offset);
        int fastest = (int)Math.Clamp(Math.Ceiling(lineKhz.Max()), 1, 2 * Offset);
        double tensOfMegahertz = timings.Select(each => each.PixelClockKhz / 1e4).DefaultIfEmpty(Offset).Max();
        static byte Low(int value) => (byte)(value > Offset ? value - Offset : value);
        byte offsets = (byte)((MaxHz > Offset ? 2 : 0) | (fastest > Offset ? 8 : 0));
        byte clock = (byte)Math.Min(Math.Ceiling(tensOfMegahertz), Offset);
        byte[] limits = [(byte)MinHz, Low(MaxHz), (byte)slowest, Low(fastest), clock];
        return [0, 0, 0, RangeDescriptor, offsets, .. limits, LimitsOnly, .. "\n      "u8];
    }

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
