using LinkSim.Formats.Files;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Soak.Plans;

/// <summary>What a command line lays over a plan: keys of the plan format, and the file of <c>--scenario</c>.</summary>
internal sealed class PlanOverrides(string toml)
{
    /// <summary>The fault that the keys for every iteration are said to be part of.</summary>
    public const string AlwaysName = "the plan's settings";

    public const string ScenarioKey = "scenario";

    public Setting Settings { get; } = Setting.Parse(toml, "the command line", hasLines: false);

    /// <summary>The text of the scenario that was given, if any. Release 1 did not keep it.</summary>
    public string? ScenarioText => Settings[ScenarioKey]?.Require("file").Text;

    public PassCondition? Condition
    {
        get
        {
            if (Settings[ScenarioKey]?.Require("origin").Text is not { } origin)
            {
                return null;
            }

            Scenario scenario = Scenario.Parse(ScenarioText ?? "", Path.GetFileName(origin), origin);
            return PassCondition.Of(origin, scenario, AlwaysName);
        }
    }

    public static string ScenarioLine(string origin, string text) =>
        $"{ScenarioKey} = {{ origin = {Setting.Quoted(origin)}, file = {Setting.Quoted(text)} }}";

    /// <summary>These with later ones laid over them, as TOML.</summary>
    public string With(PlanOverrides later) =>
        string.Join('\n', Settings.With(later.Settings).Table.Select(each => $"{each.Key} = {each.Value.ToToml()}"));

    /// <summary>Each value that another has otherwise, as in "frames = 2, not 3".</summary>
    public IEnumerable<string> Differences(PlanOverrides other)
    {
        Dictionary<string, string> mine = Values(),
            theirs = other.Values();
        foreach (string key in mine.Keys.Union(theirs.Keys))
        {
            string? here = mine.GetValueOrDefault(key),
                there = theirs.GetValueOrDefault(key);
            if (!string.Equals(here, there, StringComparison.OrdinalIgnoreCase))
            {
                yield return here is null ? $"no {key} given, not {there}" : $"{key} = {here}, not {there ?? "none"}";
            }
        }
    }

    private Dictionary<string, string> Values() =>
        Ingredient
            .Combine(
                Settings
                    .Table.Where(each => each.Key != ScenarioKey)
                    .SelectMany(each => Ingredient.Of("", each.Value, each.Key))
            )
            .ToDictionary(each => each.Key, each => Words.Printable(each.Value.Trim('"')));
}
