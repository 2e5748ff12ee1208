using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.Results;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Digests;
using static System.FormattableString;

namespace LinkSim.Reports.Pages;

/// <summary>
/// A run's report: the verdict, the summary and the findings, and then the sections that its trace could fill.
/// </summary>
internal static class RunPage
{
    private const int MaxFindings = 200;

    public static string Create(TraceHeader header, RunResult result, IEnumerable<Section?> sections)
    {
        string verdict = result.Verdict.Title(),
            subject = result.Log?.Subject ?? $"{header.Panel?.Name ?? "Recording"} on {header.Board}";
        int errors = result.Findings.Count(finding => finding.Severity == Severity.Error);
        string unjudged = result.NotJudged.Count > 0 ? $", {result.NotJudged.Count} not judged" : "";
        string counts =
            $"{Words.Count(errors, "error")}, {Words.Count(result.Findings.Count - errors, "warning")}{unjudged}";
        Html head = Html.Of($"<header class='{Page.Tone(result.Verdict)}'><strong>{verdict}</strong>")
            .Add($"<h1>{subject}</h1><span>{counts}</span></header>\n")
            .Add($"{Page.Facts(result.Log is { } log ? Facts(result, log) : Facts(header, result))}")
            .Add($"{Features(result)}");
        return Page.Create(
            $"{verdict}: {subject}",
            head,
            sections.Prepend(Unjudged(result)).Prepend(Findings(result.Findings))
        );
    }

    private static IEnumerable<(string, string, string)> Facts(TraceHeader header, RunResult result)
    {
        if (header.Panel is { } panel)
        {
            yield return ("Panel", panel.Name, panel.Description);
        }

        yield return ("Board", header.Board, "");
        if (header.Title is { } scenario)
        {
            yield return ("Scenario", scenario, "");
        }

        string link =
            result.Lanes is not { } lanes ? "none"
            : result.Rate is { } rate ? $"{lanes} x {rate}"
            : Words.Count(lanes, "lane");
        yield return (
            "Link",
            link,
            result.TrainingState + (result.SymbolErrors is { } count ? $", {Words.Count(count, "symbol error")}" : "")
        );
        yield return result.Mode is { } mode
            ? ("Mode", $"{mode.Width}x{mode.Height}, {mode.Bpc} bpc", Timing(mode))
            : ("Mode", "none measured", "");
        yield return (
            "Frames",
            $"{result.FramesReceived} received",
            Lines(result.FrameCounts, result.LastCrc is { } crc ? $"last CRC {crc}" : null)
        );
    }

    private static IEnumerable<(string, string, string)> Facts(RunResult result, LogResult log) =>
        [
            .. log.Channels.Select(each =>
                (
                    $"Channel {each.Log.Number}{(each.Log == log.Channel ? "" : ", not shown")}",
                    each.Log.Name,
                    each.Summary
                )
            ),
            .. log.Facts.Select(fact => (fact.Name, fact.Value, "")),
            ("Link", log.Channel.Trainings.Last?.Link() ?? "none", result.TrainingState),
        ];

    // The packets have a section of their own, so their counts are enough here.
    private static Html? Features(RunResult result)
    {
        (string Name, string Text)[] lines = [.. FeatureLines.Of(result).Where(line => line.Name.Length > 0)];
        Html items = Html.Each(lines, line => $"<dt>{line.Name}</dt><dd>{line.Text}</dd>");
        return lines.Length == 0 ? null : Html.Of($"<dl class='features'>{items}</dl>");
    }

    private static Section? Unjudged(RunResult result)
    {
        Html rows = Html.Each(result.NotJudged.GroupBy(each => each.Reason, each => each.Rule), rules =>
            $"<tr><td>{string.Join(", ", rules)}</td><td>{rules.Key}</td></tr>\n"
        );
        Html body = Page.Table("unjudged", ["Rules", "Why"], rows);
        return result.NotJudged.Count == 0
            ? null
            : new(
                "not-judged",
                "Not judged",
                result.Log?.Hint is { } hint ? body.Add($"<p class='hint'>{hint}</p>") : body
            );
    }

    private static string Timing(MeasuredMode mode) =>
        Lines(
            mode.PixelClockKhz is { } khz
                ? Invariant($"{khz / 1000.0:0.###} MHz")
                    + (khz * 1000.0 / mode.HTotal / mode.VTotal is { } hertz ? Invariant($", {hertz:0.00} Hz") : "")
                : null,
            mode.VTotal is null ? null : $"totals {mode.HTotal}x{mode.VTotal}"
        );

    private static string Lines(params string?[] lines) => string.Join('\n', lines.OfType<string>());

    private static FormattableString Row(Finding finding)
    {
        string severity = finding.Severity.Name();
        Html tag = Html.Of($"<span class=\"tag {severity}\">{severity}</span>");
        Html time = Html.Of($"<td class=\"number\">{finding.TimeUs / 1000.0:0.000}</td>");
        return $"""
            <tr><td>{tag}</td><td class="code">{finding.Rule}</td><td>{finding.Message}</td>
            <td class="value">{finding.Measured}</td><td class="value">{finding.Limit}</td>{time}</tr>
            """;
    }

    private static Section? Findings(IReadOnlyList<Finding> findings)
    {
        Html rows = Html.Each(findings.Take(MaxFindings), Row);
        Html body = Page.Table(
            "findings",
            ["Severity", "Rule", "What was found", "Measured", "Limit", "Time, ms"],
            rows
        );
        if (findings.Count > MaxFindings)
        {
            body.Add($"<p class='cut'>The first {MaxFindings} of {findings.Count} findings are listed; ");
            body.Add($"junit.xml has them all.</p>");
        }

        return findings.Count == 0 ? null : new("findings", "Findings", body);
    }
}
