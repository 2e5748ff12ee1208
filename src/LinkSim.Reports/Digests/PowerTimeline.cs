using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Reports.Digests;

/// <summary>The signals of one power cycle: the first that broke a limit, or else the first.</summary>
internal sealed class PowerTimeline(IEnumerable<Measurement> measurements) : ITraceSink
{
    // Quiet for longer than this ends a burst.
    private static readonly BoardTime AuxQuiet = BoardTime.FromMilliseconds(2),
        PwmQuiet = BoardTime.FromMilliseconds(50);

    private readonly BoardTime focus = measurements
        .Where(each => each.Breach is not null && each.Rule.StartsWith("power.", StringComparison.Ordinal))
        .OrderBy(each => each.Breach != Severity.Error)
        .ThenBy(each => each.From.Nanoseconds)
        .FirstOrDefault()
        ?.From
        ?? BoardTime.Zero;

    private readonly MainLink link = new();
    private Pins pins;
    private BoardTime lastAux,
        lastPwm;
    private bool ownPwm,
        closed;

    public Signal Vccs { get; } = new("VCCS");

    public Signal Hpd { get; } = new("HPD");

    public Signal Aux { get; } = new("AUX");

    public Signal Link { get; } = new("Main link");

    /// <summary>
    /// As the sink sees it, which lags the transmitter by up to a frame. The steps are measured from this.
    /// </summary>
    public Signal Video { get; } = new("Valid video");

    public Signal Display { get; } = new("Display");

    public Signal LedVccs { get; } = new("LED_VCCS");

    public Signal Pwm { get; } = new("LED_PWM");

    public Signal LedEn { get; } = new("LED_EN");

    public IReadOnlyList<Signal> Signals => [Vccs, Hpd, Aux, Link, Video, Display, LedVccs, Pwm, LedEn];

    /// <summary>How often VCCS rose in the whole trace.</summary>
    public long Cycles { get; private set; }

    /// <summary>Which of those is kept, from 1.</summary>
    public long Cycle { get; private set; } = 1;

    public BoardTime Start { get; private set; }

    public BoardTime End { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is PinEvent { Pin: Pins.Vccs10, Level: true } && ++Cycles > 1 && !closed)
        {
            BeginCycle(e.Time);
        }

        if (closed)
        {
            return;
        }

        End = BoardTime.Max(End, e.Time);
        EndBursts(End - AuxQuiet, End - PwmQuiet);
        link.Add(e);
        Link.Set(
            e.Time,
            link.Phase switch
            {
                LinkPhase.Training => "training",
                LinkPhase.Idle => "idle",
                LinkPhase.Video => "video",
                _ => Signal.Off,
            }
        );
        switch (e)
        {
            case PinEvent pin:
                Take(pin);
                break;
            case PwmEvent pwm:
                ownPwm = true;
                Pwm.Set(e.Time, pwm.Running ? Signal.Active : Signal.Off);
                break;
            case AuxEvent:
                Aux.Set(lastAux = e.Time, Signal.Active);
                break;
            case StatusEvent status:
                Video.Set(e.Time, (status.Status & SinkStatus.VideoValid) != 0 ? Signal.On : Signal.Off);
                Display.Set(e.Time, status.Display);
                break;
        }
    }

    public void Finish() => EndBursts(End, End);

    private void BeginCycle(BoardTime time)
    {
        End = BoardTime.Max(End, time);
        closed = time > focus;
        if (!closed)
        {
            Finish();
            (Start, Cycle) = (time, Cycles);
            foreach (Signal signal in Signals)
            {
                signal.Restart();
            }
        }
    }

    private void EndBursts(BoardTime auxBy, BoardTime pwmBy)
    {
        if (lastAux <= auxBy)
        {
            Aux.Set(lastAux, Signal.Off);
        }

        if (!ownPwm && lastPwm <= pwmBy)
        {
            Pwm.Set(lastPwm, Level(Pins.LedPwm));
        }
    }

    private void Take(PinEvent pin)
    {
        pins = pin.Level ? pins | pin.Pin : pins & ~pin.Pin;
        Vccs.Set(pin.Time, Rail(Pins.Vccs10, Pins.Vccs90));
        LedVccs.Set(pin.Time, Rail(Pins.LedVccs10, Pins.LedVccs90));
        Hpd.Set(pin.Time, Level(Pins.Hpd));
        LedEn.Set(pin.Time, Level(Pins.LedEn));
        if (pin.Pin == Pins.LedPwm && !ownPwm)
        {
            Pwm.Set(lastPwm = pin.Time, Signal.Active);
        }
    }

    private string Level(Pins pin) => (pins & pin) != 0 ? Signal.On : Signal.Off;

    private string Rail(Pins low, Pins high) =>
        (pins & high) != 0 ? Signal.On
        : (pins & low) != 0 ? Signal.Ramp
        : Signal.Off;
}
