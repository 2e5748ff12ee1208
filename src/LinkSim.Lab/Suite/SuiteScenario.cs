using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Sources;
using LinkSim.Lab.Suite;

namespace LinkSim.Lab;

/// <summary>A scenario with its pass condition, for a source of your own in C#. It suits one test case.</summary>
public sealed class SuiteScenario
{
    private readonly SuiteCase test;

    private SuiteScenario(SuiteCase test) => this.test = test;

    /// <summary>The scenarios that <c>linksim test</c> runs.</summary>
    public static IReadOnlyList<string> Names => Scenario.SuiteNames;

    /// <summary>Such as <c>training.more-swing</c>.</summary>
    public string Name => test.Name;

    /// <summary>What the panel does.</summary>
    public string Description => test.Scenario.Description;

    /// <summary>
    /// What a source must be meant to do for it to apply, in the words of <c>--without</c>, such as <c>edid</c>.
    /// </summary>
    public IReadOnlyList<string> Needs => [.. (test.Scenario.Test?.Needs ?? SourceFeatures.None).Names()];

    /// <summary>One of <see cref="Names"/>, or a scenario file of your own.</summary>
    /// <exception cref="InputException">There is no such scenario, or its file is wrong.</exception>
    public static SuiteScenario Load(string nameOrPath)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        return new SuiteScenario(SuiteRun.Select([nameOrPath], [], [], []).Single());
    }

    /// <summary>Plays it on its own panel, within 10 s of board time, and judges what the source does.</summary>
    /// <param name="source">
    /// Brings the panel up, carries out <see cref="SourcePort.Action"/>, serves HPD until it has been quiet for 250 ms,
    /// and powers down. A <see cref="LinkException"/> from it becomes a finding.
    /// </param>
    /// <param name="options">The board, the seed, the folder and the logging. Their scenario is not used.</param>
    /// <returns>A verdict of <see cref="Verdict.Incomplete"/> means that the source never met the fault.</returns>
    public RunResult Run(Action<SourcePort> source, BenchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        BenchOptions playing = (options ?? new BenchOptions()).Playing(test.Scenario);
        var panel = Panel.Load(test.Scenario.PanelName ?? Panel.DefaultName);
        return new CodeUnderTest(source).Run(new Trial(test.Origin, panel, playing), playing.Cancellation);
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
