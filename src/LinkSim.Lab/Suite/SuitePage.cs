using LinkSim.Reports.Folders;
using LinkSim.Reports.Pages;

namespace LinkSim.Lab.Suite;

/// <summary>
/// The report of <c>linksim test</c>: a row for each scenario, failures first, which leads to its own report.
/// </summary>
internal static class SuitePage
{
    public static string Create(SuiteResult suite)
    {
        string verdict = suite.Verdict.Title(),
            subject = $"{suite.Source} on {suite.Board}";
        Html head = Html.Of(
            $"<header class='{Page.Tone(suite.Verdict)}'><strong>{verdict}</strong><h1>{subject}</h1><span>{suite.Summary}</span></header>\n"
        );
        Html rows = Html.Each(
            suite.Cases.OrderBy(each => !each.Failed).ThenBy(each => each.Verdict != CaseVerdict.Known),
            Row
        );
        Html body = Page.Table("cases", ["Verdict", "Scenario", "The panel", "Findings"], rows)
            .Add(
                $"<p class='hint'>{suite.Shortfall} Numbers are those of the compliance tests that scenarios are modelled on. A pass is not compliance.</p>"
            );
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

    private static Html Link(CaseResult each) =>
        each.Result is null
            ? Html.Of($"{each.Case.Name}")
            : Html.Of(
                $"<a href='./{Uri.EscapeDataString(ReportFolder.SafeName(each.Case.Name))}/{FileNames.Page}'>{each.Case.Name}</a>"
            );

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
        return $"""
            <tr class='{(
                each.Failed ? kind : ""
            )}'><td><span class='tag {kind}'>{each.VerdictName}</span></td><td class='code'>{Link(each)}</td>
            <td>{each.Case.Scenario.Description} <small>{each.Case.Scenario.Test?.ModelledOn}</small></td><td>{findings}</td></tr>

            """;
    }
}
