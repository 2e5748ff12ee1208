using System.Globalization;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Soak.Plans;

namespace LinkSim.Soak.Running;

/// <summary>
/// Fits iterations to a source that decides for itself what to send. Of an iteration's <c>source</c> keys it gets
/// only the action that they amount to, as a scenario of the suite asks for it.
/// </summary>
/// <param name="unseen">What cannot be seen of the source.</param>
internal sealed class OutsideIterations(SourceFeatures unseen)
{
    private const string Plain = "video.time-stamps";

    private static readonly SourceAction[] Actions =
    [
        new(Schedule.PowerCycles, "edp.power-cycle"),
        new(Schedule.Sleep, "video.sleep-and-wake"),
        new(Schedule.Switch, "video.switch-refresh"),
    ];

    /// <summary>Whether such a source is told nothing of an ingredient, whatever else is drawn.</summary>
    public static bool Ignores(Ingredient ingredient) =>
        IsOfSource(ingredient) && !Actions.Any(action => action.Key == ingredient.Key);

    /// <summary>
    /// A run has one action at most. A fault whose action it cannot be loses its name, and so is not recorded.
    /// </summary>
    public Iteration Prepare(Iteration drawn)
    {
        string? action = drawn.Condition is null ? ActionOf(drawn)?.Key : null;
        HashSet<string> unplayed =
        [
            .. drawn
                .Ingredients.Where(each => IsOfSource(each) && !Ignores(each) && each.Key != action)
                .Select(each => each.Fault),
        ];
        unplayed.Remove(PlanOverrides.AlwaysName);
        unplayed.Remove(drawn.Condition?.Fault ?? "");
        IEnumerable<Ingredient> kept = drawn.Ingredients.Where(each => !Ignores(each));
        Ingredient Named(Ingredient each) => unplayed.Contains(each.Fault) ? each with { Fault = "" } : each;
        return drawn with { Ingredients = [.. kept.Select(Named)] };
    }

    public Trial TrialOf(Iteration iteration, BenchOptions board)
    {
        string name = ScenarioOf(iteration);
        Scenario scenario = iteration.Condition?.Scenario ?? Scenario.Load(name);
        return new Trial(name, iteration.Panel.Panel, Outside(iteration).Options(board, scenario));
    }

    /// <summary>The arguments of <c>linksim test</c> that play it, but for the source and the board.</summary>
    public IEnumerable<string> TestArguments(Iteration iteration) =>
        [
            "test",
            .. (string[])["--scenario", ScenarioOf(iteration)],
            .. (string[])["--panel", iteration.Panel.Origin],
            .. (string[])["--seed", iteration.Seed.ToString(CultureInfo.InvariantCulture)],
            .. Outside(iteration).Settings.SelectMany(setting => new[] { "--set", setting }),
        ];

    private static bool IsOfSource(Ingredient ingredient) => SourceReader.IsOfReferenceSource(ingredient.Key);

    private static Iteration Outside(Iteration iteration) =>
        iteration with
        {
            Ingredients = [.. iteration.Ingredients.Where(each => !IsOfSource(each))],
        };

    private string ScenarioOf(Iteration iteration) =>
        iteration.Condition?.Origin ?? ActionOf(iteration)?.Scenario ?? Plain;

    /// <summary>The first of its actions that can be seen of this source.</summary>
    private SourceAction? ActionOf(Iteration iteration) =>
        Actions
            .Where(action => iteration.Ingredients.Any(each => each.Key == action.Key))
            .FirstOrDefault(action => (Scenario.Load(action.Scenario).Test?.Needs & unseen) == SourceFeatures.None);

    private sealed record SourceAction(string Key, string Scenario);
}
