using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Boards;

/// <summary>The duty of LED_PWM: as the board's own source has set it, or else as measured on the edges.</summary>
internal sealed class BrightnessDuty
{
    // A pin that rests for longer than the slowest PWM's cycle is held at its level.
    private static readonly BoardTime Rest = BoardTime.FromMilliseconds(100);

    private BoardTime? roseAt;
    private BoardTime movedAt;
    private bool isHigh;
    private bool isTold;

    /// <summary>From 0 to 1.</summary>
    public double Value { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is PwmEvent set)
        {
            isTold = set.PeriodNs > 0 || !set.Running;
            Value = set is { Running: true, PeriodNs: > 0 } ? (double)set.HighNs / set.PeriodNs : 0;
            return;
        }

        if (isTold)
        {
            return;
        }

        if (e.Time - movedAt > Rest)
        {
            Value = isHigh ? 1 : 0;
            roseAt = null;
        }

        if (e is PinEvent { Pin: Pins.LedPwm } edge)
        {
            if (edge.Level)
            {
                EndCycle(edge.Time);
            }

            movedAt = edge.Time;
            isHigh = edge.Level;
        }
    }

    private void EndCycle(BoardTime now)
    {
        if (roseAt is { } start && now > start)
        {
            double cycle = (now - start).Seconds;
            double measured = (movedAt - start).Seconds / cycle;

            // The jitter of the time stamps must not pass for a change of brightness.
            if (Value is 0 or 1 || Math.Abs(measured - Value) > 2 * TraceScope.Jitter.Seconds / cycle)
            {
                Value = measured;
            }
        }

        roseAt = now;
    }
}
