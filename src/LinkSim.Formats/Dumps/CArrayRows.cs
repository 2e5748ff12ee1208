using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;

namespace LinkSim.Formats.Dumps;

/// <summary>
/// Reads rows such as <c>0x00, 0xFF,</c> from source code or a patch, line by line, and leaves comments out.
/// </summary>
internal sealed partial class CArrayRows
{
    private readonly CodeComments comments = new();

    /// <summary>
    /// Null if the line has no such bytes. A row that is commented out, or that a patch removes, has no digits.
    /// </summary>
    public HexRow? Parse(string line)
    {
        bool hasBytes = TwoBytes().IsMatch(line);
        if (!hasBytes && !line.Contains('*', StringComparison.Ordinal) && !Item().IsMatch(line))
        {
            return null;
        }

        string code = line.StartsWith('-') ? "" : comments.Strip(line);
        if (Items().Match(code) is { Success: true } items)
        {
            return new HexRow(
                string.Concat(items.Groups[1].Captures.Select(item => item.Value.PadLeft(2, '0'))).ToLowerInvariant(),
                2,
                code[..items.Index]
            );
        }

        return hasBytes && !TwoBytes().IsMatch(code) ? new HexRow("", 2, "") : null;
    }

    [GeneratedRegex(@"0[xX][0-9A-Fa-f]{1,2}[uU]?(?>[\s,]+)0[xX][0-9A-Fa-f]{1,2}[uU]?\b")]
    private static partial Regex TwoBytes();

    [GeneratedRegex(@"0[xX][0-9A-Fa-f]{1,2}[uU]?\b")]
    private static partial Regex Item();

    // The bytes start the line or follow a brace, and a number within a sentence does neither.
    [GeneratedRegex(@"(?<=^[\s+]{0,80}|[{\[]\s{0,80})(?>(?:0[xX]([0-9A-Fa-f]{1,2})[uU]?\b[\s,]*)+)(?=[}\]\\]|$)")]
    private static partial Regex Items();
}
