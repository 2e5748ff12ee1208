using System.CommandLine;
using LinkSim.Lab;
using LinkSim.Protocol.Text;
using LinkSim.Soak.Plans;

namespace LinkSim.Host.Commands;

/// <summary>The options that choose a soak's plan, and lay settings over it.</summary>
internal sealed class PlanOptions(CommonOptions common)
{
    private readonly Option<string> plan = CommonOptions.Text("--plan", "NAME|FILE", "default, steady, or a plan file [default: default]");
    private readonly Option<string> panel = CommonOptions.Text("--panel", "NAME|FILE", "Only this panel [default: the plan's]");
    private readonly (string Key, Option<string> Option)[] plain =
    [
        ("refresh", CommonOptions.Text("--refresh", "HZ", "Start each iteration at this refresh rate [default: the plan's]")),
        ("patterns", CommonOptions.Text("--pattern", "NAME", "Only this pattern [default: the plan's]")),
        ("frames", CommonOptions.Text("--frames", "N", "The pictures in each iteration [default: the plan's]")),
        ("lanes", common.Lanes), ("rate", common.Rate), ("bpc", common.Bpc),
    ];

    public IEnumerable<Option> All => [plan, panel, .. plain.Select(each => each.Option), common.Scenario, common.Set];

    public bool AreGiven(ParseResult parsed) => All.Any(option => parsed.GetResult(option) is { Implicit: false });

    public PlanSource Source(ParseResult parsed)
    {
        Scenario scenario = common.ScenarioOf(parsed);
        string? only = parsed.GetValue(panel) ?? (parsed.GetValue(plan) is null ? scenario.PanelName : null);
        IEnumerable<(string Key, string? Text)> given = plain.Select(each => (each.Key, parsed.GetValue(each.Option)))
            .Append(("panel", only is null ? null : PlanFile.Locate(only, Panel.BuiltInNames, "")));
        IEnumerable<string> lines = given.Where(each => each.Text is not null).Select(each => $"{each.Key} = {Setting.Quoted(each.Text ?? "")}")
            .Concat(scenario.Tables.Select(table => $"{table.Path} = {table.ToToml()}"));
        return PlanSource.Load(parsed.GetValue(plan) ?? PlanSource.BuiltInNames[0], string.Join('\n', lines));
    }
}
