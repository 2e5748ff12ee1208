using System.CommandLine;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Logs;
using LinkSim.Reports;

namespace LinkSim.Host.Commands;

internal static class CheckCommand
{
    public static Option<string> ChannelOption() =>
        CommonOptions.Text(
            "--channel",
            "N|NAME",
            "A log's AUX channel, by its number or part of its name "
                + "[default: one that fails, or else the one with most to tell]"
        );

    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A kernel log, a trace.jsonl, or the folder that --out saved one in",
        };
        var channel = ChannelOption();
        var folder = CommonOptions.Text("--out", "DIR", "Save a log's result, trace and reports here");
        var command = new Command("check", "Decode and judge a kernel log or a saved trace") { file, channel, folder };
        command.SetAction(parsed =>
        {
            if (Soak.Store.SoakDatabase.IsSqlite(parsed.GetRequiredValue(file)))
            {
                throw new InputException(
                    "That is a database, not a trace or a log; "
                        + "'linksim report' sums up a soak, and saves the traces of its failures."
                );
            }

            using var input = new CheckedFile(parsed.GetRequiredValue(file), parsed.GetValue(channel));
            using OutputFolder? output =
                parsed.GetValue(folder) is not { } path ? null
                : input.IsTrace
                    ? throw new InputException(
                        "--out is for kernel logs; 'linksim report' writes the reports of a saved trace."
                    )
                : new OutputFolder(path, input.Header);
            RunResult result;
            using (var log = VerboseLog.If(parsed.GetValue(common.Verbose)))
            {
                result = input.Check(
                    terminal.Interrupt,
                    output?.Trace,
                    log?.Logger is { } logger ? new TraceLogger(logger) : null
                );
            }

            output?.Save(result, null, null);
            return ResultView.Print(result, parsed.GetValue(common.Json), terminal);
        });
        return command;
    }
}
