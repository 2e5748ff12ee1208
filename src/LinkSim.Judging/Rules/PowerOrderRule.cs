using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary><c>power.order</c>: each part must come on after what it depends on, and go off before it.</summary>
internal sealed class PowerOrderRule(RunFacts facts) : Rule(facts)
{
    // By the pin that a breach rests on, since it counts only if that pin moves at some time in the trace.
    private readonly Dictionary<Pins, (BoardTime Time, string Message, long Count)> breaches = [];
    private Dependency mainLink,
        backlight,
        enable,
        pwm;
    private BoardTime enabledAt,
        disabledAt;
    private BoardTime? leftIdleAt;
    private bool wasTrained,
        sentVideo,
        isLeftIdle;

    public override IEnumerable<Claim> Claims =>
        [new("power.order", Evidence.Pins, "power-up", WiredPins.Vccs | WiredPins.LedVccs | Pins.LedEn | Pins.LedPwm)];

    public override IEnumerable<string> Exercised => Facts.Pins.HasMoved(Pins.Vccs90) ? ["power.order"] : [];

    public override void Add(ITraceEvent e)
    {
        PinState pins = Facts.Pins;
        bool powered = pins.IsHigh(Pins.Vccs90),
            railIsUp = pins.IsHigh(Pins.LedVccs90);
        bool sendsVideo = Facts.Transmitter is { Configuration: not null, Pattern: LinkPattern.Video };
        if (pins.Fell(Pins.Vccs90) && Facts.Display.HasStream && (sendsVideo || Facts.Transmitter is null))
        {
            Breach(Pins.Vccs90, e.Time, "VCCS fell while video was running; end the video first.");
            mainLink.IsReported = true;
        }

        // The datasheets' order off is backlight, video, VCCS, so a driver that leaves the idle pattern running has
        // kept to it.
        isLeftIdle =
            Facts.Transmitter is { Configuration: not null, Pattern: LinkPattern.Idle }
            && !powered
            && (isLeftIdle || pins.Fell(Pins.Vccs90));
        leftIdleAt ??= isLeftIdle ? e.Time : null;
        Follow(
            ref mainLink,
            Facts.Transmitter?.Configuration is not null && !isLeftIdle,
            powered,
            Pins.Vccs90,
            "The main link was driven into an unpowered panel; raise VCCS and wait for HPD first.",
            "VCCS fell while the main link was driven; turn the transmitter off first."
        );
        bool mayBeLit =
            Facts.Display.HasVideo
            || Facts.Link.SendsUntrained
            || Facts.Display.VideoIsLost
            || pins.IsPreset(Pins.LedEn)
            || Facts.Sink is not { } sink
            || (sink & SinkStatus.ShowsSelfTest) != 0;
        Follow(
            ref backlight,
            Facts.Display.IsLit,
            mayBeLit,
            Pins.None,
            "The backlight came on without valid video; start the video and wait t8 first.",
            "Video ended with the backlight on; turn the backlight off and wait t9 first."
        );
        Follow(
            ref enable,
            pins.IsHigh(Pins.LedEn),
            railIsUp,
            Pins.LedVccs90,
            "LED_EN rose before LED_VCCS was up; the order is LED_VCCS, PWM, LED_EN.",
            "LED_VCCS fell while LED_EN was high; the order is LED_EN, PWM, LED_VCCS."
        );
        Follow(
            ref pwm,
            Facts.Pwm.SurelyRuns,
            railIsUp,
            Pins.LedVccs90,
            "PWM ran while LED_VCCS was down; raise LED_VCCS and wait tC first.",
            "LED_VCCS fell while PWM was running; stop PWM and wait tD first."
        );
        FollowEnable(e.Time);
        if (e is AuxEvent { IsReply: false } && !powered)
        {
            Breach(Pins.Vccs90, e.Time, "An AUX request went to an unpowered panel; raise VCCS first.");
        }

        if (Facts.Link.TrainingBegan && powered && Facts.Hpd.PluggedAt is null)
        {
            Breach(Pins.Hpd, e.Time, "Training began before HPD rose; wait for HPD first.");
        }

        wasTrained = (wasTrained || Facts.Link.TrainingBegan) && !pins.Fell(Pins.Vccs90);
        if (sendsVideo && !sentVideo && !wasTrained)
        {
            Breach(
                Pins.None,
                e.Time,
                "Video began on a link that had not been trained since power-on; train it first."
            );
        }

        sentVideo = sendsVideo;
    }

    public override IEnumerable<Finding> Judge()
    {
        var shown = breaches
            .Where(each => Facts.Pins.HasMoved(each.Key))
            .Select(each => each.Value)
            .OrderBy(each => each.Time.Nanoseconds)
            .ToList();
        return shown.Count == 0 && leftIdleAt is { } time
            ?
            [
                Warning(
                    "power.order",
                    time,
                    "VCCS fell while the idle pattern was still sent; "
                        + "turn the transmitter off first (linksim_set_link with 0 lanes)."
                ),
            ]
            : shown
                .Take(1)
                .Select(first =>
                    Repeated(Error("power.order", first.Time, first.Message), shown.Sum(each => each.Count))
                );
    }

    private void FollowEnable(BoardTime now)
    {
        enabledAt = Facts.Pins.Rose(Pins.LedEn) ? now : enabledAt;
        disabledAt = Facts.Pins.Fell(Pins.LedEn) ? now : disabledAt;
        if (Facts.Backlight.IgnoresPwm)
        {
            return;
        }

        bool enabled = Facts.Pins.IsHigh(Pins.LedEn);
        if (enabled && !Facts.Pins.IsPreset(Pins.LedEn) && enabledAt + Slack < Facts.Pwm.Start?.Earliest)
        {
            Breach(Pins.None, enabledAt, "LED_EN rose before PWM started; start PWM and wait tE first.");
        }

        if (
            Facts.Pwm.Stop is var (_, stop)
            && (enabled ? enabledAt <= stop : disabledAt > stop + Slack && enabledAt <= stop)
        )
        {
            Breach(Pins.None, stop, "PWM stopped while LED_EN was high; lower LED_EN and wait tF first.");
        }
    }

    /// <summary>A part that is on without its support is a breach once that has lasted longer than the slack.</summary>
    private void Follow(
        ref Dependency state,
        bool isOn,
        bool isSupported,
        Pins witness,
        string cameEarly,
        string leftLate
    )
    {
        if (state is { Since: { } since, IsReported: false } && Facts.Now - since > Slack)
        {
            Breach(witness, since, state.CameEarly ? cameEarly : leftLate);
            state.IsReported = true;
        }

        if (!isOn || isSupported)
        {
            (state.Since, state.IsReported) = (null, false);
        }
        else if (state.Since is null)
        {
            (state.Since, state.CameEarly) = (Facts.Now, !state.WasOn);
        }

        state.WasOn = isOn;
    }

    private void Breach(Pins witness, BoardTime time, string message) =>
        breaches[witness] = breaches.TryGetValue(witness, out var first)
            ? first with
            {
                Count = first.Count + 1,
            }
            : (time, message, 1);

    private record struct Dependency(BoardTime? Since, bool WasOn, bool CameEarly, bool IsReported);
}
