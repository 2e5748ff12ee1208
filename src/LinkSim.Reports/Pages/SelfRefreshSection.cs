using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Pages;

/// <summary>The sink's states beside the link, each stay in self refresh, and the errors that it flagged.</summary>
internal static class SelfRefreshSection
{
    private const string Legend =
        "The numbered rows are the states of DPCD 2008h; in none of them, the sink is inactive. "
        + "A finding about self refresh is an upright line.";

    public static Section? Create(SelfRefreshTimeline timeline, RunResult result)
    {
        if (timeline.Start is not { } start)
        {
            return null;
        }

        var chart = new TimeChart(start, timeline.End);
        chart.AddRow("Link on", timeline.LinkOn, "plain");
        chart.AddRow("Valid video", timeline.Video, "good");
        foreach (
            var (state, track) in timeline.States.Where(each => each.Key != PsrState.Failed || each.Value.High > 0)
        )
        {
            chart.AddRow(
                $"{(int)state} {SelfRefreshWords.Of(state)}",
                track,
                state == PsrState.Failed ? "bad" : "state"
            );
        }

        if (timeline.Flagged.High > 0)
        {
            chart.AddRow("Error flagged", timeline.Flagged, "bad");
        }

        Html? spells = Page.CutTable(
            ["Entry", "Time, ms", "Lasted", "Link off", "Updates", "Ended"],
            timeline.Spells,
            Row
        );
        Html? errors = Page.CutTable(["Time, ms", "The sink flagged"], timeline.Errors, each =>
            Row(each.Time, each.Errors)
        );
        Html body = Html.Of($"<p class='hint'>{Legend}</p>\n{chart.Draw("Self refresh over time", result, "psr")}")
            .Add($"<div class='pair'>{spells}{errors}</div>");
        return new Section("self-refresh", "Self refresh", body);
    }

    private static FormattableString Row(BoardTime time, PsrErrors errors) =>
        $"<tr class='error'><td>{time.Milliseconds:0.000}</td><td>{SelfRefreshWords.Of(errors)}</td></tr>\n";

    private static FormattableString Row(SelfRefreshSpell spell)
    {
        string ending = spell switch
        {
            { LastState: PsrState.Failed } => "with an internal error",
            { End: null } => "not within the trace",
            { LastState: PsrState.Leaving } => "with an exit",
            { LastState: PsrState.Entering } => "before the frame was stored",
            _ => "switched off",
        };
        string tone = spell.Errors != PsrErrors.None || spell.LastState == PsrState.Failed ? "error" : "";
        return $"""
            <tr class="{tone}"><td>{spell.Number}</td><td>{spell.Start.Milliseconds:0.000}</td>
            <td>{spell.End - spell.Start}</td><td>{spell.LinkOff}</td><td>{spell.Updates}</td><td>{ending}</td></tr>
            """;
    }
}
