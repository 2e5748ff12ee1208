using System.Text;
using System.Text.RegularExpressions;

namespace LinkSim.Formats.Files;

/// <summary>
/// Undoes a mail's quoted-printable encoding. A paste has no header that announces it, and plain text has look-alikes
/// such as <c>ret=20</c>, so a line is decoded only if every <c>=</c> in it is an escape and one is unmistakable.
/// </summary>
internal static partial class QuotedPrintable
{
    // An encoder breaks a line at 76 characters or a little before, and quoting may add to that.
    private const int ShortestBroken = 40,
        LongestBroken = 90;

    public static IEnumerable<TextLine> Undo(IEnumerable<TextLine> lines)
    {
        var joined = new StringBuilder();
        TextLine? first = null;
        foreach (TextLine line in lines)
        {
            string text = line.Text;
            bool isEncoded = text.Contains('=', StringComparison.Ordinal) && !BareSign().IsMatch(text);
            bool goesOn =
                isEncoded
                && text.EndsWith('=')
                && (text.Length is >= ShortestBroken and <= LongestBroken || Unmistakable().IsMatch(text));
            if (first is null && !goesOn)
            {
                yield return isEncoded && Unmistakable().IsMatch(text) ? line with { Text = Decode(text) } : line;
                continue;
            }

            // Quoting that was added after the encoding is on every part.
            first ??= line;
            int quoting = joined.Length == 0 ? 0 : Math.Min(QuotingOf(first.Value.Text), QuotingOf(text));
            joined.Append(text, quoting, text.Length - quoting - (goesOn ? 1 : 0));
            if (!goesOn || joined.Length > TextLines.MaxLength)
            {
                yield return Whole(first.Value, joined, goesOn || line.IsCut);
                joined.Clear();
                first = null;
            }
        }

        if (first is { } last)
        {
            yield return Whole(last, joined, false);
        }
    }

    /// <summary>The length of the mail quoting that a line starts with.</summary>
    public static int QuotingOf(string text) =>
        text.AsSpan().TrimStart().StartsWith('>') ? Quoting().Match(text).Length : 0;

    private static TextLine Whole(TextLine first, StringBuilder joined, bool isCut) =>
        joined.ToString() is var text && BareSign().IsMatch(text)
            ? new(first.Number, text, isCut)
            : new(first.Number, Decode(text), isCut);

    private static string Decode(string text) =>
        Escapes()
            .Replace(text, run =>
                Encoding.UTF8.GetString(Convert.FromHexString(run.Value.Replace("=", "", StringComparison.Ordinal)))
            )
            .TrimEnd('\r', '\n');

    [GeneratedRegex(@"^(?:\s{0,4}>){1,32} ?")]
    private static partial Regex Quoting();

    [GeneratedRegex("=(?!0[9AD]|1B|[2-9A-F][0-9A-F]|$)")]
    private static partial Regex BareSign();

    [GeneratedRegex("=3D|=09|=0D|=C2=A0|^[> ]{0,16}=20|=20$|=20[^=]{0,16}=20")]
    private static partial Regex Unmistakable();

    [GeneratedRegex("(?:=[0-9A-F]{2})+")]
    private static partial Regex Escapes();
}
