using LinkSim.Native.Rtl;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Boards;

/// <summary>The ids of the sources that a board was built from: the core's, and the board's own or 0.</summary>
internal readonly record struct Gateware(uint Core, uint Board)
{
    public static Gateware BuiltIn => new(GatewareId.OfCore, 0);

    /// <summary>Its core is the one that came with this LinkSim.</summary>
    public bool IsCurrent => Core == GatewareId.OfCore;

    /// <summary>Null if the board has no id.</summary>
    public static Gateware? Of(ProbeReport? report) =>
        report is { CoreId: not 0 } known ? new Gateware(known.CoreId, known.BoardId) : null;

    public override string ToString() => Board == 0 ? $"{Core:x8}" : $"{Core:x8}-{Board:x8}";
}
