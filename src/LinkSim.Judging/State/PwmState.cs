using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>
/// When LED_PWM starts and stops. Edges alone leave that in doubt, since a cycle may begin or end with its low part.
/// </summary>
internal sealed class PwmState(RunFacts facts)
{
    private static readonly BoardTime Silence = BoardTime.FromMilliseconds(100);

    private BoardTime? firstEdge,
        cycle;
    private BoardTime roseAt,
        fellAt;
    private bool told,
        running,
        railFell;

    /// <summary>The longest cycle that the panel allows.</summary>
    public BoardTime LongestCycle { get; } =
        BoardTime.FromMilliseconds(1000 / Math.Max(10, facts.Panel?.Backlight.Hertz.Min ?? 100));

    /// <summary>The start that the latest event showed, if it did.</summary>
    public (BoardTime Earliest, BoardTime Latest)? Start { get; private set; }

    /// <summary>The stop that the latest event showed, if it did.</summary>
    public (BoardTime Earliest, BoardTime Latest)? Stop { get; private set; }

    public bool SurelyRuns => told ? running : facts.Pins.IsHigh(Pins.LedPwm);

    public void Add(ITraceEvent e)
    {
        Start = Stop = null;
        if (e is PwmEvent pwm)
        {
            Start = pwm.Running && !running ? (e.Time, e.Time) : null;
            Stop = running && !pwm.Running ? (e.Time, e.Time) : null;
            (told, running) = (true, pwm.Running);
        }
        else if (!told)
        {
            FollowEdges(e.Time, facts.Pins);
        }
    }

    private void FollowEdges(BoardTime now, PinState pins)
    {
        // The first edge is held back for one event, which may be the source's own word of the start.
        if (firstEdge is { } first)
        {
            Start = (first - LongestCycle, first);
            firstEdge = null;
            cycle = null;
            running = true;
            railFell = false;
        }

        bool rose = pins.Rose(Pins.LedPwm);
        fellAt = pins.Fell(Pins.LedPwm) ? now : fellAt;
        railFell |= pins.Fell(Pins.LedVccs90);
        if (running && (rose || !pins.IsHigh(Pins.LedPwm)) && (railFell || now - fellAt > Silence))
        {
            (Stop, running) = ((fellAt, BoardTime.Min(now, fellAt + (cycle ?? LongestCycle))), false);
        }

        if (rose)
        {
            firstEdge = running ? null : now;
            cycle = running ? now - roseAt : null;
            roseAt = now;
        }
    }
}
