using System.Xml.Linq;
using LinkSim.Reports.Exports;
using LinkSim.Reports.Folders;

namespace LinkSim.Lab.Suite;

/// <summary>The files that sum up <c>linksim test</c>, beside the folders of its scenarios.</summary>
internal static class SuiteFiles
{
    public static void Save(SuiteResult suite, string path)
    {
        var folder = new ReportFolder(path);
        folder.WriteText(FileNames.Result, suite.ToJson() + "\n");
        Finding[] shortfall = suite.Shortfall is { } why
            ? [new Finding("test.incomplete", Severity.Error, null, why)]
            : [];
        XElement[] cases =
        [
            .. suite.Cases.Select(Case),
            .. shortfall.Select(each => JUnitXml.Case("linksim", "complete", [each])),
        ];
        folder.Write(FileNames.JUnit, file => JUnitXml.Write(file, $"{suite.Source} on {suite.Board}", cases));
        folder.WriteText(FileNames.Page, SuitePage.Create(suite));
    }

    /// <summary>JUnit has no expected failure, so a known one is skipped, with its findings as output.</summary>
    private static XElement Case(CaseResult each)
    {
        Finding[] findings =
        [
            .. (each.Result?.Findings ?? []).Select(finding =>
                each.NewErrors.Contains(finding) ? finding : finding.With(Severity.Warning)
            ),
        ];
        string? skipped = each.Verdict switch
        {
            CaseVerdict.Known =>
                $"Known to fail {string.Join(", ", each.Errors.Select(error => error.Rule))}. {each.Reason}".TrimEnd(),
            CaseVerdict.Skip => each.Reason,
            _ => null,
        };
        return JUnitXml.Case(
            $"linksim.{each.Case.Name.Split('.')[0]}",
            each.Case.Name,
            findings,
            skipped,
            each.Elapsed
        );
    }
}
