namespace LinkSim.Soak.Plans;

internal static class ShellWords
{
    /// <summary>A command line for a POSIX shell, in which every word stays one word and is only text.</summary>
    public static string Line(IEnumerable<string> words) => string.Join(' ', words.Select(word =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./=:%+,".Contains(c, StringComparison.Ordinal)) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"));
}
