namespace LinkSim.Protocol.Wire;

/// <summary>What a board does to its connector during a Probe.</summary>
[Flags]
internal enum ProbeActions : uint
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>It drives AUX, with an edge every 500 ns.</summary>
    ToggleAux = 1,

    /// <summary>It drives HPD high.</summary>
    RaiseHpd = 2,
}

/// <summary>What a board can see of itself and its connector. A field of four bits has lane 0 lowest.</summary>
[Flags]
internal enum BoardSignals : uint
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>Eight bits: the connector's pins, as in Pins.</summary>
    Pins = 0xFF,

    /// <summary>The input of the AUX pair, which also hears the board's own driver.</summary>
    Aux = 0x100,

    /// <summary>The level on the HPD pin.</summary>
    Hpd = 0x200,

    /// <summary>The memory is calibrated.</summary>
    Calibrated = 0x400,

    /// <summary>The board gave up waiting for its memory or the link's clock, and started without.</summary>
    StartedLate = 0x800,

    /// <summary>Four bits: a transceiver's PLL is locked.</summary>
    PllLocked = 0xF000,

    /// <summary>Four bits: a transceiver's receiver has come out of reset.</summary>
    ReceiverReady = 0xF0000,

    /// <summary>Four bits: a lane of the connector has a signal.</summary>
    LaneSignal = 0xF00000,

    /// <summary>No level: the board has clocks of its own to count.</summary>
    Clocks = 0x1000000,

    /// <summary>No level: the board is not a model, so its time is real.</summary>
    RealTime = 0x2000000,
}

/// <summary>The body of Probed.</summary>
internal readonly record struct ProbeReport(
    uint CoreId,
    uint BoardId,
    BoardSignals Wired,
    BoardSignals High,
    BoardSignals Low,
    ushort LinkCount,
    ushort MemoryCount,
    uint AuxEdges
)
{
    public const int Microseconds = 250;
    public const int WindowMicroseconds = 200;
    public const int CyclesPerCount = 8;

    /// <summary>What <see cref="ProbeActions.ToggleAux"/> makes within the window.</summary>
    public const int ToggledEdges = 2 * WindowMicroseconds;

    public const double MemoryMhz = 200;

    /// <summary>The link's clock carries 40 bits of each lane.</summary>
    public static double LinkMhz(LinkRate rate) => rate.Mbps / 40.0;

    /// <summary>A count as a frequency, if the clock that times the window is right.</summary>
    public static double Mhz(ushort count) => (double)count * CyclesPerCount / WindowMicroseconds;

    public bool Has(BoardSignals signals) => (Wired & signals) == signals;
}

/// <summary>The body of Beacon.</summary>
internal static class BeaconPattern
{
    /// <summary>Each line of the bus is both low and high in it, and any two differ somewhere.</summary>
    public static ReadOnlySpan<uint> Words =>
        [0x00000000, 0xFFFFFFFF, 0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000];
}
