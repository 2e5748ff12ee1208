using LinkSim.Formats.Trainings;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Reports.Pages;

/// <summary>Each attempt at training as a table of rounds by lanes.</summary>
internal static class TrainingSection
{
    private static readonly (LockEntry Bit, string Name)[] Locks =
    [
        (LockEntry.ClockRecovery, "CR"),
        (LockEntry.Equalisation, "EQ"),
        (LockEntry.SymbolLock, "SL"),
    ];

    private const string Legend =
        "Each lane has the swing (S) and pre-emphasis (P) that the source set; clock recovery (CR), equalisation (EQ) "
        + "and symbol lock (SL), struck out if lacking; "
        + "and what the sink asked for, in bold if that is a change.";

    public static Section? Create(TrainingLog log)
    {
        if (log.Attempts is not { Head.Count: > 0 } attempts)
        {
            return null;
        }

        Html? cut =
            attempts.Dropped > 0
                ? Html.Of($"<p class='cut'>{Words.Count(attempts.Dropped, "attempt")} left out here; ")
                    .Add($"aux-channel.pcap has them all.</p>")
                : null;
        Html body = Html.Of(
            $"""
            <p class="hint">{Legend}</p>
            {Html.Each(attempts.Head, Attempt)}
            {cut}
            {Html.Each(attempts.Tail, Attempt)}
            """
        );
        return new("training", "Link training", body);
    }

    private static FormattableString Attempt(TrainingAttempt attempt)
    {
        IEnumerable<int> lanes = Enumerable.Range(0, attempt.Width);
        Html rows = Html.Each(attempt.Rounds.Index(), each =>
        {
            var (index, round) = each;
            long number = index + 1 == attempt.Rounds.Count ? attempt.RoundCount : index + 1;
            Html cells = Html.Each(lanes, lane => Lane(round, lane));
            return $"""
                <tr><td class="number">{number}</td><td class="number">{round.Time.Milliseconds:0.000}</td>
                <td>{round.PatternName}</td>{cells}<td>{(round.Status.Aligned ? "yes" : "no")}</td></tr>
                """;
        });
        string link = attempt.Repeater == 0 ? attempt.Link() : $"{attempt.Target()}, {attempt.Link()}";
        var (kind, outcome) = attempt.Passed switch
        {
            true => ("ok", "trained"),
            false => ("error", "failed"),
            null => (
                "warning",
                attempt.Line is null && attempt.RoundCount == 0 ? "status never read" : "outcome unknown"
            ),
        };
        string length =
            attempt.Line is { } line ? $"from line {line}; it {attempt.Outcome()}"
            : attempt.End is { } end ? $"in {end - attempt.Start}"
            : "and never ended";
        string cut =
            attempt.RoundCount > attempt.Rounds.Count
                ? $"; only the first {attempt.Rounds.Count - 1} and the last are listed"
                : "";
        return $"""
            <h3>Attempt {attempt.Number}: {link} <span class="tag {kind}">{outcome}</span> <small>{Words.Count(
                attempt.RoundCount,
                "round"
            )} {length}{cut}</small></h3>
            {Page.Table(
                "rounds",
                ["Round", "Time, ms", "Pattern", .. lanes.Select(lane => $"Lane {lane}"), "Aligned"],
                rows
            )}
            """;
    }

    private static FormattableString Lane(TrainingRound round, int lane)
    {
        static string Short(DriveLevel level) => $"S{level.Swing} P{level.PreEmphasis}";
        DriveLevel asked = round.Status.Request(lane);
        Html locks = Html.Each(Locks, each =>
            $"<i class='{((round.Status.Lane(lane) & each.Bit) != 0 ? "has" : "lacks")}'>{each.Name}</i>"
        );
        Html? request = round.HasRequests
            ? Html.Of(
                $"<span class='{(asked == round.Levels?[lane] ? "same" : "change")}'>&rarr; {Short(asked)}</span>"
            )
            : null;
        return $"<td class='code'>{(round.Levels is { } levels ? Short(levels[lane]) : "?")} {locks} {request}</td>";
    }
}
