using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.Reference;

/// <summary>How a backlight is driven.</summary>
/// <param name="Dimmer">Null dims it by LED_PWM.</param>
/// <param name="EnablesOverAux">Otherwise LED_EN does.</param>
internal sealed record BacklightDrive(IAuxDimmer? Dimmer = null, bool EnablesOverAux = false);

/// <summary>
/// Finds the way to drive the backlight. As in a laptop, the firmware says which to try unless the scenario does, and
/// the sink has to confirm it.
/// </summary>
internal sealed class BacklightChoice(SourcePort port, SourceSettings settings, Dimming? wanted)
{
    // What Linux takes for a panel whose EDID states no luminance.
    private const double AssumedNits = 512;

    private readonly AuxMaster aux = port.AuxMaster;
    private BoardTime introduced;

    /// <summary>Null is the plain way: over AUX if the sink can be enabled there, without asking it more.</summary>
    public static Dimming? Wanted(Scenario scenario, ServedSink firmware)
    {
        bool isPlain =
            scenario.Source.AuxBacklight == false
            || (scenario.Sink.AuxBacklight && firmware.Backlight.Bits == PlainDimmer.Bits);
        return scenario.Source.Dimming
            ?? (!isPlain && firmware.Backlight.Has(BacklightInterfaces.Vesa) ? Dimming.Vesa : null);
    }

    /// <summary>Called once the sink answers, so that the wait after the OUI passes during training.</summary>
    public void Introduce()
    {
        if ((wanted == Dimming.Intel || settings.WritesIntelOui) && !settings.Has(SourceBugs.NoOuiWait))
        {
            IntelDimmer.Introduce(aux);
            introduced = port.Time;
        }
    }

    /// <param name="offersEnable">The sink can be enabled over AUX.</param>
    /// <param name="fullNits">As its EDID states.</param>
    /// <param name="hertz">For the panel's own PWM.</param>
    public BacklightDrive Choose(bool offersEnable, double? fullNits, double hertz)
    {
        if (wanted is not { } way)
        {
            return settings.AuxBacklight ?? offersEnable ? new(new PlainDimmer(aux), EnablesOverAux: true) : new();
        }

        IAuxDimmer? dimmer = way switch
        {
            Dimming.Vesa => VesaDimmer.Find(aux, hertz, settings),
            Dimming.Luminance => LuminanceDimmer.Find(aux, fullNits ?? AssumedNits, settings),
            Dimming.Intel => FindIntel(fullNits ?? AssumedNits),
            _ => null,
        };
        if (dimmer is null && way != Dimming.Pwm)
        {
            port.Remark(
                SinkFeatures.UnofferedRule,
                Severity.Warning,
                $"The sink does not offer the backlight interface {way.ToString().ToLowerInvariant()}, "
                    + "so it is dimmed by PWM; set sink.backlight_control."
            );
        }

        bool enablesOverAux = offersEnable || settings.Has(SourceBugs.IgnoresEnablePin);
        return new BacklightDrive(dimmer, dimmer is not null && enablesOverAux);
    }

    private IntelDimmer? FindIntel(double fullNits)
    {
        if (settings.Has(SourceBugs.NoOuiWait))
        {
            IntelDimmer.Introduce(aux);
            return IntelDimmer.Find(aux, fullNits) ?? new IntelDimmer(aux, fullNits);
        }

        port.Pass(introduced + IntelAddress.OuiWait - port.Time);
        return IntelDimmer.Find(aux, fullNits);
    }
}
