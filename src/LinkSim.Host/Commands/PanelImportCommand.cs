using System.CommandLine;
using LinkSim.Formats.Dumps;
using LinkSim.Formats.Import;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Commands;

internal static class PanelImportCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "EDIDs, DPCD dumps, logs and device trees of one panel; FILE#2 is a file's second EDID",
            Arity = ArgumentArity.OneOrMore,
        };
        var output = CommonOptions.Text(
            "--out",
            "FILE.toml",
            "Where to write the panel file [default: standard output]"
        );
        var channel = CommonOptions.Text(
            "--channel",
            "N|NAME",
            "The panel's AUX channel in a log that has several, by its number or part of its name"
        );
        var force = OutputFile.ForceOption();
        var command = new Command("import", "Make a panel file from an EDID, a DPCD dump or a kernel log")
        {
            files,
            output,
            channel,
            force,
        };
        command.SetAction(parsed =>
        {
            string[] inputs = parsed.GetRequiredValue(files);
            Panel panel = PanelImport.Read(inputs, parsed.GetValue(channel));
            string? path = parsed.GetValue(output);
            if (path is not null)
            {
                OutputFile.Save(
                    path,
                    "panel file",
                    panel.FileText,
                    inputs.Select(input => DumpFile.Locate(input).Path),
                    parsed.GetValue(force)
                );
            }

            terminal.Warn(panel.Warnings);
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(
                    JsonDocuments.Create(json =>
                    {
                        json.WriteString("file", path);
                        PanelView.WriteFields(json, panel);
                    })
                );
            }
            else
            {
                terminal.Out.Write(
                    path is null
                        ? panel.FileText
                        : $"Wrote {Words.Printable(path)}: "
                            + $"{panel.Name}, {panel.Modes[0].Timing}, {panel.Bpc} bpc, "
                            + $"up to {new LinkConfiguration(panel.Lanes, panel.MaxRate)}.\n"
                );
            }
        });
        return command;
    }
}
