using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Benches;

/// <summary>
/// The rails and pins that the board drives for a source, and the time that each step of the power sequence is given.
/// </summary>
internal sealed class SourcePins(BoardClient client, Panel panel, SourceSettings settings)
{
    private const int TickNanoseconds = 10;

    private (uint Period, uint High) pwm;

    public Pins Levels { get; private set; }

    /// <summary>Short but within the panel's limits, unless a scenario sets it.</summary>
    public BoardTime Delay(PowerStep step)
    {
        double preferred = step switch
        {
            PowerStep.T4 or PowerStep.T5 or PowerStep.T6 or PowerStep.T9 or PowerStep.T10 => 0,

            // The backlight should not come on before the panel is sure to show the picture.
            PowerStep.T8 => panel.Limit(PowerStep.T7).Milliseconds.Max ?? 0,
            PowerStep.T12 => 500,
            _ => 2,
        };

        // Every step takes a little longer than asked, so an upper limit is not used to the full.
        Bounds limit = panel.Limit(step).Milliseconds;
        return settings.Delays.TryGetValue(step, out BoardTime given)
            ? given
            : BoardTime.FromMilliseconds(limit.Clamp(Math.Min(preferred, limit.Max * 0.8 ?? preferred)));
    }

    /// <summary>In ticks of the board's clock. <see cref="Set"/> starts it.</summary>
    public void ShapePwm(uint period, uint high)
    {
        pwm = (period, high);
        client.Write(Register.PwmHigh, high, period - high);
    }

    public void Set(Pins pin, bool level)
    {
        Pins before = Levels;
        Levels = level ? Levels | pin : Levels & ~pin;
        client.Write(Register.Pins, (uint)Levels);
        client.Wait(BoardTime.Zero);
        if (pin == Pins.LedPwm && ((Levels | before) & pin) != 0)
        {
            client.Record(
                level
                    ? new PwmEvent(
                        client.Now,
                        true,
                        (long)pwm.Period * TickNanoseconds,
                        (long)pwm.High * TickNanoseconds
                    )
                    : new PwmEvent(client.Now, false)
            );
        }
    }

    /// <summary>A rail takes the time of its ramp.</summary>
    public void Switch(PanelPin pin, bool level)
    {
        switch (pin)
        {
            case PanelPin.Vccs:
                SwitchRail(Pins.Vccs10, Pins.Vccs90, level ? PowerStep.T1 : PowerStep.T11, level);
                break;
            case PanelPin.LedVccs:
                SwitchRail(Pins.LedVccs10, Pins.LedVccs90, level ? PowerStep.TA : PowerStep.TB, level);
                break;
            case PanelPin.LedEn:
                Set(Pins.LedEn, level);
                break;
            case PanelPin.BistEn:
                Set(Pins.BistEn, level);
                break;
            case PanelPin.CabcEn:
                Set(Pins.CabcEn, level);
                break;
            default:
                throw new InputException($"There is no pin {(int)pin}.");
        }
    }

    /// <summary>A high time of 0 stops it.</summary>
    public void SetPwm(uint periodNs, uint highNs)
    {
        const uint ShortestPeriod = 10_000;
        if (highNs > periodNs || periodNs is > 0 and < ShortestPeriod)
        {
            throw new InputException(
                $"PWM needs a period of 0 or at least {ShortestPeriod} ns and a high time within it, "
                    + $"not {periodNs} and {highNs} ns."
            );
        }

        if (highNs >= TickNanoseconds)
        {
            ShapePwm(periodNs / TickNanoseconds, highNs / TickNanoseconds);
        }

        Set(Pins.LedPwm, highNs >= TickNanoseconds);
    }

    /// <summary>Takes a rail through one comparator and, after the step's time, through the other.</summary>
    public void Ramp(Pins first, PowerStep step, Pins second, bool level)
    {
        Set(first, level);
        client.Wait(Delay(step));
        Set(second, level);
    }

    private void SwitchRail(Pins low, Pins high, PowerStep step, bool level)
    {
        if (Levels.HasFlag(high) != level)
        {
            Ramp(level ? low : high, step, level ? high : low, level);
        }
    }
}
