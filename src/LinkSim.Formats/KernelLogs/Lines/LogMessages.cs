using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Formats.Files;
using LinkSim.Formats.Traces;
using LinkSim.Protocol;

namespace LinkSim.Formats.KernelLogs.Lines;

/// <summary>
/// Turns the lines of a log into its messages: takes off the time stamps, and joins what has been wrapped.
/// </summary>
internal static partial class LogMessages
{
    /// <summary>The kernel itself cuts a message at 1024 characters.</summary>
    public const int MaxLength = 1536;

    private const int MaxParts = 16,
        PrefixLength = 64;

    private static readonly SearchValues<char> HexOrSpace = SearchValues.Create("0123456789abcdefABCDEF \t\uFFFD");

    public static IEnumerable<LogMessage> Of(IEnumerable<TextLine> lines)
    {
        LogMessage? open = null;
        int parts = 0;
        foreach (TextLine line in lines)
        {
            Match stamp = KernelStamp().Match(line.Text);
            if (!stamp.Success && string.IsNullOrWhiteSpace(line.Text))
            {
                continue;
            }

            string before = Bounded(line.Text, 0, stamp.Success ? stamp.Index : line.Text.Length);
            if (before.Length > 0)
            {
                Match wall = WallClock().Match(before, 0, Math.Min(before.Length, PrefixLength));
                if (open is not null && !wall.Success && ++parts < MaxParts && Continues(open, before))
                {
                    open = new LogMessage(
                        open.Line,
                        open.Time,
                        open.Clock,
                        open.Text + before,
                        $"{open.Spaced} {before}"
                    );
                }
                else
                {
                    if (open is not null)
                    {
                        yield return open;
                    }

                    parts = 0;
                    open = wall.Success
                        ? new LogMessage(line.Number, TimeOf(wall), LogClock.Wall, before[(wall.Index + wall.Length)..])
                        : new LogMessage(line.Number, open?.Time ?? default, LogClock.None, before);
                }
            }

            // A web form may have run several messages into one line.
            for (Match next; stamp.Success; stamp = next)
            {
                if (open is not null)
                {
                    yield return open;
                }

                next = stamp.NextMatch();
                parts = 0;
                open = new LogMessage(
                    line.Number,
                    TimeOf(stamp),
                    LogClock.Kernel,
                    Bounded(line.Text, stamp.Index + stamp.Length, next.Success ? next.Index : line.Text.Length)
                );
            }
        }

        if (open is not null)
        {
            yield return open;
        }
    }

    private static string Bounded(string text, int start, int end) => text[start..Math.Min(end, start + MaxLength)];

    private static bool Continues(LogMessage open, string line)
    {
        static bool HasTag(string text) => text.Contains("[drm", StringComparison.OrdinalIgnoreCase);
        if (open.Text.Length + line.Length > MaxLength || Opening().IsMatch(line))
        {
            return false;
        }

        // Only bytes can follow bytes.
        if (Data().IsMatch(open.Squeezed))
        {
            return !line.AsSpan().ContainsAnyExcept(HexOrSpace);
        }

        // A line with a prefix of its own can only be the rest of a prefix.
        if (MessagePrefix.Of(line, LogClock.None).IsOfKernel && (open.Body.Length > 0 || !open.Prefix.IsOfKernel))
        {
            return false;
        }

        if (HasTag(open.Text))
        {
            return !HasTag(line);
        }

        return open.Clock != LogClock.None
            || open.Prefix.IsOfKernel
            || Unfinished().IsMatch(open.Squeezed)
            || (open.Squeezed.EndsWith(':') && line.TrimStart() is ['0', 'x' or 'X', ..]);
    }

    private static BoardTime TimeOf(Match stamp)
    {
        long Part(string name) =>
            stamp.Groups[name] is { Success: true } digits
                ? long.Parse(digits.ValueSpan, CultureInfo.InvariantCulture)
                : 0;
        long nanoseconds = Part("fraction");
        for (int digits = stamp.Groups["fraction"].Length; digits < 9; digits++)
        {
            nanoseconds *= 10;
        }

        return new BoardTime(
            (((Part("hours") * 3600) + (Part("minutes") * 60) + Part("seconds")) * 1_000_000_000) + nanoseconds
        );
    }

    // Some kernels put the processor's number first.
    [GeneratedRegex(@"\[ {0,12}(?:[0-9]{1,4} {1,12})?(?<seconds>[0-9]{1,9})\.(?<fraction>[0-9]{6,9})\]")]
    private static partial Regex KernelStamp();

    // A PCI address such as 0000:00:02.0 must not pass for a time.
    [GeneratedRegex(
        @"(?<![0-9A-Fa-f:])(?<hours>[0-2][0-9]):(?<minutes>[0-5][0-9]):(?<seconds>[0-6][0-9])"
            + @"(?:[.,](?<fraction>[0-9]{1,9}))?(?![0-9:])"
    )]
    private static partial Regex WallClock();

    // The start of a message that has no time, or the mark of lines left out.
    [GeneratedRegex(
        @"^\s{0,16}(?:kernel:|<[0-7]>|--$|\[\s{0,8}\+[0-9]|[\[(<]?(?:\.\.\.|\u2026|snip(?!pet)))",
        Forms.LogFields.AnyCase
    )]
    private static partial Regex Opening();

    [GeneratedRegex(@"\(ret[=>]{0,8}-?[0-9]{1,6}\)|[^_]dpcd:|body:")]
    private static partial Regex Data();

    // With neither a time nor a tag, only the start of an AUX line is known to go on.
    [GeneratedRegex(@":0x[0-9a-f]{0,5}(?:aux.{0,16})?$")]
    private static partial Regex Unfinished();
}
