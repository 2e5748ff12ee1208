using System.Globalization;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;
using LinkSim.Soak.Plans;

namespace LinkSim.Soak.Store;

/// <summary>
/// Of <paramref name="Count"/> shards, the one that plays the iterations <paramref name="Index"/>, Index + Count and so
/// on. Both count from 1.
/// </summary>
internal readonly record struct Shard(int Index, int Count)
{
    private const int MaxCount = 10_000;

    public static Shard Whole => new(1, 1);

    /// <exception cref="InputException">It is not I/N.</exception>
    public static Shard Parse(string text) =>
        text.Split('/')
            .Select(part =>
                int.TryParse(part, NumberStyles.Integer, CultureInfo.InvariantCulture, out int number) ? number : 0
            )
            .ToArray()
            is [> 0 and var index, <= MaxCount and var count]
        && index <= count
            ? new Shard(index, count)
            : throw new InputException(
                $"--shard must be I/N, with I from 1 to N and N up to {MaxCount}, as in 2/4; not {Words.Quote(text)}."
            );

    /// <summary>How many of the first <paramref name="iterations"/> are its own.</summary>
    public long ShareOf(long iterations) => (iterations - Index + Count) / Count;

    public override string ToString() => $"{Index}/{Count}";
}

/// <summary>
/// When a soak ends: after so many iterations over all its shards, or so much real time in iterations in each.
/// </summary>
internal readonly record struct SoakTarget(long? Iterations, TimeSpan? Duration)
{
    /// <summary>The part of it that a shard has done.</summary>
    public double Progress(Shard shard, long iterations, TimeSpan elapsed) =>
        Iterations is { } wanted
            ? (shard.ShareOf(wanted) is > 0 and var share ? (double)iterations / share : 1)
            : elapsed / Duration ?? 1;
}

/// <summary>What a database is of.</summary>
/// <param name="Plan">As it was given.</param>
/// <param name="PlanId">See <see cref="SoakPlan.Id"/>.</param>
/// <param name="Seed">The soak's.</param>
/// <param name="Shard">Its part of the soak.</param>
/// <param name="Board">As given to <c>--board</c>.</param>
/// <param name="Command">The hook or the linked driver, or null for the reference source.</param>
/// <param name="Target">As last given.</param>
internal sealed record SoakHeader(
    PlanSource Plan,
    string PlanId,
    long Seed,
    Shard Shard,
    string Board,
    string? Command,
    SoakTarget Target
)
{
    /// <summary>The files that the plan reads, where it has just been read.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>How another soak differs in what it draws, plays to or is judged by, in words; or null.</summary>
    public string? Difference(SoakHeader other)
    {
        if (PlanId != other.PlanId)
        {
            return Plan.Name == other.Plan.Name
                ? $"another plan: {PlanDifference(other)}"
                : $"the plan {Plan.Name}, not {other.Plan.Name}";
        }

        if (Seed != other.Seed)
        {
            return $"the seed {Seed}, not {other.Seed}";
        }

        if ((Command is null) != (other.Command is null))
        {
            return Command is null
                ? "the reference source, not a command"
                : $"the command {Words.Quote(Command)}, not the reference source";
        }

        // Release 1 kept no pass condition, so a soak without one may still be this one.
        return Plan.Condition is { } mine && other.Plan.Condition is { } theirs && mine.Toml != theirs.Toml
            ? $"another pass condition than that of {Words.Quote(theirs.Origin)}"
            : null;
    }

    private string PlanDifference(SoakHeader other)
    {
        static string Meaning(PlanSource plan) => Setting.Parse(plan.Text, plan.Name).ToToml();
        string[] options = [.. new PlanOverrides(Plan.Overrides).Differences(new PlanOverrides(other.Plan.Overrides))];
        if (options.Length > 0)
        {
            return $"it was started with {string.Join("; ", options)}";
        }

        if (!Meaning(Plan).Equals(Meaning(other.Plan), StringComparison.OrdinalIgnoreCase))
        {
            return $"its {Plan.Name} has other contents";
        }

        string files = other.Files.Count > 0 ? Words.List(other.Files.Select(Words.Quote)) : "a panel or scenario file";
        return $"{files} had other contents";
    }
}

/// <summary>The command and the board with which a soak went on from an iteration.</summary>
internal sealed record SourceRow(long First, string Board, string? Command);

internal sealed record IterationRow(long Number, string Panel, string Faults)
{
    public TimeSpan Elapsed { get; init; }

    public long BoardUs { get; init; }

    public long Frames { get; init; }

    public long Mismatched { get; init; }

    public long SymbolErrors { get; init; }

    public long Bits { get; init; }

    public int Trainings { get; init; }

    public int FailedTrainings { get; init; }

    public long? TrainingUs { get; init; }

    public FailureRow? Failure { get; init; }

    /// <summary>What was meant to happen and did not, if nothing failed.</summary>
    public FailureRow? Gap { get; init; }

    /// <summary>It passed, but the source never made the request that one of its AUX faults waited for.</summary>
    public bool AvoidedFault { get; init; }

    public byte[]? Trace { get; init; }
}

/// <summary>The first error of an iteration, or what left it incomplete, and how to get it again.</summary>
internal sealed record FailureRow(long Number, string Rule, string Message, string Replay)
{
    /// <summary>
    /// The faults that are left in the smallest case. Null where nothing was shrunk, and empty if it fails with none.
    /// </summary>
    public string? Cause { get; init; }

    public string? SmallestReplay { get; init; }

    public string? SmallestScenario { get; init; }
}

/// <summary>It has no length if the soak ended before the board came back.</summary>
internal sealed record OutageRow(long Iteration, string Began, double? Seconds, string Cause);
