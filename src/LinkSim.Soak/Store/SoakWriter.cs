using System.Globalization;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Text;

namespace LinkSim.Soak.Store;

/// <summary>
/// Saves a soak as it goes. Each iteration is one transaction, so a soak may be killed at any moment.
/// </summary>
internal sealed class SoakWriter
{
    private readonly SoakDatabase database;
    private readonly long traceBudget;
    private long traceBytes,
        lastNumber;

    // Another source is recorded with its first iteration, so that one that never ran is not credited.
    private bool sourceIsNew;

    /// <param name="claimed">The database.</param>
    /// <param name="header">What is to be run.</param>
    /// <param name="traceBudget">The most bytes of traces to keep.</param>
    /// <exception cref="InputException">The database holds another soak, or cannot be written.</exception>
    public SoakWriter(ClaimedDatabase claimed, SoakHeader header, long traceBudget)
    {
        database = claimed.Database;
        Header = header;
        this.traceBudget = traceBudget;
        IsResumed = claimed.Stored is not null;
        Begin(claimed.Stored);
    }

    public SoakHeader Header { get; }

    public bool IsResumed { get; }

    /// <summary>Sentences on how it goes on otherwise than it was started.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Over all resumes, like the next two.</summary>
    public long Iterations { get; private set; }

    public long Failed { get; private set; }

    public TimeSpan Elapsed { get; private set; }

    public double Progress => Header.Target.Progress(Header.Shard, Iterations, Elapsed);

    public bool IsComplete => Progress >= 1;

    public long NextNumber => lastNumber == 0 ? Header.Shard.Index : lastNumber + Header.Shard.Count;

    private static string Now => DateTime.UtcNow.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    /// <summary>The iterations still to be played. For a target in time they have no end.</summary>
    public IEnumerable<long> NumbersLeft()
    {
        long last = Header.Target.Iterations ?? long.MaxValue;
        for (long number = NextNumber; number <= last; number += Header.Shard.Count)
        {
            yield return number;
        }
    }

    public void Add(IterationRow row)
    {
        byte[]? trace = traceBytes + row.Trace?.Length <= traceBudget ? row.Trace : null;
        database.InTransaction(writes: true, () =>
        {
            database.Insert(
                "iterations",
                row.Number,
                Now,
                row.Elapsed.TotalSeconds,
                Environment.WorkingSet,
                row.Panel,
                row.Faults,
                row is { Failure: null, Gap: null },
                row.BoardUs,
                row.Frames,
                row.Mismatched,
                row.SymbolErrors,
                row.Bits,
                row.Trainings,
                row.FailedTrainings,
                row.TrainingUs
            );
            if (row.Failure is { } failure)
            {
                database.Insert(
                    "failures",
                    row.Number,
                    failure.Rule,
                    failure.Message,
                    failure.Replay,
                    failure.Cause,
                    failure.SmallestReplay,
                    failure.SmallestScenario,
                    trace
                );
            }

            if (row.Gap is { } gap)
            {
                database.Insert("incomplete", row.Number, gap.Rule, gap.Message, gap.Replay);
            }

            if (sourceIsNew)
            {
                NoteSource(row.Number);
            }
        });
        sourceIsNew = false;
        Iterations++;
        Failed += row.Failure is null ? 0 : 1;
        Elapsed += row.Elapsed;
        lastNumber = row.Number;
        traceBytes += trace?.Length ?? 0;
    }

    public long BeginOutage(string cause)
    {
        database.Insert("outages", null, NextNumber, Now, null, cause);
        return database.Query("SELECT last_insert_rowid()", row => row.GetInt64(0))[0];
    }

    public void EndOutage(long id, TimeSpan length) =>
        database.Execute("UPDATE outages SET seconds = $1 WHERE id = $2", length.TotalSeconds, id);

    private void Begin(SoakHeader? stored)
    {
        if (stored is null)
        {
            database.Create(Header);
            return;
        }

        static string Kind(string board) => BoardCatalog.TraitsOf(board).Name;
        string? difference = stored.Difference(Header)
            ?? (
                stored.Shard != Header.Shard ? $"the shard {stored.Shard}, not {Header.Shard}"
                : Kind(stored.Board) != Kind(Header.Board) ? $"the board {stored.Board}, not {Header.Board}"
                : null
            );
        if (difference is not null)
        {
            throw new InputException(
                $"The database {Words.Quote(database.Path)} holds a soak with {difference}; "
                    + "resume it as it was started, or choose another file."
            );
        }

        database.Migrate();
        (Iterations, lastNumber, Elapsed) = database.Query(
            "SELECT count(*), coalesce(max(number), 0), total(seconds) FROM iterations",
            row => (row.GetInt64(0), row.GetInt64(1), TimeSpan.FromSeconds(row.GetDouble(2)))
        )[0];
        (Failed, traceBytes) = database.Query("SELECT count(*), coalesce(sum(length(trace)), 0) FROM failures", row =>
            (row.GetInt64(0), row.GetInt64(1))
        )[0];
        if (stored.Target != Header.Target)
        {
            database.Execute(
                "UPDATE soak SET target_iterations = $1, target_seconds = $2",
                Header.Target.Iterations,
                Header.Target.Duration?.TotalSeconds
            );
        }

        SourceRow last = database.ReadSources(stored)[^1];
        sourceIsNew = last.Command != Header.Command || last.Board != Header.Board;
        if (last.Command != Header.Command && Iterations > 0 && !IsComplete)
        {
            Warnings.Add(
                $"The soak has been run with {Words.Quote(last.Command ?? "")}, and from "
                    + $"iteration {NextNumber} goes on with {Words.Quote(Header.Command ?? "")}. Both are recorded."
            );
        }

        if (stored.Plan.Condition is null && Header.Plan.Condition is { } condition)
        {
            database.Execute("UPDATE soak SET plan_overrides = $1", Header.Plan.Overrides);
            Warnings.Add(
                $"The pass condition of {Words.Quote(condition.Origin)} " + $"applies only from iteration {NextNumber}."
            );
        }
    }

    private void NoteSource(long first)
    {
        if (Iterations == 0)
        {
            database.Execute("UPDATE soak SET board = $1, command = $2", Header.Board, Header.Command);
        }
        else
        {
            database.Execute("INSERT OR REPLACE INTO sources VALUES ($1, $2, $3)", first, Header.Board, Header.Command);
        }
    }
}
