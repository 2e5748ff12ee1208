using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Datasheets;

/// <summary>Matches modes, depths and links.</summary>
internal static class LinkBudget
{
    public const int MaxBpc = 10;

    private static readonly int[] Depths = [MaxBpc, 8, 6];

    /// <summary>The links that panels are built with, smallest first.</summary>
    private static readonly LinkConfiguration[] Usual =
    [
        new(1, LinkRate.Rbr),
        new(1, LinkRate.Hbr),
        new(2, LinkRate.Hbr),
        new(4, LinkRate.Hbr),
        new(4, LinkRate.Hbr2),
        new(4, LinkRate.Hbr3),
    ];

    public static LinkConfiguration Largest => Usual[^1];

    /// <summary>The least depth at which a panel is driven unasked.</summary>
    public static int Least(int bpc) => Math.Min(bpc, 8);

    /// <summary>No link carries so many bits.</summary>
    public static bool NeedsCompression(VideoTiming timing, int bpc) =>
        timing.PixelClockKhz * 3e-3 * bpc > Largest.PayloadMbps;

    /// <summary>
    /// The greatest depth up to <paramref name="bpc"/> at which the link carries the mode, if any. Only a 6 bpc panel
    /// gets fewer than 8.
    /// </summary>
    public static int? Depth(VideoTiming timing, int bpc, LinkConfiguration link) =>
        Array.Find(Depths, depth =>
            depth <= bpc
            && depth >= Least(bpc)
            && FramePlan.TryCreate(timing, new PixelFormat(depth), link, out _) is null
        )
            is > 0
                and var found
            ? found
            : null;

    /// <summary>The smallest usual link that carries the modes as well as any does.</summary>
    public static LinkConfiguration Smallest(IReadOnlyList<VideoTiming> modes, int bpc) =>
        modes.Any(mode => NeedsCompression(mode, Least(bpc)))
            ? Largest
            : Usual.MaxBy(link => modes.Sum(mode => Depth(mode, bpc, link) ?? 0));
}
