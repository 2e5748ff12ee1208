namespace LinkSim.Lab.Benches;

/// <summary>The PWM frequency that a careful source picks for a panel.</summary>
internal static class PwmChoice
{
    /// <summary>
    /// Halfway between two multiples of the frame rate, where bands do not roll; and nearly so for a second rate, if
    /// there is such a frequency.
    /// </summary>
    public static double Hertz(Panel panel, double refreshHz, double? otherHz)
    {
        double lowest = Math.Max(panel.Backlight.Hertz.Min ?? 200, 3 * Math.Max(refreshHz, otherHz ?? 0));
        double first = Math.Ceiling((lowest / refreshHz) - 0.5) + 0.5;
        bool Suits(double hertz) =>
            otherHz is not { } other
            || hertz >= panel.Backlight.BandingBelowHertz
            || Math.Abs((hertz / other % 1) - 0.5) < 0.15;
        return panel.Backlight.Hertz.Clamp(
            Enumerable.Range(0, 100).Select(n => (first + n) * refreshHz).FirstOrDefault(Suits, first * refreshHz)
        );
    }
}
