using System.Globalization;
using LinkSim.Lab;
using LinkSim.Lab.Source;

namespace LinkSim.Soak.Plans;

/// <summary>One run of a soak, from power-on to power-off on a fresh board. <c>linksim run</c> can say all of it.</summary>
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

    /// <summary>The names of its faults.</summary>
    public string Faults => string.Join(", ", Ingredients.Select(each => each.Fault).Distinct());

    /// <summary>Each as <c>--set</c> takes it. Plain text needs no quotes there.</summary>
    public IEnumerable<string> Settings => Ingredient.Combine(Ingredients)
        .Select(each => $"{each.Key}={(each.Value is ['"', .. { Length: > 0 } text, '"'] && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '%') ? text : each.Value)}");

    /// <summary>The arguments of <c>linksim run</c> that play it, but for the board.</summary>
    public IEnumerable<string> RunArguments =>
    [
        "run", "--panel", Panel.Origin, .. Given("--refresh", RefreshHz), .. Given("--lanes", Lanes), .. Given("--rate", Rate?.Mbps / 1000.0), .. Given("--bpc", Bpc),
        "--pattern", Pattern, .. Given("--frames", Frames), .. Given("--seed", Seed), .. Settings.SelectMany(setting => new[] { "--set", setting }),
    ];

    /// <summary>Its ingredients as a scenario file.</summary>
    public string ScenarioFile => string.Join('\n', [
        $"# Iteration {Number}, shrunk. It fails with: {ShellWords.Line(["linksim", .. (this with { Ingredients = [] }).RunArguments, "--scenario", "FILE"]).ReplaceLineEndings(" ")}",
        "format = 1",
        .. LinkSim.Panel.BuiltInNames.Contains(Panel.Origin) ? [$"panel = \"{Panel.Origin}\""] : Array.Empty<string>(),
        .. Ingredient.Combine(Ingredients).Select(each => $"{each.Key} = {each.Value}"),
        "",
    ]);

    /// <exception cref="InputException">Its ingredients make no scenario.</exception>
    public BenchOptions Options(BenchOptions board, Scenario? under = null) =>
        board.With(RefreshHz, Lanes, Rate, Bpc, Settings.Aggregate(under ?? Scenario.Ideal, (scenario, setting) => scenario.With(setting)), Seed);

    /// <summary>Why it cannot be played, if it cannot.</summary>
    public string? Misfit()
    {
        try
        {
            VideoRequest.For(Panel.Panel, Options(new BenchOptions()));
            return null;
        }
        catch (InputException e)
        {
            return e.Message;
        }
    }

    private static string[] Given(string option, double? value) => value is { } number ? [option, number.ToString(CultureInfo.InvariantCulture)] : [];
}
