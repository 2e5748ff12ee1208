using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Benches;

/// <summary>HPD, as a source sees it.</summary>
internal sealed class HpdLine(BoardClient client)
{
    /// <summary>As the board last told.</summary>
    public bool WasHigh => (client.Events.Pins & Pins.Hpd) != 0;

    /// <summary>How often it has fallen on a powered panel.</summary>
    public int Falls => client.HpdFalls;

    public BoardTime LastRise => client.Events.HpdRose;

    /// <summary>The longest of the low pulses that have ended since the last call, or zero.</summary>
    public BoardTime TakeLongestPulse() => client.Events.TakeLongestHpdPulse();

    /// <summary>Waits until it has this level, or for so long. Returns whether it is high.</summary>
    public bool Await(bool high, BoardTime timeout) =>
        (client.Wait(timeout, high ? WaitCondition.HpdHigh : WaitCondition.HpdLow) & WaitCondition.HpdHigh) != 0;

    public bool Read() => Await(high: true, BoardTime.Zero);
}
