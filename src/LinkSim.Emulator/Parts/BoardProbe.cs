using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Emulator.Parts;

/// <summary>Answers Probe. This board has no clocks or pins to watch, unless a test has fitted it with some.</summary>
internal sealed class BoardProbe(BoardFaults faults)
{
    private const BoardSignals Levels = BoardSignals.Clocks - 1;
    private const BoardSignals Sound = BoardSignals.Calibrated | BoardSignals.PllLocked | BoardSignals.ReceiverReady;

    public bool StartedLate => faults.Fitted && faults.SignalsHigh.HasFlag(BoardSignals.StartedLate);

    public ProbeReport Report(ProbeActions actions, LinkRate rate)
    {
        if (!faults.Fitted)
        {
            return default;
        }

        BoardSignals steady = Sound | (actions.HasFlag(ProbeActions.RaiseHpd) ? BoardSignals.Hpd : 0);
        BoardSignals toggled = actions.HasFlag(ProbeActions.ToggleAux) ? BoardSignals.Aux : 0;
        BoardSignals high = Stuck(steady | toggled);
        BoardSignals low = Levels & ~Stuck(steady);
        return new ProbeReport(
            CoreId: 0,
            BoardId: 0,
            Wired: Levels | BoardSignals.Clocks,
            high,
            low,
            LinkCount: Count(ProbeReport.LinkMhz(rate), faults.LinkClockLoss),
            MemoryCount: Count(ProbeReport.MemoryMhz, faults.MemoryClockLoss),
            AuxEdges: (high & low).HasFlag(BoardSignals.Aux) ? ProbeReport.ToggledEdges : 0u
        );
    }

    private static ushort Count(double mhz, uint loss) =>
        (ushort)(mhz * (100 - loss) / 100 * ProbeReport.WindowMicroseconds / ProbeReport.CyclesPerCount);

    private BoardSignals Stuck(BoardSignals levels) => (levels & ~faults.SignalsLow) | faults.SignalsHigh;
}
