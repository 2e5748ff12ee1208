using LinkSim.Lab.Traces;
using LinkSim.Protocol;

namespace LinkSim.Lab.KernelLogs;

/// <summary>
/// One message of a kernel log, without its time stamp. Wrapped lines are joined with nothing between them, since a
/// wrap may fall within a word or swallow a space; so no form may rely on a space being there.
/// </summary>
internal sealed class LogMessage(long line, BoardTime time, LogClock clock, string text, string? spaced = null)
{
    public long Line => line;

    public BoardTime Time => time;

    public LogClock Clock => clock;

    public string Text => text;

    /// <summary>The text with a space at each wrap, for a form whose numbers have nothing else between them.</summary>
    public string Spaced => spaced ?? text;

    /// <summary>The text in lower case, without spaces.</summary>
    public string Squeezed => field ??= Squeeze(text);

    public static string Squeeze(string text)
    {
        Span<char> kept = stackalloc char[Math.Min(text.Length, LogMessages.MaxLength)];
        int count = 0;
        foreach (char c in text.AsSpan(0, kept.Length))
        {
            if (c is > ' ' and not '\uFFFD')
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
        ReadOnlySpan<char> before = text.AsSpan(0, end), name = before[(before.LastIndexOfAny("]:*") + 1)..].Trim();
        return name.IsEmpty ? null : name[Math.Max(0, name.Length - Longest)..].ToString();
    }
}
