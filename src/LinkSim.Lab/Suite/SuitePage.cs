using LinkSim.Reports.Folders;
using LinkSim.Reports.Pages;

namespace LinkSim.Lab.Suite;

/// <summary>
/// The report of <c>linksim test</c>: a row for each scenario, failures first, which leads to its own report.
/// </summary>
internal static class SuitePage
{
    private const string Caveat =
        "Numbers are those of the compliance tests that scenarios are modelled on. A pass is not compliance.";

    public static string Create(SuiteResult suite)
    {
        string verdict = suite.Verdict.Title(),
            subject = $"{suite.Source} on {suite.Board}";
        Html title = Html.Of($"<strong>{verdict}</strong><h1>{subject}</h1><span>{suite.Summary}</span>");
        Html head = Html.Of($"<header class='{Page.Tone(suite.Verdict)}'>{title}</header>\n");
        Html rows = Html.Each(
            suite.Cases.OrderBy(each => !each.Failed).ThenBy(each => each.Verdict != CaseVerdict.Known),
            Row
        );
        Html body = Page.Table("cases", ["Verdict", "Scenario", "The panel", "Findings"], rows)
            .Add($"<p class='hint'>{suite.Shortfall} {Caveat}</p>");
        return Page.Create(
            $"{verdict}: {subject}",
            head,
            [Causes(suite), Mended(suite), new("scenarios", "Scenarios", body)]
        );
    }

    private static Section? Causes(SuiteResult suite)
    {
        Html rows = Html.Each(suite.Causes, cause => $"""
                <tr><td class='code'>{cause.First.Rule}</td><td>{cause.First.Message}</td>
                <td>{Html.Each(cause.Cases, each => $"{Link(each)} ")}</td></tr>

                """);
        return suite.Causes.Any()
            ? new("causes", "Causes", Page.Table("causes", ["Rule", "First found as", "Scenarios"], rows))
            : null;
    }

    private static Section? Mended(SuiteResult suite)
    {
        Html rows = Html.Each(suite.Mended, each =>
            $"<tr><td class='code'>{Link(each)}</td><td>{string.Join(", ", each.Mended)}</td></tr>\n"
        );
        return suite.Mended.Any()
            ? new("mended", "Mended", Page.Table("mended", ["Scenario", "No longer fails"], rows))
            : null;
    }

    private static Html Link(CaseResult each)
    {
        if (each.Result is null)
        {
            return Html.Of($"{each.Case.Name}");
        }

        string folder = Uri.EscapeDataString(ReportFolder.SafeName(each.Case.Name));
        return Html.Of($"<a href='./{folder}/{FileNames.Page}'>{each.Case.Name}</a>");
    }

    private static FormattableString Row(CaseResult each)
    {
        string kind = each.Verdict switch
        {
            CaseVerdict.Fail => "error",
            CaseVerdict.Pass => "ok",
            _ => "warning",
        };
        Html findings = Html.Each(each.Errors, finding => $"<div><b>{finding.Rule}</b> {finding.Message}</div>")
            .Add($"{each.Reason}");
        Html tag = Html.Of($"<span class='tag {kind}'>{each.VerdictName}</span>");
        Scenario scenario = each.Case.Scenario;
        return $"""
            <tr class='{(each.Failed ? kind : "")}'><td>{tag}</td><td class='code'>{Link(each)}</td>
            <td>{scenario.Description} <small>{scenario.Test?.ModelledOn}</small></td><td>{findings}</td></tr>

            """;
    }
}
