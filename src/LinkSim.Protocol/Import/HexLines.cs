namespace LinkSim.Protocol.Import;

/// <summary>Turns the lines of a text into rows of hex, whichever program printed them.</summary>
internal sealed class HexLines
{
    private readonly CArrayRows code = new();

    // The end of the line before, if that may be the start of a row that a mail program wrapped.
    private HexRow? stub;

    /// <summary>Null for a line with no data. A row without digits is one to pass over.</summary>
    public HexRow? Parse(string line)
    {
        // Most of a long log is AUX traffic, which is no dump.
        if (line.Contains("(ret=", StringComparison.Ordinal))
        {
            return stub = null;
        }

        HexRow? row = HexRow.Parse(line), before = stub;
        if (row is not { Digits.Length: >= HexRow.UsualDigits } && code.Parse(line) is { } items)
        {
            row = items;
        }

        stub = row is { IsData: false, HasText: false } ? row : null;
        if (before is not null && row is { IsBare: true } && before.GroupDigits == row.GroupDigits && before.Digits.Length + row.Digits.Length == HexRow.UsualDigits)
        {
            return before with { Digits = before.Digits + row.Digits };
        }

        return row is { IsData: true } ? row : null;
    }
}
