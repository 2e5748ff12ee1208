using LinkSim.Protocol.Text;
using LinkSim.Reports.Folders;
using LinkSim.Reports.Pages;
using LinkSim.Soak.Store;

namespace LinkSim.Soak.Reports;

internal static class SoakPage
{
    public static string Create(SoakReport report)
    {
        SoakSummary soak = report.Soak;
        string verdict = report.Verdict.ToUpperInvariant();
        string kind = report.Verdict switch
        {
            "pass" => "ok",
            "fail" => "error",
            _ => "",
        };
        Html head = Html.Of(
            $"""
            <header class='{kind}'><strong>{verdict}</strong><h1>Soak: {report.Subject}</h1></header>
            {Html.Each(report.Gaps, gap => $"<p class='cut'>{gap}</p>")}{Page.Facts(report.Facts)}
            """
        );
        return Page.Create(
            $"{verdict}: soak, {report.Subject}",
            head,
            [Failures(soak), Incomplete(soak), Plots(soak), Outages(soak), Shards(soak)]
        );
    }

    private static Section? Failures(SoakSummary soak)
    {
        Html groups = Html.Each(soak.Groups, group =>
        {
            string count = Words.Count(group.Count, "iteration");
            if (group.Count > group.First.Count)
            {
                count += $", of which the first {group.First.Count}; the database has them all";
            }

            Html rows = Html.Each(group.First, Row);
            Html table = Page.Table("failures", ["Iteration", "First error, and how to get it again"], rows);
            return $"<h3><span class='tag error'>{group.Rule}</span> {count}</h3>\n{table}";
        });
        return soak.Totals.Failed == 0 ? null : new Section("failures", "Failures by rule", groups);
    }

    private static FormattableString Row(ListedFailure failure)
    {
        string folder = SoakFiles.FolderOf(failure.Row);
        Html links = failure.TraceIn is null
            ? Html.Of($"<small>no trace kept</small>")
            : Html.Of($"<a href='{folder}/{FileNames.Page}'>report</a>");
        if (failure.Row.SmallestScenario is not null)
        {
            links.Add($"<br><a href='{folder}/{SoakFiles.SmallestName}'>{SoakFiles.SmallestName}</a>");
        }

        Html details = Html.Each(SoakReport.Details(failure.Row), each =>
            $"<div class='command'><small>{each.Label}</small><code>{each.Text}</code></div>"
        );
        return $"<tr><td><b>{failure.Row.Number}</b><br>{links}</td><td>{failure.Row.Message}{details}</td></tr>\n";
    }

    private static Section? Incomplete(SoakSummary soak)
    {
        Html rows = Html.Each(soak.Incomplete, gap => $"""
                <tr><td><b>{gap.Number}</b></td>
                <td>{gap.Message}<div class='command'><code>{gap.Replay}</code></div></td></tr>
                """);
        Html table = Page.Table("failures", ["Iteration", "What did not happen"], rows);
        return soak.IncompleteCount == 0 ? null : new Section("incomplete", "The first incomplete iterations", table);
    }

    private static Section Plots(SoakSummary soak)
    {
        Html trainingTimes = RunPlot.Create(
            soak,
            "Training time in ms: the longest (light) and the mean (dark)",
            ("most", totals => totals.LongestTrainingUs / 1e3),
            ("mean", totals => totals.TrainingUs / 1e3 / Math.Max(1, totals.TimedIterations))
        );
        Html plots = Html.Of(
            $"""
            <p class='hint'>By iteration number. A bar stands for {Words.Count(soak.StretchLength, "iteration")}.</p>
            {RunPlot.Create(soak, "Failed iterations", ("bad", totals => totals.Failed))}
            {RunPlot.Create(soak, "Symbol errors", ("bad", totals => totals.SymbolErrors))}
            {trainingTimes}
            """
        );
        return new Section("run", "Over the run", plots);
    }

    private static Section? Outages(SoakSummary soak)
    {
        Html rows = Html.Each(soak.Outages, each =>
        {
            string lasted = each.Seconds is { } seconds
                ? Durations.Describe(TimeSpan.FromSeconds(seconds))
                : "until the soak ended";
            Html times = Html.Of($"<td class='value'>{each.Began}</td><td class='value'>{lasted}</td>");
            return $"<tr>{times}<td>{each.Iteration}</td><td>{each.Cause}</td></tr>\n";
        });
        string hint =
            "The board was lost, which is no failure of the link. Each of these iterations was played again. "
            + $"At most {SoakSummary.ListedOutages} are listed.";
        Html table = Page.Table("outages", ["Began (UTC)", "Lasted", "In iteration", "Cause"], rows)
            .Add($"<p class='hint'>{hint}</p>");
        return soak.OutageCount == 0 ? null : new Section("outages", "Outages", table);
    }

    private static Section? Shards(SoakSummary soak)
    {
        Html rows = Html.Each(soak.Shards, each => $"""
                <tr><td>{each.Header.Shard}</td><td>{Path.GetFileName(each.Path)}</td><td>{each.Header.Board}</td>
                <td>{each.Totals.Iterations}</td><td>{each.Totals.Failed}</td>
                <td>{(int)(100 * Math.Min(1, soak.Progress(each)))} %</td></tr>
                """);
        Html table = Page.Table("shards", ["Shard", "Database", "Board", "Iterations", "Failed", "Done"], rows);
        return soak.Header.Shard.Count == 1 ? null : new Section("shards", "Shards", table);
    }
}
