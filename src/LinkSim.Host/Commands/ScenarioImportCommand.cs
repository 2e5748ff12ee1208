using System.CommandLine;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Lab.Logs;
using LinkSim.Protocol.Text;
using LinkSim.Reports;

namespace LinkSim.Host.Commands;

internal static class ScenarioImportCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var file = new Argument<string>("LOG")
        {
            Description = "A kernel log, or the trace that 'check --out' saved of one",
        };
        var output = CommonOptions.Text("--out", "FILE.toml", "Where to write the scenario [default: standard output]");
        var channel = CheckCommand.ChannelOption();
        var training = CommonOptions.Text(
            "--training",
            "N",
            "The training, as 'check' numbers them [default: the last that failed, or else the last]"
        );
        var force = OutputFile.ForceOption();
        var command = new Command("import", "Make a scenario in which the sink answers training as in a kernel log")
        {
            file,
            output,
            channel,
            training,
            force,
        };
        command.SetAction(parsed =>
        {
            string source = parsed.GetRequiredValue(file);
            long? number = CommonOptions.Integer(parsed, training, 1, long.MaxValue, "a whole number from 1");
            using var input = new CheckedFile(source, parsed.GetValue(channel));
            LogResult log = input.Check(terminal.Interrupt).Log
                ?? throw new InputException(
                    $"{Words.Quote(source)} is the trace of a run, which names its scenario; give a kernel log."
                );
            var scenario = new LoggedScenario(log, number);
            string? path = parsed.GetValue(output);
            if (path is not null)
            {
                OutputFile.Save(
                    path,
                    "scenario file",
                    scenario.Text,
                    [OutputFolder.TraceAt(source)],
                    parsed.GetValue(force)
                );
            }

            terminal.Warn(scenario.Caveats);
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(
                    JsonDocuments.Create(json =>
                    {
                        json.WriteString("file", path);
                        json.WriteString("description", scenario.Description);
                        json.WriteString("text", scenario.Text);
                    })
                );
            }
            else
            {
                terminal.Out.Write(
                    path is null ? scenario.Text : $"Wrote {Words.Printable(path)}. {scenario.Description}.\n"
                );
            }
        });
        return command;
    }
}
