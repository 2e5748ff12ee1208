using Microsoft.Data.Sqlite;

namespace LinkSim.Soak.Store;

/// <summary>Sums over some iterations.</summary>
internal readonly record struct Totals(
    long Iterations,
    long Failed,
    double Seconds,
    long BoardUs,
    long Frames,
    long Mismatched,
    long SymbolErrors,
    long Bits,
    long Trainings,
    long FailedTrainings,
    long TimedIterations,
    long TrainingUs,
    long LongestTrainingUs
)
{
    /// <summary>What <see cref="Read"/> takes, from the table of iterations.</summary>
    public const string Columns = """
        count(*), sum(number IN (SELECT number FROM failures)),
        sum(seconds), sum(board_us), sum(frames), sum(mismatched), sum(symbol_errors), sum(bits),
        sum(trainings), sum(failed_trainings),
        count(training_us), coalesce(sum(training_us), 0), coalesce(max(training_us), 0)
        """;

    public ErrorRate ErrorRate => new(SymbolErrors, Bits);

    public static Totals operator +(Totals a, Totals b) =>
        new(
            a.Iterations + b.Iterations,
            a.Failed + b.Failed,
            a.Seconds + b.Seconds,
            a.BoardUs + b.BoardUs,
            a.Frames + b.Frames,
            a.Mismatched + b.Mismatched,
            a.SymbolErrors + b.SymbolErrors,
            a.Bits + b.Bits,
            a.Trainings + b.Trainings,
            a.FailedTrainings + b.FailedTrainings,
            a.TimedIterations + b.TimedIterations,
            a.TrainingUs + b.TrainingUs,
            Math.Max(a.LongestTrainingUs, b.LongestTrainingUs)
        );

    public static Totals Read(SqliteDataReader row) =>
        new(
            row.GetInt64(0),
            row.GetInt64(1),
            row.GetDouble(2),
            row.GetInt64(3),
            row.GetInt64(4),
            row.GetInt64(5),
            row.GetInt64(6),
            row.GetInt64(7),
            row.GetInt64(8),
            row.GetInt64(9),
            row.GetInt64(10),
            row.GetInt64(11),
            row.GetInt64(12)
        );
}
