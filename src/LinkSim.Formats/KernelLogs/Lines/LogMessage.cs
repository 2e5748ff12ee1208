using LinkSim.Formats.Traces;
using LinkSim.Protocol;

namespace LinkSim.Formats.KernelLogs.Lines;

/// <summary>
/// One message of a kernel log, without its time stamp. Wrapped lines are joined with nothing between them, since a
/// wrap may fall within a word or swallow a space; so no form may rely on a space being there.
/// </summary>
internal sealed class LogMessage(long line, BoardTime time, LogClock clock, string text, string? spaced = null)
{
    private MessagePrefix? prefix;

    public long Line => line;

    public BoardTime Time => time;

    public LogClock Clock => clock;

    public string Text => text;

    /// <summary>The text with a space at each wrap, for a form whose numbers have nothing else between them.</summary>
    public string Spaced => spaced ?? text;

    /// <summary>The text in lower case, without spaces.</summary>
    public string Squeezed => field ??= Squeeze(text);

    public MessagePrefix Prefix => prefix ??= MessagePrefix.Of(text, clock);

    /// <summary>What follows the prefix, squeezed. Prose may have been joined to its end.</summary>
    public string Body => field ??= Squeeze(text[Prefix.Length..]);

    /// <summary>The first characters of <see cref="Body"/>, as they were printed.</summary>
    public string Words(int count)
    {
        int end = Prefix.Length;
        for (; count > 0 && end < text.Length; end++)
        {
            count -= IsKept(text[end]) ? 1 : 0;
        }

        return Protocol.Text.Words.Printable(text[Prefix.Length..end].Trim());
    }

    public static string Squeeze(string text)
    {
        Span<char> kept = stackalloc char[Math.Min(text.Length, LogMessages.MaxLength)];
        int count = 0;
        foreach (char c in text.AsSpan(0, kept.Length))
        {
            if (IsKept(c))
            {
                kept[count++] = c is >= 'A' and <= 'Z' ? (char)(c | 0x20) : c;
            }
        }

        return new string(kept[..count]);
    }

    public bool Says(string squeezed) => Squeezed.Contains(squeezed, StringComparison.Ordinal);

    /// <summary>The name that ends at <paramref name="end"/>, which follows the device and the function.</summary>
    public string? NameBefore(int end)
    {
        const int Longest = 64;
        ReadOnlySpan<char> before = text.AsSpan(0, end),
            name = before[(before.LastIndexOfAny("]:*") + 1)..].Trim();
        return name.IsEmpty ? null : name[Math.Max(0, name.Length - Longest)..].ToString();
    }

    private static bool IsKept(char c) => c is > ' ' and not '\uFFFD';
}
