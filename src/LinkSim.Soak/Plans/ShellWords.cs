using System.Text;
using System.Text.RegularExpressions;

namespace LinkSim.Soak.Plans;

internal static partial class ShellWords
{
    /// <summary>A command line for a POSIX shell, in which every word stays one word and is only text.</summary>
    public static string Line(IEnumerable<string> words) => OnOneLine(string.Join(' ', words.Select(Quote)));

    /// <summary>
    /// Has the shell make the tabs, line breaks and the like of a line, all of which are within quotes.
    /// </summary>
    public static string OnOneLine(string line) =>
        Unprintable()
            .Replace(line, match =>
            {
                // A substitution drops the line feeds at its end, so those are taken from the shell's own separators.
                string text = match.Value.TrimEnd('\n');
                string octal = string.Concat(
                    Encoding.UTF8.GetBytes(text).Select(each => $"\\{Convert.ToString(each, 8).PadLeft(3, '0')}")
                );
                string made = text.Length == 0 ? "" : $"$(printf '{octal}')";
                return $"'\"{made}{string.Concat(Enumerable.Repeat("${IFS#??}", match.Length - text.Length))}\"'";
            });

    private static string Quote(string word) =>
        word.Length > 0
        && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./=:%+,".Contains(c, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    // The next character is taken along, so that few substitutions end in a line feed.
    [GeneratedRegex(@"[\p{Cc}\u2028\u2029]+[^'\p{Cs}\p{Cc}]?")]
    private static partial Regex Unprintable();
}
