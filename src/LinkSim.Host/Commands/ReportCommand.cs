using System.CommandLine;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Lab;
using LinkSim.Protocol.Text;
using LinkSim.Reports;
using LinkSim.Soak.Reports;
using LinkSim.Soak.Store;

namespace LinkSim.Host.Commands;

internal static class ReportCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var paths = new Argument<string[]>("PATH")
        {
            Description = "A folder that --out made or a trace.jsonl; or the databases of a soak's shards",
            Arity = ArgumentArity.OneOrMore,
        };
        var folder = CommonOptions.Text(
            "--out",
            "DIR",
            "Write the files here [default: beside the trace, or in NAME-report beside the first database]"
        );
        var command = new Command("report", "Write the reports of a saved run, judging it again, or of a soak")
        {
            paths,
            folder,
        };
        command.SetAction(parsed =>
        {
            string[] runs = parsed.GetRequiredValue(paths);
            if (runs.Any(SoakDatabase.IsSqlite))
            {
                return ReportSoak(runs, parsed.GetValue(folder), parsed.GetValue(common.Json), terminal);
            }

            if (runs.Length > 1 && parsed.GetValue(folder) is not null)
            {
                throw new InputException(
                    $"--out holds one report, but {runs.Length} paths were given; "
                        + "leave it out to write each beside its trace."
                );
            }

            List<(string Page, RunResult Result)> reports = [];
            foreach (string run in runs)
            {
                terminal.Interrupt.ThrowIfCancellationRequested();
                reports.Add(RunFiles.Remake(run, parsed.GetValue(folder)));
            }

            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(JsonDocuments.Create(json => json.WriteObjects("reports", reports, report =>
                        {
                            json.WriteString("path", report.Page);
                            json.WriteString("verdict", report.Result.Verdict.Name());
                        })));
            }
            else
            {
                reports.ForEach(report => terminal.Out.WriteLine(Words.Printable(report.Page)));
            }

            return ExitCode.Passed;
        });
        return command;
    }

    private static int ReportSoak(string[] databases, string? folder, bool asJson, Terminal terminal)
    {
        var report = new SoakReport(new SoakSummary(databases), IsMerge: true);
        SoakView.Print(
            report,
            SoakFiles.Save(report, folder ?? $"{Path.ChangeExtension(databases[0], null)}-report"),
            asJson,
            terminal
        );
        if (report.Soak.Totals.Failed > 0)
        {
            return ExitCode.Failed;
        }

        return report.LacksShards ? ExitCode.BadInput
            : report.Gaps.Count > 0 ? ExitCode.Incomplete
            : ExitCode.Passed;
    }
}
