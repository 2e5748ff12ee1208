using System.Text.RegularExpressions;

namespace LinkSim.Formats.Dumps;

/// <summary>Turns the lines of a text into rows of hex, whichever program printed them.</summary>
internal sealed partial class HexLines
{
    private readonly CArrayRows code = new();

    // The end of the line before, if that may be the start of a row that a mail program wrapped.
    private HexRow? stub;

    // The digits that the row before lacks, if it has an offset, and the half of a byte that it ended in.
    private int lacking;
    private char? half;

    // The line before had colons or hyphens between its bytes.
    private bool wasPunctuated;

    /// <summary>Null for a line with no data. A row without digits is one to pass over.</summary>
    public HexRow? Parse(string line)
    {
        // Most of a long log is AUX traffic, which is no dump.
        if (line.Contains("(ret=", StringComparison.Ordinal))
        {
            lacking = 0;
            half = null;
            wasPunctuated = false;
            stub = null;
            return null;
        }

        line = WithoutTextColumn(WithWholeBytes(WithSpaces(line)));
        HexRow? row = HexRow.Parse(line),
            before = stub;
        if (row is not { Digits.Length: >= HexRow.UsualDigits } && code.Parse(line) is { } items)
        {
            row = items;
        }

        lacking = row is { Offset: not null, GroupDigits: 2, HasText: false }
            ? HexRow.UsualDigits - row.Digits.Length
            : 0;
        stub = row is { IsData: false, HasText: false } ? row : null;
        if (
            before is not null
            && row is { IsBare: true }
            && before.GroupDigits == row.GroupDigits
            && before.Digits.Length + row.Digits.Length == HexRow.UsualDigits
        )
        {
            return before with { Digits = before.Digits + row.Digits };
        }

        return row is { IsData: true } ? row : null;
    }

    // Fewer than eight such bytes are a time or a MAC address, unless they end a dump.
    private string WithSpaces(string line)
    {
        Match run =
            wasPunctuated && PunctuatedLine().Match(line) is { Success: true } whole
                ? whole
                : PunctuatedRun().Match(line);
        wasPunctuated = run.Success;
        return run.Success
            ? string.Concat(
                line.AsSpan(0, run.Index),
                run.Value.Replace(':', ' ').Replace('-', ' '),
                line.AsSpan(run.Index + run.Length)
            )
            : line;
    }

    // A terminal wraps wherever the line is full.
    private string WithWholeBytes(string line)
    {
        line = half is { } first && SecondHalf().IsMatch(line) ? first + line : line;
        half = line is [.., ' ', var last] && FirstHalf().IsMatch(line) ? last : null;
        return half is null ? line : line[..^1];
    }

    // The rest of a wrapped row brings the text column with it.
    private string WithoutTextColumn(string line) =>
        lacking > 0
        && LeadingBytes().Match(line).Groups[1].Captures is var bytes
        && 2 * bytes.Count >= lacking
        && bytes[(lacking / 2) - 1] is var last
        && line[(last.Index + last.Length)..] is [' ', ' ', ..] or [' ', '|' or '/', ..]
        && 2 * bytes.Count < HexRow.UsualDigits
            ? line[..(last.Index + last.Length)]
            : line;

    [GeneratedRegex(
        @"(?<![0-9A-Za-z])(?>[0-9A-Fa-f]{2}([:-])(?:[0-9A-Fa-f]{2}\1){6,})(?:[0-9A-Fa-f]{2})?(?![0-9A-Za-z])"
    )]
    private static partial Regex PunctuatedRun();

    [GeneratedRegex(@"^(?>\s*(?:[0-9A-Fa-f]{2}[:-])+(?:[0-9A-Fa-f]{2})?\s*)$")]
    private static partial Regex PunctuatedLine();

    [GeneratedRegex(@"(?: {1,2}[0-9A-Fa-f]{2}){4} {1,2}[0-9A-Fa-f]$", RegexOptions.RightToLeft)]
    private static partial Regex FirstHalf();

    [GeneratedRegex("^[0-9A-Fa-f](?: |$)")]
    private static partial Regex SecondHalf();

    [GeneratedRegex(@"^(?: {0,2}([0-9A-Fa-f]{2})(?= )){1,16}")]
    private static partial Regex LeadingBytes();
}
