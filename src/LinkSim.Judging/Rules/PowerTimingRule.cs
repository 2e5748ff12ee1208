using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>power.t1</c> to <c>power.t12</c> and <c>power.tA</c> to <c>power.tF</c>: each step must take as long as the panel
/// allows.
/// </summary>
internal sealed class PowerTimingRule(RunFacts facts) : Rule(facts)
{
    private static readonly string[] Names = [.. PowerSteps.All.Select(step => $"power.{step.Name()}")];

    // The start of each step that is under way.
    private readonly (BoardTime Earliest, BoardTime Latest)?[] starts = new (BoardTime, BoardTime)?[Names.Length];

    // The steps that end by themselves, whatever the source goes on to do. One that is given up after its limit was too
    // long.
    private static readonly PowerStep[] SelfEnding =
    [
        PowerStep.T1,
        PowerStep.T2,
        PowerStep.T3,
        PowerStep.T7,
        PowerStep.T11,
        PowerStep.TA,
        PowerStep.TB,
    ];

    private bool isTraining,
        wasAnswered,
        litOverAux;
    private Pins roseUnseen;

    public override IEnumerable<Claim> Claims =>
        PowerSteps.All.Select(step => new Claim(
            Names[(int)step],
            Evidence.Pins,
            $"whole {step.Name()} ({step.Meaning()})",
            WiresOf(step)
        ));

    public override IEnumerable<NotJudged> NotJudged =>
        PowerSteps
            .All.Where(step => (RiseOf(step) & roseUnseen) != 0)
            .Select(step => new NotJudged(Names[(int)step], "The panel was on before the watch began."));

    public override void Add(ITraceEvent e)
    {
        if (Facts.Panel is null)
        {
            return;
        }

        litOverAux |= Facts.Dpcd.BacklightOn;
        wasAnswered = !Facts.Pins.Rose(Pins.Vccs90) && (wasAnswered || Facts.Exchange is not null);
        roseUnseen = (roseUnseen | Facts.Pins.Preset) & ~Facts.Pins.Risen;
        if (e is EndEvent)
        {
            Abandon(SelfEnding);
        }

        FollowLink();
        FollowPwm();
        FollowVideo();
        if (e is StatusEvent { Status: var status })
        {
            FollowDisplay(status);
        }

        if (Facts.Display.LitUp)
        {
            End(PowerStep.T8);
            Drop(PowerStep.T9);
        }

        if (Facts.Display.WentDark && Facts.Display.HasVideo)
        {
            Begin(PowerStep.T9);
        }

        if (e is PinEvent { Pin: not Pins.LedPwm } edge && (Facts.Pins.Rose(edge.Pin) || Facts.Pins.Fell(edge.Pin)))
        {
            FollowPin(edge);
        }
    }

    private static string Advice(PowerStep step, bool tooShort) =>
        step switch
        {
            PowerStep.T2 or PowerStep.T3 or PowerStep.T7 =>
                "this is the panel's own delay, so check the panel and its file",
            PowerStep.T1 or PowerStep.T11 or PowerStep.TA or PowerStep.TB => tooShort
                ? "slow the rail's ramp"
                : "speed up the rail's ramp",
            _ => tooShort ? "lengthen this delay" : "shorten this delay",
        };

    /// <summary>The pin whose rise a step begins or ends with, if it belongs to powering up.</summary>
    private static Pins RiseOf(PowerStep step) =>
        step switch
        {
            PowerStep.T1 or PowerStep.T2 or PowerStep.T3 => Pins.Vccs90,
            PowerStep.TA or PowerStep.TC => Pins.LedVccs90,
            PowerStep.T8 or PowerStep.TE => Pins.LedEn,
            _ => Pins.None,
        };

    private Pins WiresOf(PowerStep step) =>
        step switch
        {
            PowerStep.T1 or PowerStep.T2 or PowerStep.T3 or PowerStep.T10 or PowerStep.T11 or PowerStep.T12 =>
                WiredPins.Vccs,
            PowerStep.T8 or PowerStep.T9 when !litOverAux => Pins.LedEn,
            PowerStep.TA or PowerStep.TB => WiredPins.LedVccs,
            PowerStep.TC or PowerStep.TD => WiredPins.LedVccs | Pins.LedPwm,
            PowerStep.TE or PowerStep.TF => Pins.LedEn | Pins.LedPwm,
            _ => Pins.None,
        };

    private void FollowLink()
    {
        if (Facts.Hpd is { JustSettled: true, PluggedAt: { } plugged })
        {
            End(PowerStep.T3, (plugged, plugged));
            starts[(int)PowerStep.T4] = isTraining ? null : (plugged, plugged);
        }

        if (Facts.Link.TrainingBegan && !isTraining && !Facts.SelfRefresh.IsEngaged)
        {
            isTraining = true;
            End(PowerStep.T4);
            Begin(PowerStep.T5);
        }

        if (Facts.Link.CameUp && isTraining)
        {
            isTraining = false;
            End(PowerStep.T5);
            Begin(PowerStep.T6);
        }
    }

    private void FollowPwm()
    {
        if (Facts.Backlight.IgnoresPwm)
        {
            Drop(PowerStep.TE, PowerStep.TF);
        }

        if (Facts.Pwm.Start is { } start)
        {
            End(PowerStep.TC, start);
            Drop(PowerStep.TD);
            starts[(int)PowerStep.TE] = Facts.Pins.IsHigh(Pins.LedEn) && !Facts.Pins.Rose(Pins.LedEn) ? null : start;
        }

        if (Facts.Pwm.Stop is { } stop)
        {
            End(PowerStep.TF, stop);
            Drop(PowerStep.TE);
            starts[(int)PowerStep.TD] =
                Facts.Pins.IsHigh(Pins.LedVccs90) || Facts.Pins.Fell(Pins.LedVccs90) ? stop : null;
        }
    }

    private void FollowVideo()
    {
        if (Facts.Display.VideoBegan)
        {
            End(PowerStep.T6);
            Drop(PowerStep.T10);
            Begin(PowerStep.T7);
            starts[(int)PowerStep.T8] ??= Facts.Display.IsLit ? null : (Facts.Now, Facts.Now);
        }
        else if (Facts.Display.VideoEnded && (Facts.Display.VideoIsLost || Facts.Pins.IsUnpowered))
        {
            Abandon(PowerStep.T7);
            Drop(PowerStep.T9);
        }
        else if (Facts.Display.VideoEnded)
        {
            End(PowerStep.T9);
            Abandon(PowerStep.T7);
            Drop(PowerStep.T8);
            Begin(PowerStep.T10);
        }
    }

    private void FollowDisplay(SinkStatus status)
    {
        if ((status & SinkStatus.ShowsSelfTest) != 0)
        {
            Drop(PowerStep.T2, PowerStep.T7);
        }

        if ((status & (SinkStatus.ShowsBlack | SinkStatus.ShowsVideo)) != 0)
        {
            End(PowerStep.T2);
        }

        if ((status & (SinkStatus.ShowsVideo | SinkStatus.ShowsBuffer)) != 0)
        {
            End(PowerStep.T7);
        }
    }

    private void FollowPin(in PinEvent edge)
    {
        switch (edge.Pin, edge.Level)
        {
            case (Pins.Vccs10, true):
                End(PowerStep.T12);
                Begin(PowerStep.T1);
                break;
            case (Pins.Vccs90, true):
                End(PowerStep.T1);
                Begin(PowerStep.T2);
                Begin(PowerStep.T3);
                Abandon(PowerStep.T11);
                break;
            case (Pins.Vccs90, false):
                EndSelfRefresh();
                End(PowerStep.T10);
                Abandon(PowerStep.T2, PowerStep.T3, PowerStep.T7);
                Drop(PowerStep.T4, PowerStep.T5, PowerStep.T6, PowerStep.T8, PowerStep.T9);
                isTraining = false;
                BeginFall(PowerStep.T11, Pins.Vccs10);
                break;
            case (Pins.Vccs10, false):
                Abandon(PowerStep.T1);
                End(PowerStep.T11);
                Begin(PowerStep.T12);
                break;
            case (Pins.LedVccs10, true):
                Begin(PowerStep.TA);
                break;
            case (Pins.LedVccs90, true):
                End(PowerStep.TA);
                Begin(PowerStep.TC);
                Abandon(PowerStep.TB);
                break;
            case (Pins.LedVccs90, false):
                End(PowerStep.TD);
                Drop(PowerStep.TC);
                BeginFall(PowerStep.TB, Pins.LedVccs10);
                break;
            case (Pins.LedVccs10, false):
                Abandon(PowerStep.TA);
                End(PowerStep.TB);
                break;
            case (Pins.LedEn, true):
                End(PowerStep.TE);
                Drop(PowerStep.TF);
                break;
            case (Pins.LedEn, false):
                Begin(PowerStep.TF);
                break;
        }
    }

    // A panel that is powered down in self refresh has had its picture until then.
    private void EndSelfRefresh()
    {
        if (Facts.SelfRefresh.ShowsBuffer)
        {
            End(PowerStep.T9);
        }
    }

    // Where both comparators fall at once, the trace has the lower one first.
    private void BeginFall(PowerStep step, Pins lower)
    {
        Begin(step);
        if (Facts.Pins.HasMoved(lower) && !Facts.Pins.IsHigh(lower))
        {
            End(step);
        }
    }

    private void Begin(PowerStep step) => starts[(int)step] = (Facts.Now, Facts.Now);

    private void Drop(params ReadOnlySpan<PowerStep> steps)
    {
        foreach (PowerStep step in steps)
        {
            starts[(int)step] = null;
        }
    }

    /// <summary>The steps will never end now. One whose limit had already run out is a breach.</summary>
    private void Abandon(params ReadOnlySpan<PowerStep> steps)
    {
        foreach (PowerStep step in steps)
        {
            // HPD may have risen just now; and a panel that works without it is ready, and lacks only the wire.
            bool isReady = step == PowerStep.T3 && (wasAnswered || Facts.Trained || Facts.Pins.IsHigh(Pins.Hpd));
            if (
                starts[(int)step] is var (_, start)
                && !isReady
                && Facts.Panel?.Limit(step) is var (limit, recommended)
                && (Facts.Now - start - Slack).Milliseconds > limit.Max
            )
            {
                Severity severity = recommended ? Severity.Warning : Severity.Error;
                if (
                    FirstBreaks(
                        Names[(int)step],
                        start,
                        Facts.Now,
                        (Facts.Now - start).Milliseconds,
                        "ms",
                        limit,
                        Slack.Milliseconds,
                        severity
                    )
                )
                {
                    Report(
                        Names[(int)step],
                        $"{step.Name()} ({step.Meaning()}) never ended. By then it",
                        Advice(step, tooShort: false)
                    );
                }
            }

            Drop(step);
        }
    }

    private void End(PowerStep step) => End(step, (Facts.Now, Facts.Now));

    private void End(PowerStep step, (BoardTime Earliest, BoardTime Latest) end)
    {
        var begun = starts[(int)step];
        Drop(step);

        // Steps in the wrong order are power.order's.
        if (
            begun is not { } start
            || end.Latest < start.Earliest
            || Facts.Panel?.Limit(step) is not var (limit, recommended)
        )
        {
            return;
        }

        // Of the lengths that the trace allows, the one that suits the limit best.
        double shortest = Math.Max(0, (end.Earliest - start.Latest).Milliseconds),
            longest = Math.Max(shortest, (end.Latest - start.Earliest).Milliseconds);
        BoardTime from = step == PowerStep.TD ? start.Earliest : start.Latest,
            to = BoardTime.Max(from, step == PowerStep.TF ? end.Earliest : end.Latest);
        double value = Math.Clamp(limit.Clamp((to - from).Milliseconds), shortest, longest);
        if (
            FirstBreaks(
                Names[(int)step],
                from,
                to,
                value,
                "ms",
                limit,
                Slack.Milliseconds,
                recommended ? Severity.Warning : Severity.Error
            )
        )
        {
            Report(Names[(int)step], $"{step.Name()} ({step.Meaning()})", Advice(step, value < limit.Min));
        }
    }
}
