using System.CommandLine;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Lab;

namespace LinkSim.Host.Commands;

internal static class ScenarioCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var list = new Command("list", "List the built-in scenarios");
        list.SetAction(parsed =>
        {
            var scenarios = Scenario.BuiltInNames.Select(Scenario.Load);
            if (!parsed.GetValue(common.Json))
            {
                TextTable.Write(
                    terminal.Out,
                    scenarios.Select(scenario => new[] { $"{scenario}", scenario.Description })
                );
                return;
            }

            terminal.Out.WriteLine(JsonDocuments.Create(json => json.WriteObjects("scenarios", scenarios, scenario =>
                    {
                        json.WriteString("name", $"{scenario}");
                        json.WriteString("description", scenario.Description);
                    })));
        });

        var name = new Argument<string>("SCENARIO") { Description = "A built-in scenario or a scenario file" };
        var show = new Command("show", "Check a scenario and print its file") { name };
        show.SetAction(parsed =>
        {
            string text = Scenario.Load(parsed.GetRequiredValue(name)).FileText;
            terminal.Out.Write(
                parsed.GetValue(common.Json)
                    ? JsonDocuments.Create(json => json.WriteString("file", text)) + "\n"
                    : text
            );
        });
        return new Command("scenario", "Describe and import scenarios")
        {
            list,
            show,
            ScenarioImportCommand.Create(common, terminal),
        };
    }
}
