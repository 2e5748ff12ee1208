using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Protocol.Text;
using LinkSim.Soak.Store;

namespace LinkSim.Soak.Reports;

/// <summary>What is said of a soak, alike on the terminal, in JSON and in the page.</summary>
/// <param name="Soak">The databases.</param>
/// <param name="IsMerge">They are meant to be all its shards, and not only the one that has just run.</param>
internal sealed record SoakReport(SoakSummary Soak, bool IsMerge)
{
    public bool LacksShards => IsMerge && Soak.Missing is not null;

    /// <summary>Why the totals are not those of the whole soak.</summary>
    public IReadOnlyList<string> Gaps
    {
        get
        {
            string?[] all = [LacksShards ? Soak.Missing : null, .. Soak.Unfinished, NothingRun, Unreached];
            return [.. all.OfType<string>()];
        }
    }

    public string Verdict =>
        Soak.Totals.Failed > 0 ? "fail"
        : Gaps.Count > 0 ? "incomplete"
        : "pass";

    public string Subject =>
        Soak.Subject + (IsMerge || Soak.Header.Shard.Count == 1 ? "" : $", shard {Soak.Header.Shard}");

    public string Source => Soak.Commands.Count == 0 ? "the reference source" : Words.List(Soak.Commands, "and");

    public IEnumerable<(string Name, string Value, string More)> Facts
    {
        get
        {
            Totals totals = Soak.Totals;
            string incomplete = Soak.IncompleteCount == 0 ? "" : $", {Soak.IncompleteCount} incomplete";
            yield return ("Source", Source, "");
            yield return (
                "Iterations",
                $"{totals.Iterations}, {totals.Failed} failed{incomplete}",
                $"{Durations.Describe(TimeSpan.FromSeconds(totals.Seconds))} of real time, "
                    + $"{Durations.Describe(TimeSpan.FromMicroseconds(totals.BoardUs))} of board time"
            );
            yield return ("Frames", $"{totals.Frames}", $"{totals.Mismatched} mismatched");
            string failedAttempts = Words.Count(totals.FailedTrainings, "failed attempt");
            yield return (
                "Trainings",
                $"{totals.Trainings}",
                FormattableString.Invariant($"{failedAttempts}, the longest {totals.LongestTrainingUs / 1e3:0.#} ms")
            );
            yield return (
                "Bit error rate",
                $"{totals.ErrorRate}",
                FormattableString.Invariant(
                    $"{Words.Count(totals.SymbolErrors, "symbol error")} in {totals.Bits:0.0e0} bits"
                )
            );
            yield return ("Outages", $"{Soak.OutageCount}", "");
        }
    }

    private string? NothingRun =>
        Soak.Totals.Iterations > 0 || Soak.Unfinished.Any()
            ? null
            : $"Nothing was run: shard {Soak.Header.Shard} has no share of "
                + $"{Words.Count(Soak.Header.Target.Iterations ?? 0, "iteration")}.";

    private string? Unreached =>
        Soak.Incomplete.FirstOrDefault() is not { } first
            ? null
            : $"In {Words.Count(Soak.IncompleteCount, "iteration")} not all that was drawn happened, "
                + $"first in iteration {first.Number}: {first.Message}";

    public string ToJson(string? page) =>
        JsonDocuments.Create(json =>
        {
            Totals totals = Soak.Totals;
            json.WriteString("verdict", Verdict);
            json.WriteString("plan", Soak.Header.Plan.Name);
            json.WriteNumber("seed", Soak.Header.Seed);
            json.WriteString("board", Soak.Header.Board);
            json.WriteString("source", Source);
            json.WriteNumber("iterations", totals.Iterations);
            json.WriteNumber("failed", totals.Failed);
            json.WriteNumber("incomplete", Soak.IncompleteCount);
            json.WriteNumber("frames", totals.Frames);
            json.WriteNumber("mismatched", totals.Mismatched);
            json.WriteNumber("trainings", totals.Trainings);
            json.WriteNumber("failedTrainings", totals.FailedTrainings);
            json.WriteNumber("symbolErrors", totals.SymbolErrors);
            json.WriteNumber("bits", totals.Bits);
            json.WriteNumberOrNull("bitErrorRate", totals.ErrorRate.Measured);
            json.WriteNumberOrNull("bitErrorRateUpper95", totals.ErrorRate.UpperBound);
            json.WriteNumber("boardTimeUs", totals.BoardUs);
            json.WriteNumber("seconds", Math.Round(totals.Seconds, 3));
            json.WriteNumber("outages", Soak.OutageCount);
            json.WriteObjects("shards", Soak.Shards, shard =>
            {
                json.WriteString("shard", $"{shard.Header.Shard}");
                json.WriteNumber("iterations", shard.Totals.Iterations);
                json.WriteBoolean("finished", Soak.Progress(shard) >= 1);
            });
            json.WriteStartArray("missingShards");
            (IsMerge ? Soak.MissingShards : []).ToList().ForEach(json.WriteNumberValue);
            json.WriteEndArray();
            json.WriteObjects("rules", Soak.Groups, group =>
            {
                json.WriteString("rule", group.Rule);
                json.WriteNumber("failed", group.Count);
            });
            json.WriteObjects(
                "failures",
                Soak.Groups.SelectMany(group => group.First).Select(each => each.Row).OrderBy(each => each.Number),
                failure =>
                {
                    json.WriteNumber("iteration", failure.Number);
                    json.WriteString("rule", failure.Rule);
                    json.WriteString("message", failure.Message);
                    json.WriteString("replay", failure.Replay);
                    json.WriteString("cause", failure.Cause);
                    json.WriteString("smallestReplay", failure.SmallestReplay);
                    json.WriteString("smallestScenario", failure.SmallestScenario);
                }
            );
            json.WriteObjects("incompleteIterations", Soak.Incomplete, gap =>
            {
                json.WriteNumber("iteration", gap.Number);
                json.WriteString("rule", gap.Rule);
                json.WriteString("message", gap.Message);
                json.WriteString("replay", gap.Replay);
            });
            json.WriteString("report", page);
        });

    /// <summary>A failure's lines below its heading.</summary>
    public static IEnumerable<(string Label, string Text)> Details(FailureRow failure)
    {
        yield return ("Replay", failure.Replay);
        if (failure.SmallestReplay is { } smallest)
        {
            yield return ("Smallest", smallest);
            yield return ("Cause", failure.Cause is [_, ..] cause ? cause : "none of the faults");
        }
    }
}
