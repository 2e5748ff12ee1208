using System.CommandLine;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;

namespace LinkSim.Host.Commands;

internal static class PanelCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var list = new Command("list", "List the built-in panels");
        list.SetAction(parsed =>
        {
            var panels = Panel.BuiltInNames.Select(Panel.Load);
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(
                    JsonDocuments.Create(json =>
                        json.WriteObjects("panels", panels, panel => PanelView.WriteFields(json, panel))
                    )
                );
            }
            else
            {
                PanelView.List(terminal.Out, panels);
            }
        });

        var name = new Argument<string>("PANEL")
        {
            Description = "A built-in panel, a panel file, or a file that holds an EDID; FILE#2 is its second EDID",
        };
        var toml = new Option<bool>("--toml") { Description = "Print its panel file, as a start for your own" };
        var show = new Command("show", "Describe a panel: modes, limits, DPCD and EDID") { name, toml };
        show.SetAction(parsed =>
        {
            Panel panel = Panel.Load(parsed.GetRequiredValue(name));
            terminal.Warn(PanelView.Warnings(panel));
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(JsonDocuments.Create(json => PanelView.WriteFields(json, panel)));
            }
            else if (parsed.GetValue(toml))
            {
                terminal.Out.Write(panel.FileText);
            }
            else
            {
                PanelView.Show(terminal.Out, panel);
            }
        });
        return new Command("panel", "Describe and import panels")
        {
            list,
            show,
            PanelImportCommand.Create(common, terminal),
        };
    }
}
