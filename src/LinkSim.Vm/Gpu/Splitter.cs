using LinkSim.Formats.Scenarios;

namespace LinkSim.Vm.Gpu;

/// <summary>How pipe A's lines are cut up for a segmented panel (MSO).</summary>
/// <param name="Segments">1, 2 or 4.</param>
/// <param name="Overlap">The pixels that a segment has beyond its share.</param>
internal readonly record struct Splitter(int Segments, int Overlap)
{
    public const uint Control = 0x78000;

    private const uint Enable = 1u << 31;

    private static readonly Field Configuration = new(26, 25);
    private static readonly Field OverlapPixels = new(19, 16);

    public static Splitter Read(Wiring gpu)
    {
        uint control = gpu.Registers[Control];
        return gpu.Platform.Has(SourceFeatures.Mso) && (control & Enable) != 0
            ? new Splitter(Configuration.Of(control) == 0 ? 2 : 4, OverlapPixels.Of(control))
            : new Splitter(1, 0);
    }

    /// <summary>The mode of the whole panel. The transcoder's registers hold that of one segment.</summary>
    public VideoMode Join(VideoMode segment)
    {
        TimingAxis part = segment.Horizontal;
        return segment with
        {
            PixelClockKhz = segment.PixelClockKhz * Segments,
            Horizontal = part with
            {
                Active = (part.Active - Overlap) * Segments,
                Total = (part.Total - Overlap) * Segments,
                FrontPorch = part.FrontPorch * Segments,
                Sync = part.Sync * Segments,
            },
        };
    }
}
