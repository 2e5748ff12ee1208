using System.Diagnostics;
using System.Globalization;
using LinkSim.Host.Shell;
using LinkSim.Protocol;

namespace LinkSim.Host.Output;

/// <summary>
/// Lines on standard error, with a status below them: rewritten in place on a terminal, and an occasional line in a
/// log.
/// </summary>
internal sealed class LiveScreen(Terminal terminal, bool quiet) : IDisposable
{
    // A status that wrapped could not be erased.
    private const int StatusWidth = 79;
    private const string EraseLine = "\r\e[K";

    private long lastStatus = Stopwatch.GetTimestamp();
    private bool showsStatus;

    public bool StatusIsDue =>
        !quiet && Stopwatch.GetElapsedTime(lastStatus).TotalSeconds >= (terminal.IsInteractive ? 0.1 : 10);

    /// <summary>Without a time, it carries on from the line before.</summary>
    public void Print(BoardTime? time, string text) => Print(Line(time, text));

    public void Print(string line)
    {
        if (!quiet)
        {
            Erase();
            terminal.Error.WriteLine(line);
        }
    }

    public void ShowStatus(BoardTime time, string text) =>
        ShowStatus(
            terminal.IsInteractive
                ? string.Create(CultureInfo.InvariantCulture, $"[{time.Seconds:0.0} s] {text}")
                : Line(time, text)
        );

    public void ShowStatus(string line)
    {
        lastStatus = Stopwatch.GetTimestamp();
        if (terminal.IsInteractive)
        {
            terminal.Error.Write(EraseLine + line[..Math.Min(line.Length, StatusWidth)]);
            showsStatus = true;
        }
        else
        {
            Print(line);
        }
    }

    public void Dispose() => Erase();

    private static string Line(BoardTime? time, string text)
    {
        string seconds = string.Create(CultureInfo.InvariantCulture, $"{time?.Seconds:0.0000}").PadLeft(10);
        return $"{seconds} {(time is null ? ' ' : 's')}  {text}";
    }

    private void Erase()
    {
        terminal.Error.Write(showsStatus ? EraseLine : "");
        showsStatus = false;
    }
}
