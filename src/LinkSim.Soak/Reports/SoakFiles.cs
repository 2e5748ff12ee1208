using System.IO.Compression;
using System.Xml.Linq;
using LinkSim.Lab;
using LinkSim.Protocol.Text;
using LinkSim.Reports;
using LinkSim.Reports.Exports;
using LinkSim.Reports.Folders;
using LinkSim.Soak.Store;

namespace LinkSim.Soak.Reports;

/// <summary>
/// The folder that presents a soak: its page, JUnit and JSON files, and a run folder for each failure listed.
/// </summary>
internal static class SoakFiles
{
    public const string SmallestName = SavedFiles.SmallestName;

    public static string FolderOf(FailureRow failure) => $"iteration-{failure.Number}";

    /// <summary>Returns the path of the page.</summary>
    public static string Save(SoakReport report, string path)
    {
        RunFiles.ClaimSummary(path);
        var folder = new ReportFolder(path);
        foreach (ListedFailure failure in report.Soak.Groups.SelectMany(group => group.First))
        {
            SaveFailure(failure, folder.PathOf(FolderOf(failure.Row)));
        }

        folder.WriteText(FileNames.Result, report.ToJson(folder.PathOf(FileNames.Page)) + "\n");
        folder.Write(FileNames.JUnit, file => JUnitXml.Write(file, $"soak: {report.Subject}", [.. Cases(report)]));
        folder.WriteText(FileNames.Page, SoakPage.Create(report));
        return folder.PathOf(FileNames.Page);
    }

    private static IEnumerable<XElement> Cases(SoakReport report)
    {
        const string Group = "linksim.soak";
        static Finding Error(string rule, string message) => new(rule, Severity.Error, null, message);
        Totals totals = report.Soak.Totals;
        Finding[] failed =
            totals.Failed == 0
                ? []
                : [Error("soak.failed", $"{totals.Failed} of {Words.Count(totals.Iterations, "iteration")} failed.")];
        yield return JUnitXml.Case(Group, "iterations", failed, time: TimeSpan.FromSeconds(totals.Seconds));
        yield return JUnitXml.Case(Group, "complete", [.. report.Gaps.Select(gap => Error("soak.incomplete", gap))]);
        foreach (FailureGroup group in report.Soak.Groups)
        {
            yield return JUnitXml.Case(
                Group,
                group.Rule,
                [
                    .. group.First.Select(each =>
                        Error(
                            group.Rule,
                            $"Iteration {each.Row.Number}: {each.Row.Message} Replay: "
                                + $"{each.Row.SmallestReplay ?? each.Row.Replay}"
                        )
                    ),
                ]
            );
        }
    }

    private static void SaveFailure(ListedFailure failure, string path)
    {
        var folder = new ReportFolder(path);
        folder.Claim([.. FileNames.OfRun, SmallestName]);
        if (failure.Row.SmallestScenario is { } scenario)
        {
            folder.WriteText(SmallestName, scenario);
        }

        if (failure.TraceIn is { } database)
        {
            try
            {
                using var trace = new GZipStream(
                    new MemoryStream(SoakSummary.ReadTrace(database, failure.Row.Number)),
                    CompressionMode.Decompress
                );
                folder.Write(FileNames.Trace, trace.CopyTo);
            }
            catch (InvalidDataException e)
            {
                throw new InputException(
                    $"The trace of iteration {failure.Row.Number} in {Words.Quote(database)} is damaged.",
                    e
                );
            }

            RunFiles.Remake(path, null);
        }
    }
}
