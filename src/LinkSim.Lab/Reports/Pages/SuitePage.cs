using LinkSim.Lab.Suite;

namespace LinkSim.Lab.Reports.Pages;

/// <summary>The report of <c>linksim test</c>: a row for each scenario, failures first, which leads to its own report.</summary>
internal static class SuitePage
{
    public static string Create(SuiteResult suite)
    {
        string verdict = suite.Passed ? "PASS" : "FAIL", subject = $"{suite.Source} on {suite.Board}";
        Html head = Html.Of($"<header class='{(suite.Passed ? "ok" : "error")}'><strong>{verdict}</strong><h1>{subject}</h1><span>{suite.Summary}</span></header>\n");
        Html body = Page.Table("cases", ["Verdict", "Scenario", "The panel", "Findings"], Html.Each(suite.Cases.OrderBy(each => !each.Failed), Row))
            .Add($"<p class='hint'>Numbers are those of the compliance tests that scenarios are modelled on. A pass is not compliance.</p>");
        return Page.Create($"{verdict}: {subject}", head, [new("scenarios", "Scenarios", body)]);
    }

    private static FormattableString Row(CaseResult each)
    {
        string kind = each.Failed ? "error" : each.Skipped is null ? "ok" : "warning";
        Html name = each.Result is null ? Html.Of($"{each.Case.Name}") : Html.Of($"<a href='./{Uri.EscapeDataString(each.Case.Name)}/{RunFiles.PageName}'>{each.Case.Name}</a>");
        Html findings = each.Failed ? Html.Each(each.Errors, finding => $"<div><b>{finding.Rule}</b> {finding.Message}</div>") : Html.Of($"{each.Skipped}");
        return $"<tr class='{(each.Failed ? kind : "")}'><td><span class='tag {kind}'>{each.Verdict}</span></td><td class='code'>{name}</td><td>{each.Case.Scenario.Description} <small>{each.Case.Scenario.Test?.ModelledOn}</small></td><td>{findings}</td></tr>\n";
    }
}
