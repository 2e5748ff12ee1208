using System.Globalization;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Reference;

/// <summary>
/// Drives the rails and the backlight in the datasheet's order, with delays inside its limits unless a scenario sets
/// them.
/// </summary>
internal sealed class PowerSequencer(SourcePort port, SourceSettings settings)
{
    private const double TicksPerSecond = 1e8;

    private static readonly BoardTime ImpatientWait = BoardTime.FromMilliseconds(100);

    private readonly AuxMaster aux = port.AuxMaster;
    private readonly SourcePins pins = port.Pins;
    private readonly Panel panel = port.Panel;
    private bool litOverAux;
    private IAuxDimmer? dimmer;
    private uint pwmPeriod;
    private double? dimmedPercent;

    // When a panel that keeps t3 must have raised HPD, and a little more.
    private BoardTime hpdDeadline;

    public bool IsOn => (pins.Levels & Pins.Vccs10) != 0;

    public bool BacklightIsOn => litOverAux || (pins.Levels & Pins.LedEn) != 0;

    /// <summary>LED_VCCS is between its two comparators, and must not be left there.</summary>
    public bool IsRamping => (pins.Levels & (Pins.LedVccs10 | Pins.LedVccs90)) == Pins.LedVccs10;

    public BoardTime Delay(PowerStep step) => pins.Delay(step);

    public void WaitUntil(BoardTime time) => port.Pass(time - port.Time);

    /// <summary>Raises VCCS, and waits for HPD. Returns how long it took, or null.</summary>
    public BoardTime? PanelOn()
    {
        pins.Ramp(Pins.Vccs10, PowerStep.T1, Pins.Vccs90 | Optional, true);
        BoardTime start = port.Time;
        hpdDeadline = start + BoardTime.FromMilliseconds((panel.Limit(PowerStep.T3).Milliseconds.Max ?? 200) + 10);
        if (settings.Has(SourceBugs.Impatient) && !port.HpdLine.Await(high: true, ImpatientWait))
        {
            throw new LinkException("hpd.absent", $"The source gave up on HPD after {ImpatientWait}.");
        }

        return AwaitHpd(BoardTime.Zero) ? port.Time - start : null;
    }

    public bool AwaitHpd(BoardTime overtime) => port.HpdLine.Await(high: true, hpdDeadline + overtime - port.Time);

    /// <summary>Includes t12, so that whoever uses the board next may power the panel at once.</summary>
    public void PanelOff()
    {
        pins.Ramp(Pins.Vccs90 | Optional, PowerStep.T11, Pins.Vccs10, false);
        port.Pass(Delay(PowerStep.T12));
    }

    /// <summary>
    /// Plans the backlight to be on at <paramref name="wanted"/>, or as soon after as its own steps allow. Returns how
    /// it is dimmed, in words.
    /// </summary>
    public string PlanBacklightOn(Timeline timeline, BoardTime wanted, double hertz, BacklightDrive drive)
    {
        BoardTime ramp = Delay(PowerStep.TA),
            settle = Delay(PowerStep.TC),
            lead = drive.Dimmer is not null ? BoardTime.Zero : Delay(PowerStep.TE);
        BoardTime on = BoardTime.Max(wanted, port.Time + ramp + settle + lead);
        double duty = (dimmedPercent ?? settings.DutyPercent ?? panel.Backlight.DutyPercent.Clamp(50)) / 100;
        timeline.Add(on - lead - settle - ramp, () => pins.Set(Pins.LedVccs10, true));
        timeline.Add(on - lead - settle, () => pins.Set(Pins.LedVccs90, true));
        dimmer = drive.Dimmer;
        if (drive.Dimmer is { } overAux)
        {
            timeline.Add(on, () =>
            {
                overAux.Begin(duty);
                Enable(drive.EnablesOverAux);
            });
            return overAux.Way;
        }

        pwmPeriod = (uint)Math.Round(TicksPerSecond / hertz);
        pins.ShapePwm(pwmPeriod, (uint)Math.Round(pwmPeriod * duty));
        timeline.Add(on - lead, () => pins.Set(Pins.LedPwm, true));
        timeline.Add(on, () => pins.Set(Pins.LedEn, true));
        return string.Create(CultureInfo.InvariantCulture, $"at {hertz:0} Hz");
    }

    /// <summary>Changes the brightness, now if the backlight is on, and for whenever it comes on again.</summary>
    public void Dim(double percent)
    {
        dimmedPercent = percent;
        if (!BacklightIsOn)
        {
            return;
        }

        if (dimmer is not null)
        {
            dimmer.Set(percent / 100);
            return;
        }

        pins.ShapePwm(pwmPeriod, (uint)Math.Round(pwmPeriod * percent / 100));
        pins.Set(Pins.LedPwm, true);
    }

    /// <summary>Plans whatever part of the backlight is on to go off from <paramref name="off"/>.</summary>
    public void PlanBacklightOff(Timeline timeline, BoardTime off)
    {
        if ((pins.Levels & Pins.LedVccs10) == 0)
        {
            return;
        }

        BoardTime stop = off + Delay(PowerStep.TF),
            fall = stop + Delay(PowerStep.TD);
        timeline.Add(off, () =>
        {
            pins.Set(Pins.LedEn, false);
            if (litOverAux)
            {
                litOverAux = false;
                aux.TryWrite(DpcdAddress.DisplayControl, 0);
            }
        });
        timeline.Add(stop, () => pins.Set(Pins.LedPwm, false));
        timeline.Add(fall, () => pins.Set(Pins.LedVccs90, false));
        timeline.Add(fall + Delay(PowerStep.TB), () => pins.Set(Pins.LedVccs10, false));
    }

    private void Enable(bool overAux)
    {
        if (overAux)
        {
            aux.Write(DpcdAddress.DisplayControl, 1);
            litOverAux = true;
        }
        else
        {
            pins.Set(Pins.LedEn, true);
        }
    }

    private Pins Optional => (settings.Bist ? Pins.BistEn : 0) | (settings.Cabc ? Pins.CabcEn : 0);
}
