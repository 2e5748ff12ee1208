using System.Globalization;
using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Datasheets;

/// <summary>A range whose ends are included. A missing end is no limit.</summary>
internal readonly record struct Bounds(double? Min, double? Max)
{
    public bool IsGiven => Min is not null || Max is not null;

    public bool Contains(double value) => !(value < Min) && !(value > Max);

    /// <summary>The value in the range that is nearest to <paramref name="value"/>.</summary>
    public double Clamp(double value) => Math.Min(Math.Max(value, Min ?? value), Max ?? double.MaxValue);

    public string Describe(string unit, double scale = 1) =>
        (Min * scale, Max * scale) switch
        {
            ({ } min, { } max) => string.Create(CultureInfo.InvariantCulture, $"{min:0.###} to {max:0.###} {unit}")
                .TrimEnd(),
            ({ } min, null) => string.Create(CultureInfo.InvariantCulture, $"{min:0.###} {unit} or more"),
            (null, { } max) => string.Create(CultureInfo.InvariantCulture, $"up to {max:0.###} {unit}").TrimEnd(),
            _ => "none given",
        };
}

/// <summary>A mode at its typical timing, and how far a source may stray from that.</summary>
internal sealed record PanelMode(
    double RefreshHz,
    VideoTiming Timing,
    Bounds PixelClockKhz,
    Bounds HTotal,
    Bounds VTotal
)
{
    /// <summary>A mode for which no tolerances are known.</summary>
    public static PanelMode Exactly(VideoTiming timing) =>
        new(Math.Round(timing.RefreshHz), timing, default, default, default);
}

/// <summary>The steps of the power sequence, named as in the datasheets.</summary>
internal enum PowerStep
{
    T1,
    T2,
    T3,
    T4,
    T5,
    T6,
    T7,
    T8,
    T9,
    T10,
    T11,
    T12,
    TA,
    TB,
    TC,
    TD,
    TE,
    TF,
}

/// <summary>The limits on a step, in milliseconds. Breaking one that is only recommended is a warning.</summary>
internal readonly record struct PowerLimit(Bounds Milliseconds, bool Recommended = false);

internal static class PowerSteps
{
    public static IReadOnlyList<PowerStep> All { get; } = Enum.GetValues<PowerStep>();

    /// <summary>"t8", "tA".</summary>
    public static string Name(this PowerStep step) => $"t{step.ToString()[1..]}";

    public static string Meaning(this PowerStep step) =>
        step switch
        {
            PowerStep.T1 => "VCCS rising, 10 % to 90 %",
            PowerStep.T2 => "VCCS up to the panel's own black",
            PowerStep.T3 => "VCCS up to HPD high",
            PowerStep.T4 => "HPD high to training",
            PowerStep.T5 => "training",
            PowerStep.T6 => "idle pattern",
            PowerStep.T7 => "valid video to picture shown",
            PowerStep.T8 => "valid video to backlight on",
            PowerStep.T9 => "backlight off to end of video",
            PowerStep.T10 => "end of video to VCCS off",
            PowerStep.T11 => "VCCS falling, 90 % to 10 %",
            PowerStep.T12 => "VCCS off to on again",
            PowerStep.TA => "LED_VCCS rising, 10 % to 90 %",
            PowerStep.TB => "LED_VCCS falling, 90 % to 10 %",
            PowerStep.TC => "LED_VCCS up to PWM starting",
            PowerStep.TD => "PWM stopping to LED_VCCS falling",
            PowerStep.TE => "PWM starting to LED_EN high",
            _ => "LED_EN low to PWM stopping",
        };
}

/// <summary>The limits on LED_PWM.</summary>
/// <param name="Hertz">Its frequency.</param>
/// <param name="DutyPercent">Its duty.</param>
/// <param name="BandingBelowHertz">
/// Below this it should lie between (N + 0.33) and (N + 0.66) times the frame rate.
/// </param>
/// <param name="DutyStepPercent">The most that the duty should move from one cycle to the next.</param>
internal readonly record struct BacklightLimits(
    Bounds Hertz,
    Bounds DutyPercent,
    double? BandingBelowHertz,
    double? DutyStepPercent
);
