using System.Diagnostics;
using LinkSim.Host.Shell;
using LinkSim.Protocol.Text;
using LinkSim.Soak;
using LinkSim.Soak.Running;
using LinkSim.Soak.Store;

namespace LinkSim.Host.Output;

/// <summary>
/// Follows a soak on standard error: how far it is, the time left, and failures and outages as they happen.
/// </summary>
internal sealed class SoakProgress : ISoakListener, IDisposable
{
    // A soak in which everything fails must not bury its log.
    private const int PrintedFailures = 100,
        PrintedGaps = 10;

    private readonly LiveScreen screen;
    private readonly SoakWriter store;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly double startedAt;
    private int failures,
        gaps;
    private long avoided;

    public SoakProgress(Terminal terminal, SoakWriter store, bool resumes)
    {
        screen = new LiveScreen(terminal, quiet: false);
        this.store = store;
        startedAt = store.Progress;
        string starting = resumes ? "There is nothing to resume; starting" : "Starting";
        screen.Print(
            store.IsResumed
                ? $"Resuming after {Words.Count(store.Iterations, "iteration")}"
                : $"{starting} the plan {store.Header.Plan.Name} with seed {store.Header.Seed}"
        );
    }

    public void OnIteration(IterationRow row)
    {
        if (row.Failure is { } failure && failures < PrintedFailures)
        {
            failures++;
            SoakView.Lines(failure).ToList().ForEach(screen.Print);
            if (failures == PrintedFailures)
            {
                screen.Print("Further failures are only saved.");
            }
        }

        avoided += row.AvoidedFault ? 1 : 0;
        if (row.Gap is { } gap && gaps < PrintedGaps)
        {
            gaps++;
            SoakView.LinesOfGap(gap).ToList().ForEach(screen.Print);
        }

        if (screen.StatusIsDue && !store.IsComplete)
        {
            TimeSpan left = clock.Elapsed * Math.Min(1e7, (1 - store.Progress) / (store.Progress - startedAt));
            screen.ShowStatus(
                $"{(int)(100 * store.Progress)} %: "
                    + $"{Words.Count(store.Iterations, "iteration")}, {store.Failed} failed, "
                    + $"{Durations.Describe(left)} left"
            );
        }
    }

    public void OnOutage(string cause) =>
        screen.Print($"Outage in iteration {store.NextNumber}: {cause} Waiting for the board.");

    public void Dispose()
    {
        if (avoided > 0)
        {
            screen.Print(
                $"linksim: warning: In {Words.Count(avoided, "iteration")} the source made no request "
                    + "that a drawn AUX fault applies to."
            );
        }

        screen.Dispose();
    }
}
