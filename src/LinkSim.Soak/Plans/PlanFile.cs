using LinkSim.Formats.Files;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Soak.Plans;

/// <summary>Reads the plan format of docs/reference/soak.md.</summary>
internal static class PlanFile
{
    private const int Format = 1,
        MaxEntries = 200,
        MaxFrames = 1_000_000;

    private static readonly string[] Tables = ["channel", "sink", "source"];

    /// <exception cref="InputException">
    /// The plan is wrong, or asks for something that one of its panels cannot do.
    /// </exception>
    public static SoakPlan Read(PlanSource source)
    {
        Setting file = Setting.Parse(source.Text, source.Name);
        file.RequireFormat(Format);
        file.Only([
            "format",
            "description",
            "panel",
            "frames",
            "patterns",
            "refresh",
            "lanes",
            "rate",
            "bpc",
            "fault",
            .. Tables,
        ]);
        var overrides = new PlanOverrides(source.Overrides);
        file = file.With(overrides.Settings);
        Setting? frames = file["frames"];
        int Frames(string key, int least) =>
            (frames is { IsTable: true } ? frames.Only("min", "max").Require(key) : frames)?.Integer(least, MaxFrames)
            ?? 4;
        var plan = new SoakPlan
        {
            Source = source,
            Panels =
            [
                .. Entries(file["panel"])
                    .Select(each => ReadPanel(each, source.Folder))
                    .DefaultIfEmpty(new(Panel.DefaultName, Panel.Load(Panel.DefaultName), 1)),
            ],
            Frames = (Frames("min", 1), Frames("max", Frames("min", 1))),
            Patterns =
            [
                .. Entries(file["patterns"])
                    .Select(each => each.Read(name => Picture.Pattern(name.Text)).Name)
                    .DefaultIfEmpty("noise"),
            ],
            RefreshHz =
                file["refresh"] is not { } refresh ? null
                : refresh.Scalar.Equals("preferred", StringComparison.OrdinalIgnoreCase) ? SoakPlan.Preferred
                : refresh.Measure(
                    text => Quantity.TryParse(text, ("", 1), ("Hz", 1)),
                    1,
                    1e6,
                    "a refresh rate or \"preferred\""
                ),
            Lanes = file["lanes"]?.LaneCount(),
            Rate = file["rate"]?.Rate(),
            Bpc = 6 + (2 * file["bpc"]?.Choice("6", "8", "10")),
            Always = IngredientsOf(PlanOverrides.AlwaysName, file),
            Condition = overrides.Condition,
            Faults = ReadFaults(file["fault"], source.Folder),
        };
        if (plan.Misfit(null) is { } misfit)
        {
            throw new InputException($"The plan {source.Name} cannot be played. {misfit}");
        }

        foreach (var (fault, setting) in plan.Faults.Zip(Entries(file["fault"])))
        {
            if (plan.Misfit(fault) is { } cause)
            {
                throw setting.Error($"{Words.Quote(fault.Name)} cannot be played. {cause.TrimEnd('.')}");
            }
        }

        return plan;
    }

    /// <summary>A built-in name as it is, and a path in full.</summary>
    public static string Locate(string nameOrPath, IEnumerable<string> builtIn, string folder) =>
        builtIn.FirstOrDefault(name => name.Equals(nameOrPath.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? (
            nameOrPath.Trim().Length == 0 || nameOrPath.Contains('\0', StringComparison.Ordinal)
                ? nameOrPath
                : Path.GetFullPath(Path.Combine(folder, nameOrPath))
        );

    public static string LocateScenario(string nameOrPath, string folder) =>
        Locate(nameOrPath, Scenario.BuiltInNames.Concat(Scenario.SuiteNames), folder);

    private static IReadOnlyList<Setting> Entries(Setting? list) =>
        list is { Items.Count: > MaxEntries }
            ? throw list.Error($"has more than the limit of {MaxEntries} entries")
            : list?.Items ?? [];

    private static PlanPanel ReadPanel(Setting entry, string folder)
    {
        Setting name = entry.IsTable ? entry.Only("name", "weight").Require("name") : entry;
        string origin = Locate(name.Text, Panel.BuiltInNames, folder);
        return new PlanPanel(
            origin,
            name.Read(_ => Panel.Load(origin)),
            (entry.IsTable ? entry["weight"]?.Integer(1, 1_000_000) : null) ?? 1
        );
    }

    private static List<PlanFault> ReadFaults(Setting? list, string folder)
    {
        var faults = new List<PlanFault>();
        foreach (Setting entry in Entries(list))
        {
            entry.Only(["name", "chance", "unless", "scenario", .. Tables]);
            string name = Words.Printable(entry.Require("name").Text.Trim());
            string? origin = entry["scenario"] is { } named ? LocateScenario(named.Text, folder) : null;
            Scenario? scenario = origin is null ? null : entry.Require("scenario").Read(_ => Scenario.Load(origin));
            IEnumerable<Setting> taken = scenario?.Tables ?? [];
            List<Ingredient> ingredients =
            [
                .. taken.SelectMany(table => Ingredient.Of(name, table, table.Path)),
                .. IngredientsOf(name, entry),
            ];
            string[] unless =
            [
                .. Entries(entry["unless"])
                    .Select(other =>
                        faults
                            .Find(each => each.Name.Equals(other.Text.Trim(), StringComparison.OrdinalIgnoreCase))
                            ?.Name
                        ?? throw other.Error($"must name an earlier fault, not {other}")
                    ),
            ];
            if (faults.Any(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
            {
                throw entry.Error($"has the name {Words.Quote(name)} of an earlier one");
            }

            if (ingredients.Count == 0 && scenario?.Test is null)
            {
                throw entry.Error("needs a scenario, or keys of channel, sink or source");
            }

            double percent = entry.Require("chance").Measure(Quantity.TryPercent, 0, 100, "from \"0%\" to \"100%\"");
            faults.Add(
                new PlanFault(name, percent / 100, unless, ingredients)
                {
                    Origin = origin,
                    Condition = origin is null || scenario is null ? null : PassCondition.Of(origin, scenario, name),
                }
            );
        }

        return faults;
    }

    private static List<Ingredient> IngredientsOf(string name, Setting entry) =>
        [
            .. Tables.SelectMany(table =>
                entry[table]?.Table.SelectMany(each => Ingredient.Of(name, each.Value, $"{table}.{each.Key}")) ?? []
            ),
        ];
}
