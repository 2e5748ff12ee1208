using System.Globalization;
using LinkSim.Judging;
using LinkSim.Lab;
using LinkSim.Lab.Reference;

namespace LinkSim.Soak.Plans;

/// <summary>
/// One run of a soak, from power-on to power-off on a fresh board. <c>linksim run</c> can say all of it.
/// </summary>
internal sealed record Iteration(PlanPanel Panel, IReadOnlyList<Ingredient> Ingredients)
{
    public long Number { get; init; }

    public string Pattern { get; init; } = "ramp";

    public int Frames { get; init; } = 1;

    public int Seed { get; init; }

    public double? RefreshHz { get; init; }

    public int? Lanes { get; init; }

    public LinkRate? Rate { get; init; }

    public int? Bpc { get; init; }

    /// <summary>What it is judged by beside the rules, if anything.</summary>
    public PassCondition? Condition { get; init; }

    /// <summary>The names of its faults.</summary>
    public string Faults => FaultsWithout(_ => false);

    /// <summary>Each as <c>--set</c> takes it. Plain text needs no quotes there.</summary>
    public IEnumerable<string> Settings =>
        Ingredient.Combine(Ingredients).Select(each => $"{each.Key}={WithoutNeedlessQuotes(each.Value)}");

    /// <summary>The arguments of <c>linksim run</c> that play it, but for the board.</summary>
    public IEnumerable<string> RunArguments =>
        [
            "run",
            "--panel",
            Panel.Origin,
            .. Given("--refresh", RefreshHz),
            .. Given("--lanes", Lanes),
            .. Given("--rate", Rate?.Mbps / 1000.0),
            .. Given("--bpc", Bpc),
            "--pattern",
            Pattern,
            .. Given("--frames", Frames),
            .. Given("--seed", Seed),
            .. Condition is null ? Array.Empty<string>() : ["--scenario", Condition.Origin],
            .. Settings.SelectMany(setting => new[] { "--set", setting }),
        ];

    /// <summary>Its ingredients as a scenario file.</summary>
    public string ScenarioFile
    {
        get
        {
            IEnumerable<string> bare = (this with { Ingredients = [], Condition = null }).RunArguments;
            string command = ShellWords.Line(["linksim", .. bare, "--scenario", "FILE"]);
            bool isBuiltIn = LinkSim.Panel.BuiltInNames.Contains(Panel.Origin);
            return string.Join(
                '\n',
                [
                    $"# Iteration {Number}, shrunk. It fails with: {command}",
                    "format = 1",
                    .. isBuiltIn ? [$"panel = \"{Panel.Origin}\""] : Array.Empty<string>(),
                    .. Ingredient.Combine(Ingredients).Select(each => $"{each.Key} = {each.Value}"),
                    .. Condition is null ? Array.Empty<string>() : [$"test = {Condition.Toml}"],
                    "",
                ]
            );
        }
    }

    /// <summary>The names of those of its faults that have no such ingredient.</summary>
    public string FaultsWithout(Func<Ingredient, bool> missed) =>
        string.Join(
            ", ",
            Ingredients
                .GroupBy(each => each.Fault)
                .Where(fault => fault.Key.Length > 0 && !fault.Any(missed))
                .Select(fault => fault.Key)
        );

    /// <exception cref="InputException">Its ingredients make no scenario.</exception>
    public BenchOptions Options(BenchOptions board, Scenario? under = null)
    {
        Scenario start = under ?? Condition?.Scenario ?? Scenario.Ideal;
        Scenario whole = Settings.Aggregate(start, (scenario, setting) => scenario.With(setting));
        return board.With(RefreshHz, Lanes, Rate, Bpc, whole, Seed);
    }

    /// <summary>Why it cannot be played, if it cannot.</summary>
    public string? Misfit()
    {
        try
        {
            VideoRequest.For(Panel.Panel, Options(new BenchOptions()));
            if (Condition is not null)
            {
                RuleBook.CheckNames(Condition.Scenario);
            }

            return null;
        }
        catch (InputException e)
        {
            return e.Message;
        }
    }

    private static string[] Given(string option, double? value) =>
        value is { } number ? [option, number.ToString(CultureInfo.InvariantCulture)] : [];

    private static string WithoutNeedlessQuotes(string value)
    {
        static bool IsPlain(char c) => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '%';
        return value is ['"', .. { Length: > 0 } text, '"'] && text.All(IsPlain) ? text : value;
    }
}
