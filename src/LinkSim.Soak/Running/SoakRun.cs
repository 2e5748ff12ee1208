using System.Diagnostics;
using LinkSim.Judging.Rules;
using LinkSim.Lab;
using LinkSim.Soak.Plans;
using LinkSim.Soak.Store;

namespace LinkSim.Soak.Running;

internal interface ISoakListener
{
    void OnIteration(IterationRow row);

    void OnOutage(string cause);
}

/// <summary>Plays a shard's iterations, and saves them in order, each whole or not at all.</summary>
internal sealed class SoakRun(
    SoakPlan plan,
    Player player,
    SoakWriter store,
    SoakMetrics metrics,
    ISoakListener listener
)
{
    // A board that opens, and then fails in one iteration again and again, is not having an outage.
    private const int FailuresInOneIteration = 5;

    /// <summary>How long a lost board is waited for.</summary>
    public required TimeSpan Patience { get; init; }

    /// <summary>Opens the board and closes it again.</summary>
    public required Action ProbeBoard { get; init; }

    public TimeSpan ProbeInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How many iterations are played at once.</summary>
    public int Jobs { get; init; } = 1;

    /// <summary>Returns when the target is reached. An iteration that is interrupted is dropped.</summary>
    /// <exception cref="BoardException">The board did not come back.</exception>
    /// <exception cref="InputException">The database cannot be written.</exception>
    public void Run(CancellationToken cancellation)
    {
        int failures = 0;
        while (!store.IsComplete)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                foreach (IterationRow row in PlayOn(cancellation))
                {
                    store.Add(row);
                    metrics.Add(row);
                    listener.OnIteration(row);
                    failures = 0;
                    if (store.IsComplete)
                    {
                        break;
                    }

                    cancellation.ThrowIfCancellationRequested();
                }
            }
            catch (BoardException e) when (failures + 1 < FailuresInOneIteration)
            {
                failures++;
                AwaitBoard(e.Message, cancellation);
            }
        }
    }

    private IEnumerable<IterationRow> PlayOn(CancellationToken cancellation)
    {
        IEnumerable<Iteration> drawn = store.NumbersLeft().Select(number => plan.Draw(store.Header.Seed, number));
        IEnumerable<IterationRow> rows =
            Jobs == 1
                ? drawn.Select(iteration => Play(iteration, cancellation))
                : Lookahead.Map(drawn, Jobs, Play, cancellation);

        // Each is given the time since the one before, so that they add up to real time however they overlap.
        var clock = Stopwatch.StartNew();
        foreach (IterationRow row in rows)
        {
            TimeSpan elapsed = clock.Elapsed;
            clock.Restart();
            yield return row with
            {
                Elapsed = elapsed,
            };
        }
    }

    private void AwaitBoard(string cause, CancellationToken cancellation)
    {
        long outage = store.BeginOutage(cause);
        metrics.AddOutage();
        listener.OnOutage(cause);
        var clock = Stopwatch.StartNew();
        while (true)
        {
            cancellation.WaitHandle.WaitOne(ProbeInterval);
            cancellation.ThrowIfCancellationRequested();
            try
            {
                ProbeBoard();
                store.EndOutage(outage, clock.Elapsed);
                return;
            }
            catch (BoardException e) when (clock.Elapsed >= Patience)
            {
                throw new BoardException(
                    $"The board did not come back within {Durations.Describe(Patience)}; "
                        + $"carry on with --resume once it has. {e.Message}",
                    e
                );
            }
            catch (BoardException)
            {
                // Not yet.
            }
        }
    }

    private IterationRow Play(Iteration drawn, CancellationToken cancellation)
    {
        var row = new IterationRow(drawn.Number, drawn.Panel.Panel.Name, drawn.Faults);
        if (drawn.Misfit() is { } misfit)
        {
            // Faults that are sound alone may not go together. That must not stop a soak for good.
            var invalid = new FailureRow(drawn.Number, "plan.invalid", misfit, player.Replay(drawn));
            return row with { Failure = invalid };
        }

        Iteration iteration = player.Prepare(drawn);
        var (result, tally, trace) = player.Play(iteration, cancellation);
        if (result.Findings.FirstOrDefault(finding => finding.Rule is "board.lost" or "board.failed") is { } trouble)
        {
            throw new BoardException(trouble.Message);
        }

        FailureRow? failure =
            result.Verdict == Verdict.Fail ? Explain(iteration, result.Findings[0], cancellation) : null;
        FailureRow? gap = result.Verdict == Verdict.Incomplete ? Gap(iteration, result) : null;
        return row with
        {
            // A finding does not say whose event or action was missed, so none is taken as played.
            Faults = gap is null ? iteration.Faults : iteration.FaultsWithout(Schedule.IsScheduled),
            Gap = gap,
            AvoidedFault = result.Passed && result.Findings.Any(finding => finding.Rule == UnreachedFaultRule.Name),
            BoardUs = tally.End.Microseconds,
            Frames = result.FramesReceived,
            Mismatched = result.FramesMismatched ?? 0,
            SymbolErrors = result.SymbolErrors ?? 0,
            Bits = tally.Bits,
            Trainings = tally.Trainings,
            FailedTrainings = tally.FailedAttempts,
            TrainingUs = tally.LongestTraining?.Microseconds,
            Failure = failure,
            Trace = failure is null ? null : trace,
        };
    }

    private FailureRow Gap(Iteration iteration, RunResult result)
    {
        Finding first = result.Findings.First(finding => finding.LeavesIncomplete);
        return new FailureRow(iteration.Number, first.Rule, first.Message, player.Replay(iteration));
    }

    private FailureRow Explain(Iteration iteration, Finding first, CancellationToken cancellation)
    {
        var failure = new FailureRow(iteration.Number, first.Rule, first.Message, player.Replay(iteration));
        if (!player.Repeats)
        {
            return failure;
        }

        Iteration smallest = Shrinker.Shrink(iteration, smaller =>
            smaller.Misfit() is null
            && player
                .Play(smaller, cancellation)
                .Result.Findings.Any(finding => finding.Rule == first.Rule && finding.Severity == Severity.Error)
        );
        return failure with
        {
            Cause = smallest.Faults,
            SmallestReplay = player.Replay(smallest),
            SmallestScenario = smallest.ScenarioFile,
        };
    }
}
