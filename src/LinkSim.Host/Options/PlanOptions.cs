using System.CommandLine;
using LinkSim.Formats.Files;
using LinkSim.Lab;
using LinkSim.Soak.Plans;

namespace LinkSim.Host.Options;

/// <summary>The options that choose a soak's plan, and lay settings over it.</summary>
internal sealed class PlanOptions(CommonOptions common)
{
    private readonly Option<string> plan = CommonOptions.Text(
        "--plan",
        "NAME|FILE",
        "default, steady, modern, or a plan file [default: default]"
    );
    private readonly Option<string> panel = CommonOptions.Text(
        "--panel",
        "NAME|FILE",
        "Only this panel [default: the plan's]"
    );
    private readonly (string Key, Option<string> Option)[] plain =
    [
        (
            "refresh",
            CommonOptions.Text("--refresh", "HZ", "Start each iteration at this refresh rate [default: the plan's]")
        ),
        ("patterns", CommonOptions.Text("--pattern", "NAME", "Only this pattern [default: the plan's]")),
        ("frames", CommonOptions.Text("--frames", "N", "The pictures in each iteration [default: the plan's]")),
        ("lanes", common.Lanes),
        ("rate", common.Rate),
        ("bpc", common.Bpc),
    ];

    public IEnumerable<Option> All => [plan, panel, .. plain.Select(each => each.Option), common.Scenario, common.Set];

    /// <summary>Those that say what to send, which an outside source decides for itself.</summary>
    public IEnumerable<Option> OfReferenceSource => plain.Select(each => each.Option);

    /// <summary>The plan that was asked for. What is not given is taken from the stored one, if there is one.</summary>
    public PlanSource Source(ParseResult parsed, PlanSource? stored = null)
    {
        string? name = parsed.GetValue(plan);
        if (stored is null)
        {
            return PlanSource.Load(name ?? PlanSource.BuiltInNames[0], Given(parsed, null));
        }

        var earlier = new PlanOverrides(stored.Overrides);
        string overrides = earlier.With(new PlanOverrides(Given(parsed, earlier)));
        return name is null ? stored with { Overrides = overrides } : PlanSource.Load(name, overrides);
    }

    private string Given(ParseResult parsed, PlanOverrides? earlier)
    {
        Scenario scenario = common.ScenarioOf(parsed);
        string? origin = parsed.GetValue(common.Scenario);
        if (origin is not null && scenario.FileText == earlier?.ScenarioText)
        {
            // Given again, it must not undo what --set had laid over it.
            scenario = scenario.Settings.Aggregate(Scenario.Ideal, (sofar, setting) => sofar.With(setting));
            origin = null;
        }

        bool takesScenariosPanel = earlier is null && parsed.GetValue(plan) is null;
        string? only = parsed.GetValue(panel) ?? (takesScenariosPanel ? scenario.PanelName : null);
        IEnumerable<(string Key, string? Text)> given = plain
            .Select(each => (each.Key, parsed.GetValue(each.Option)))
            .Append(("panel", only is null ? null : PlanFile.Locate(only, Panel.BuiltInNames, "")));
        List<string> lines =
        [
            .. given
                .Where(each => each.Text is not null)
                .Select(each => $"{each.Key} = {Setting.Quoted(each.Text ?? "")}"),
            .. scenario.Tables.Select(table => $"{table.Path} = {table.ToToml()}"),
        ];
        if (origin is not null)
        {
            lines.Add(PlanOverrides.ScenarioLine(PlanFile.LocateScenario(origin, ""), scenario.FileText));
        }

        return string.Join('\n', lines);
    }
}
