using System.Runtime.InteropServices;
using LinkSim.Protocol.Wire;

namespace LinkSim.Transport;

/// <summary>
/// Faults of a board itself, for planting in <c>sim</c> and <c>rtl</c>. It lies in memory as hdl/sim/board_model.h
/// has it.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct BoardFaults
{
    /// <summary>Lines of the FT601's data bus that are stuck low, in both directions.</summary>
    public uint UsbLow { get; init; }

    public uint UsbHigh { get; init; }

    /// <summary>Bits of a store address that are stuck low.</summary>
    public uint AddressLow { get; init; }

    /// <summary>Lines of the memory's 32-bit data bus that are stuck low.</summary>
    public uint DataLow { get; init; }

    public uint DataHigh { get; init; }

    /// <summary>Signals that are stuck low, if the board has them; see <see cref="Fitted"/>.</summary>
    public BoardSignals SignalsLow { get; init; }

    public BoardSignals SignalsHigh { get; init; }

    /// <summary>The percentage by which the link's clock is slow. On <c>sim</c> only a Probe sees it.</summary>
    public uint LinkClockLoss { get; init; }

    public uint MemoryClockLoss { get; init; }

    /// <summary>A bit for each lane of the loopback that carries nothing. Only <c>sim</c> has this.</summary>
    public uint DeadLanes { get; init; }

    /// <summary>
    /// The model has all the signals of a real board, with nothing on its connector. Otherwise it has none.
    /// </summary>
    public bool Fitted
    {
        get => fitted != 0;
        init => fitted = value ? 1u : 0;
    }

    private readonly uint fitted;
}
