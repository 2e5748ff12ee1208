using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Link;

namespace LinkSim.Formats.Dumps.Finds;

/// <summary>How sure it is that a mode is the panel's own, least first.</summary>
internal enum ModeRank
{
    Listed,
    Preferred,
    Fixed,
}

/// <summary>Modes that a file gives outside an EDID, the default first.</summary>
/// <param name="Modes">One or more.</param>
/// <param name="Place">Where they stand, as in "line 3".</param>
/// <param name="Rank">Decides between files.</param>
internal sealed record FoundModes(IReadOnlyList<PanelMode> Modes, string Place, ModeRank Rank)
{
    public const int Most = 16;

    /// <summary>They are surer than the others, or as sure and add to them.</summary>
    public bool Outweigh(FoundModes others) =>
        Rank == others.Rank ? Modes.Count > others.Modes.Count && others.Modes.All(Modes.Contains) : Rank > others.Rank;

    /// <summary>
    /// A panel has one size, so timings of another size than the first are scaled ones, and left out.
    /// </summary>
    /// <summary>A driver took them from the EDID, so on a segmented panel they are those of one segment.</summary>
    public bool AreOfEdid { get; init; }

    public static FoundModes Of(IEnumerable<VideoTiming> timings, string place, ModeRank rank)
    {
        VideoTiming[] all = [.. timings.Distinct()];
        var native = all.Where(timing => timing.Width == all[0].Width && timing.Height == all[0].Height);
        return new FoundModes([.. native.Select(PanelMode.Exactly)], place, rank);
    }
}
