using LinkSim.Lab.Reports.Exports;
using LinkSim.Lab.Reports.Pages;
using LinkSim.Lab.Results;
using LinkSim.Lab.Suite;

namespace LinkSim.Lab.Reports;

/// <summary>The files that sum up <c>linksim test</c>, beside the folders of its scenarios.</summary>
internal static class SuiteFiles
{
    public static void Save(SuiteResult suite, string path)
    {
        var folder = new ReportFolder(path);
        folder.WriteText(OutputFolder.ResultName, suite.ToJson() + "\n");
        folder.Write(RunFiles.JUnitName, file => JUnitXml.Write(file, $"{suite.Source} on {suite.Board}", [
            .. suite.Cases.Select(each => JUnitXml.Case($"linksim.{each.Case.Name.Split('.')[0]}", each.Case.Name, each.Result?.Findings ?? [], each.Skipped, each.Elapsed)),
        ]));
        folder.WriteText(RunFiles.PageName, SuitePage.Create(suite));
    }
}
