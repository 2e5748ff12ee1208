using LinkSim.Formats.KernelLogs;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.Results;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Output;

/// <summary>
/// Prints what a kernel log has shown: its channels, the sink's registers, and the story of each training.
/// </summary>
internal static class LogView
{
    // Earlier trainings get one line each, unless it is the last that failed.
    private const int TrainingsInFull = 8;

    public static void Print(RunResult result, LogResult log, TextWriter output)
    {
        TextTable.Write(output, Rows(result, log), "  ");
        if (log.Channel.Sink.Registers.Any())
        {
            output.WriteLine("Registers, as last read or written");
            TextTable.Write(output, RegisterRows(log.Channel.Sink), "  ");
        }

        TrainingLog trainings = log.Channel.Trainings;
        foreach (TrainingAttempt attempt in log.Trainings)
        {
            if (trainings.Attempts.Dropped > 0 && attempt == trainings.Attempts.Tail.Peek())
            {
                output.WriteLine($"({Words.Count(trainings.Attempts.Dropped, "training")} left out)");
            }

            output.WriteLine(
                $"Training {attempt.Number} (line {attempt.Line}) of {attempt.Target()} on "
                    + $"{attempt.Link()} {attempt.Outcome()}"
            );
            if (attempt.Number > trainings.Count - TrainingsInFull || attempt == trainings.LastFailure)
            {
                TextTable.Write(output, Rounds(attempt), "  ");
            }
        }
    }

    // Under another maker's OUI, Intel's addresses mean something else.
    private static IEnumerable<string[]> RegisterRows(LoggedSink sink)
    {
        bool isOthers = sink[IntelAddress.SourceOui] is not null && !IntelAddress.HasOui(address => sink[address] ?? 0);
        return sink
            .Registers.SelectMany(run => DpcdView.Rows(run.Address, run.Bytes))
            .Select(row =>
                isOthers && row[1].StartsWith("INTEL_", StringComparison.Ordinal) ? [row[0], "", row[2], ""] : row
            );
    }

    private static IEnumerable<string[]> Rows(RunResult result, LogResult log)
    {
        foreach (ChannelResult channel in log.Channels)
        {
            string mark =
                log.Channels.Count == 1 ? ""
                : channel.Log == log.Channel ? " (shown here)"
                : $" (see --channel {channel.Log.Number})";
            yield return [$"Channel {channel.Log.Number}", $"{channel.Log.Name}: {channel.Summary}{mark}"];
        }

        foreach (var (name, value) in log.Facts)
        {
            yield return [name, value];
        }

        string state = result.Trained == true && log.LinkWentDown ? "trained, and then lost" : result.TrainingState;
        TrainingAttempt? last = log.Channel.Trainings.Last;
        yield return ["Link", last is null ? "no training in the log" : $"{last.Link()}, {state}"];
    }

    private static IEnumerable<string[]> Rounds(TrainingAttempt attempt)
    {
        int lanes = attempt.Width;
        string[] Cells(TrainingRound round)
        {
            string states = TrainingStory.ByLane(lanes, lane => DpcdMap.LaneStates[(int)round.Status.Lane(lane)]);
            return
            [
                round.PatternName,
                round.Levels is { } levels ? TrainingStory.ByLane(lanes, lane => $"{levels[lane]}") : "levels unknown",
                $"-> {states}{(round.Status.Aligned ? "; aligned" : "")}",
                round.HasRequests
                    ? $"asks for {TrainingStory.ByLane(lanes, lane => $"{round.Status.Request(lane)}")}"
                    : "",
            ];
        }

        // Equal rounds share a row. The last one that is kept may come long after the others.
        string[][] rounds = [.. attempt.Rounds.Select(Cells)];
        bool isCut = attempt.RoundCount > rounds.Length;
        for (int first = 0, end; first < rounds.Length; first = end)
        {
            end = first + 1;
            while (end < rounds.Length - (isCut ? 1 : 0) && rounds[end].SequenceEqual(rounds[first]))
            {
                end++;
            }

            yield return
            [
                end - first > 1 ? $"{first + 1}-{end}"
                : end == rounds.Length ? $"{attempt.RoundCount}"
                : $"{end}",
                .. rounds[first],
            ];
        }
    }
}
