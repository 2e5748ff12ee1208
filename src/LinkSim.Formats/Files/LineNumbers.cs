using System.Globalization;
using System.Text.RegularExpressions;

namespace LinkSim.Formats.Files;

/// <summary>
/// Takes off the numbers that <c>grep -n</c>, <c>cat -n</c> or a pastebin put before lines. Only their counting up
/// tells them from data.
/// </summary>
internal static partial class LineNumbers
{
    private const int LeastRun = 3;

    public static IEnumerable<TextLine> Strip(IEnumerable<TextLine> lines)
    {
        // The start of a run that is still too short to be believed.
        var held = new List<(TextLine Line, int Length)>();
        long expected = 0,
            run = 0;
        foreach (TextLine line in lines)
        {
            Match mark = line.Text.AsSpan().TrimStart(' ') is [>= '1' and <= '9', ..]
                ? Mark().Match(line.Text)
                : Match.Empty;
            long number = mark.Success ? long.Parse(mark.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : -1;
            (run, expected) = (
                !mark.Success ? 0
                : number == expected ? run + 1
                : 1,
                number + 1
            );
            if (run is 0 or 1 or LeastRun)
            {
                foreach (var (waiting, length) in held)
                {
                    yield return run == LeastRun ? waiting with { Text = waiting.Text[length..] } : waiting;
                }

                held.Clear();
            }

            if (run is > 0 and < LeastRun)
            {
                held.Add((line, mark.Length));
            }
            else
            {
                yield return run == 0 ? line : line with { Text = line.Text[mark.Length..] };
            }
        }

        foreach (var (waiting, _) in held)
        {
            yield return waiting;
        }
    }

    // "2200: 14" and "2201: 1e" count up too, but are addresses.
    [GeneratedRegex(@"^ {0,8}(?![0-9]{3,5}: +[0-9A-Fa-f]{2}\s*$|[0-9]{4,5}: )([1-9][0-9]{0,9})[:\t-]")]
    private static partial Regex Mark();
}
