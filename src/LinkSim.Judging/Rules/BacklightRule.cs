using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>backlight.frequency</c>, <c>backlight.duty</c>, <c>backlight.banding</c> and <c>backlight.duty-step</c>, judged
/// on each whole cycle of LED_PWM, from one rise to the next, and on what the source sets it to where that is known.
/// The pin is not judged while the level is set over AUX.
/// </summary>
internal sealed class BacklightRule(RunFacts facts) : Rule(facts)
{
    private const string Frequency = "backlight.frequency",
        Duty = "backlight.duty",
        Banding = "backlight.banding",
        DutyStep = "backlight.duty-step";

    private const double Tick = 10e-9;

    private BoardTime? roseAt,
        lastCycle;
    private BoardTime fellAt;
    private double? lastDuty;
    private (BoardTime Start, BoardTime Cycle, long Count) steady;

    public override IEnumerable<Claim> Claims =>
        [
            new(Frequency, Evidence.Pins, "whole PWM cycle", Pins.LedPwm),
            new(Duty, Evidence.Pins, "whole PWM cycle", Pins.LedPwm),
            new(
                Banding,
                Evidence.Pins,
                "PWM cycle over lit video, at a frequency that can band",
                Pins.LedPwm | Pins.LedEn
            ),
            new(DutyStep, Evidence.Pins, "two PWM cycles in a row on a panel that limits their step", Pins.LedPwm),
        ];

    public override void Add(ITraceEvent e)
    {
        if (Facts.Pwm.Stop is not null || Facts.Backlight.IgnoresPwm)
        {
            roseAt = null;
            lastCycle = null;
            lastDuty = null;
        }

        if (Facts.Backlight.IgnoresPwm)
        {
            return;
        }

        if (
            e is PwmEvent { Running: true, PeriodNs: > 0 } set
            && set.HighNs < set.PeriodNs
            && Facts.Panel is { } limited
        )
        {
            // The board counts in ticks, and that is all the doubt there is.
            var period = new BoardTime(set.PeriodNs);
            JudgeShape(
                limited.Backlight,
                e.Time,
                e.Time,
                period,
                new BoardTime(set.HighNs),
                Tick / period.Seconds,
                Tick / period.Seconds
            );
        }

        fellAt = Facts.Pins.Fell(Pins.LedPwm) ? e.Time : fellAt;
        if (!Facts.Pins.Rose(Pins.LedPwm) || Facts.Panel is not { } panel)
        {
            return;
        }

        if (roseAt is { } start && e.Time > start)
        {
            // Full duty has no edges, so a spell of it looks like one long cycle.
            bool heldHigh = fellAt - start > (lastCycle ?? Facts.Pwm.LongestCycle) * 1.5;
            lastDuty = heldHigh ? null : JudgeCycle(panel.Backlight, start, e.Time);
            lastCycle = e.Time - start;
        }

        roseAt = e.Time;
    }

    /// <summary>Returns the cycle's duty.</summary>
    private double JudgeCycle(in BacklightLimits limits, BoardTime from, BoardTime to)
    {
        double seconds = (to - from).Seconds,
            hertz = 1 / seconds,
            duty = 100 * (fellAt - from).Seconds / seconds,
            jitter = Slack.Seconds / seconds;

        // Over a stretch of equal cycles, the jitter of its two ends is shared among them all.
        bool goesOn =
            steady.Count > 0 && lastDuty is not null && Math.Abs((to - from - steady.Cycle).Seconds) <= Slack.Seconds;
        steady = goesOn ? steady with { Count = steady.Count + 1 } : (from, to - from, 1);
        BoardTime mean = (to - steady.Start) * (1.0 / steady.Count);
        JudgeShape(limits, from, to, mean, mean * (duty / 100), (jitter / steady.Count) + (Tick / seconds), jitter);
        if (
            hertz * (1 + jitter) < limits.BandingBelowHertz
            && Facts.Display.IsLit
            && Facts.Stream.FrameHertz is { } frames
        )
        {
            double multiple = Math.Max(3, Math.Floor(hertz / frames));
            if (
                FirstBreaks(
                    Banding,
                    from,
                    to,
                    hertz,
                    "Hz",
                    new Bounds((multiple + 0.33) * frames, (multiple + 0.66) * frames),
                    hertz * jitter,
                    Severity.Warning
                )
            )
            {
                Report(
                    Banding,
                    $"At {Amount(frames, "frames")} a second, the PWM frequency",
                    "put it halfway between two multiples of the frame rate, or bands may roll over the picture"
                );
            }
        }

        if (
            limits.DutyStepPercent is { } step
            && lastDuty is { } before
            && FirstBreaks(
                DutyStep,
                from,
                to,
                Math.Abs(duty - before),
                "%",
                new Bounds(null, step),
                100 * jitter,
                Severity.Warning
            )
        )
        {
            Report(
                DutyStep,
                "The change in PWM duty from one cycle to the next",
                "ramp the brightness in smaller steps"
            );
        }

        return duty;
    }

    // Each doubt is a fraction of the period.
    private void JudgeShape(
        in BacklightLimits limits,
        BoardTime from,
        BoardTime to,
        BoardTime period,
        BoardTime high,
        double periodDoubt,
        double highDoubt
    )
    {
        double hertz = 1 / period.Seconds;
        if (FirstBreaks(Frequency, from, to, hertz, "Hz", limits.Hertz, hertz * periodDoubt))
        {
            Report(Frequency, "The PWM frequency", "change the PWM period");
        }

        if (FirstBreaks(Duty, from, to, 100 * high.Seconds / period.Seconds, "%", limits.DutyPercent, 100 * highDoubt))
        {
            Report(Duty, "The PWM duty", "keep the brightness within that range, and use LED_EN for off");
        }
    }
}
