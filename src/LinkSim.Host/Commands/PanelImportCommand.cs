using System.CommandLine;
using System.Text;
using LinkSim.Host.Output;
using LinkSim.Lab.Import;
using LinkSim.Lab.Results;
using LinkSim.Protocol.Import;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Commands;

internal static class PanelImportCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var files = new Argument<string[]>("FILE") { Description = "EDIDs, DPCD dumps and kernel logs of one panel; FILE#2 is a file's second EDID", Arity = ArgumentArity.OneOrMore };
        var output = CommonOptions.Text("--out", "FILE.toml", "Where to write the panel file [default: standard output]");
        var channel = CommonOptions.Text("--channel", "NAME", "The panel's AUX channel, in a log that has several");
        var force = new Option<bool>("--force") { Description = "Replace a different file at --out" };
        var command = new Command("import", "Make a panel file from an EDID, a DPCD dump or a kernel log") { files, output, channel, force };
        command.SetAction(parsed =>
        {
            string[] inputs = parsed.GetRequiredValue(files);
            Panel panel = PanelImport.Read(inputs, parsed.GetValue(channel));
            string? path = parsed.GetValue(output);
            if (path is not null)
            {
                Save(path, Encoding.UTF8.GetBytes(panel.FileText), inputs, parsed.GetValue(force));
            }

            terminal.Warn(panel.Warnings);
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(JsonDocuments.Create(json =>
                {
                    json.WriteString("file", path);
                    PanelView.WriteFields(json, panel);
                }));
            }
            else
            {
                terminal.Out.Write(path is null
                    ? panel.FileText
                    : $"Wrote {Words.Printable(path)}: {panel.Name}, {panel.Modes[0].Timing}, {panel.Bpc} bpc, up to {new LinkConfiguration(panel.Lanes, panel.MaxRate)}.\n");
            }
        });
        return command;
    }

    private static void Save(string path, byte[] content, string[] inputs, bool force)
    {
        try
        {
            FileInfo target = Resolve(path);
            if (inputs.Any(input => Resolve(DumpFile.Locate(input).Path).FullName == target.FullName))
            {
                throw new InputException($"{Words.Quote(path)} is one of the files to import; choose another for --out.");
            }

            if (!force && target is { Exists: true, Length: > 0 } && (target.Length != content.Length || !File.ReadAllBytes(path).AsSpan().SequenceEqual(content)))
            {
                throw new InputException($"{Words.Quote(path)} exists and is different; choose another name, or replace it with --force.");
            }

            new FileInfo(path).Directory?.Create();
            File.WriteAllBytes(path, content);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "it is a folder" : Words.Printable(e.Message).TrimEnd('.');
            throw new InputException($"The panel file {Words.Quote(path)} cannot be written: {cause}.", e);
        }
    }

    private static FileInfo Resolve(string path) => new FileInfo(path) is { LinkTarget: not null } link && link.ResolveLinkTarget(returnFinalTarget: true) is FileInfo real ? real : new FileInfo(path);
}
