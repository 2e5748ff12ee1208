using System.Globalization;

namespace LinkSim.Protocol.Text;

/// <summary>Reads numbers with units, the same in every locale.</summary>
internal static class Quantity
{
    /// <summary>
    /// The number times its unit's scale, or null if it is not a finite number followed by one of the units.
    /// </summary>
    public static double? TryParse(string text, params ReadOnlySpan<(string Unit, double Scale)> units)
    {
        ReadOnlySpan<char> trimmed = text.AsSpan().Trim();
        foreach (var (unit, scale) in units)
        {
            if (
                trimmed.EndsWith(unit, StringComparison.OrdinalIgnoreCase)
                && double.TryParse(
                    trimmed[..^unit.Length],
                    NumberStyles.Float,
                    CultureInfo.InvariantCulture,
                    out double number
                )
                && double.IsFinite(number * scale)
            )
            {
                return number * scale;
            }
        }

        return null;
    }

    public static double? TryMilliseconds(string text) =>
        TryParse(text, ("us", 1e-3), ("\u00B5s", 1e-3), ("ms", 1), ("s", 1e3));

    /// <summary>Milliseconds, where minutes, hours and days make sense too.</summary>
    public static double? TryLongTime(string text) =>
        TryMilliseconds(text) ?? TryParse(text, ("min", 6e4), ("m", 6e4), ("h", 3.6e6), ("d", 8.64e7));

    public static double? TryHertz(string text) => TryParse(text, ("MHz", 1e6), ("kHz", 1e3), ("Hz", 1));

    public static double? TryPercent(string text) => TryParse(text, ("%", 1));
}
