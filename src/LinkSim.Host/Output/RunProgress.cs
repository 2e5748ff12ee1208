using System.Diagnostics;
using System.Globalization;
using LinkSim.Formats.Traces;
using LinkSim.Host.Shell;
using LinkSim.Protocol;
using Spectre.Console;

namespace LinkSim.Host.Output;

/// <summary>
/// Follows a run's trace on standard error: a line for each step, and for the frames a bar or an occasional line.
/// </summary>
internal sealed class RunProgress(Terminal terminal, long frames, bool quiet) : ITraceSink
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(5);

    private (IAnsiConsole Console, ProgressTask Task)? bar;
    private long fresh,
        sent,
        lastLine = Stopwatch.GetTimestamp();
    private (long Real, BoardTime Board) first,
        last;

    /// <summary>The end of the summary: the speed from the first frame to the last, and where the run is.</summary>
    public IEnumerable<string[]> LastLines(string? folder)
    {
        double seconds = Stopwatch.GetElapsedTime(first.Real, last.Real).TotalSeconds;
        if (sent > 1 && seconds > 0)
        {
            double framesPerSecond = (sent - 1) / seconds;
            double timesRealTime = (last.Board - first.Board).Seconds / seconds;
            yield return
            [
                "Speed",
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{framesPerSecond:0.#} frames per second, {timesRealTime:0.00#} x real time"
                ),
            ];
        }

        if (folder is not null)
        {
            yield return ["Saved", folder];
        }
    }

    /// <summary>Runs <paramref name="work"/>, under a progress bar if someone is watching.</summary>
    public T Around<T>(Func<T> work) => terminal.IsInteractive && !quiet ? WithBar(work) : work();

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is NoteEvent note)
        {
            Print(note.Time, note.Text);
        }
        else if (e is FrameSentEvent frame)
        {
            last = (Stopwatch.GetTimestamp(), frame.Time);
            if (sent == 0)
            {
                first = last;
            }

            sent++;
            fresh += frame.Fresh ? 1 : 0;
            if (bar is var (_, task))
            {
                task.Value = fresh;
            }
            else if (Stopwatch.GetElapsedTime(lastLine) > LineInterval)
            {
                Print(frame.Time, $"Frame {fresh} of {frames}");
            }
        }
    }

    private T WithBar<T>(Func<T> work)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(terminal.Error),
                Interactive = InteractionSupport.Yes,
            }
        );
        return console
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn()
            )
            .Start(context =>
            {
                bar = (console, context.AddTask($"{frames} frames", maxValue: frames));
                return work();
            });
    }

    private void Print(BoardTime time, string text)
    {
        lastLine = Stopwatch.GetTimestamp();
        string milliseconds = time.Milliseconds.ToString("0.0", CultureInfo.InvariantCulture).PadLeft(9);
        string line = $"{milliseconds} ms  {text}";
        if (bar is var (console, _))
        {
            console.WriteLine(line);
        }
        else if (!quiet)
        {
            terminal.Error.WriteLine(line);
        }
    }
}
