namespace LinkSim.Host.Output;

/// <summary>
/// Aligned columns of plain text, never wrapped, so that they read the same in a terminal, a pipe and a log.
/// </summary>
internal static class TextTable
{
    public static void Write(TextWriter output, IEnumerable<string[]> rows, string indent = "")
    {
        string[][] all = [.. rows];
        int[] widths =
        [
            .. Enumerable
                .Range(0, all.Length == 0 ? 0 : all[0].Length)
                .Select(column => all.Max(row => row[column].Length)),
        ];
        foreach (string[] row in all)
        {
            output.WriteLine(
                (indent + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column])))).TrimEnd()
            );
        }
    }

    public static string Hex(ReadOnlyMemory<byte> bytes) =>
        string.Join(' ', bytes.ToArray().Select(value => $"{value:x2}"));
}
