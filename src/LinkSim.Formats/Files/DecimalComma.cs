using System.Text.RegularExpressions;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Files;

/// <summary>
/// Catches <c>19,5dB</c>, which would be read as a list of two values. It is for settings as they are typed. Those
/// in saved traces and soaks have been run as lists, and must still be read so.
/// </summary>
internal static partial class DecimalComma
{
    /// <summary>What is wrong with a <c>KEY=VALUE</c> given to --set, or null.</summary>
    public static string? Complaint(string assignment) =>
        Pattern().Match(assignment) is { Success: true, Groups: [_, var whole, var fraction, var unit] }
            ? $"--set {Words.Quote(assignment)} has a comma that may be a decimal point; "
                + $"write {whole}.{fraction}{unit} for one value, "
                + $"or give each value of a list its unit, as in {whole}{unit},{fraction}{unit}."
            : null;

    // A whole number without a unit, and after it one that has a unit, in a list without brackets.
    [GeneratedRegex(
        @"^[^=]*=(?:[^,\[{""']*,)*?\s*([0-9]{1,9}),\s*([0-9]{1,9})\s*(dB|[mu\u00B5]?s|[kM]?Hz|%)\s*(?:,|$)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Pattern();
}
