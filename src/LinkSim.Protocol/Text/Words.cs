using System.Text;

namespace LinkSim.Protocol.Text;

/// <summary>Helps messages name values and choices.</summary>
internal static class Words
{
    private const int LongestQuote = 200;

    /// <summary>A user's text in quotes, on one line and of modest length.</summary>
    public static string Quote(string text) =>
        $"'{Printable(text.Length > LongestQuote ? text[..LongestQuote] + "..." : text)}'";

    /// <summary>Replaces control characters, so that a user's text cannot steer a terminal.</summary>
    public static string Printable(string text)
    {
        var result = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            result.Append(char.IsControl(c) ? '?' : c);
        }

        return result.ToString();
    }

    /// <summary>"a, b or c".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "or")
    {
        string[] all = [.. items];
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>"1 frame", "2 frames".</summary>
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>
    /// The choice that takes the fewest edits to reach from <paramref name="text"/>, whatever the letter case.
    /// </summary>
    public static string Nearest(string text, IEnumerable<string> choices) =>
        choices.MinBy(choice =>
            Distance(text[..Math.Min(text.Length, LongestQuote)].ToUpperInvariant(), choice.ToUpperInvariant())
        ) ?? "";

    private static int Distance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char c in from)
        {
            int diagonal = row[0]++;
            for (int i = 1; i < row.Length; i++)
            {
                (diagonal, row[i]) = (
                    row[i],
                    Math.Min(diagonal + (c == to[i - 1] ? 0 : 1), Math.Min(row[i], row[i - 1]) + 1)
                );
            }
        }

        return row[^1];
    }
}
