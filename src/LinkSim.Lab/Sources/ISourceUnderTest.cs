using LinkSim.Formats.Scenarios;

namespace LinkSim.Lab.Sources;

/// <summary>One scenario as it is to be played.</summary>
/// <param name="Name">For tables and for its folder.</param>
/// <param name="Origin">What loads it in another process: a built-in name, or a full path.</param>
/// <param name="Scenario">With any settings laid over it.</param>
/// <param name="IsNamed">The user asked for this one, so it is played on any panel.</param>
internal sealed record SuiteCase(string Name, string Origin, Scenario Scenario, bool IsNamed = false);

internal interface ISourceUnderTest
{
    string Name { get; }

    /// <summary>What cannot be seen of it, whatever it does.</summary>
    SourceFeatures Unseen => SourceFeatures.None;

    /// <summary>Plays a scenario to it, and saves the run in the options' folder if they have one.</summary>
    RunResult Run(SuiteCase test, Panel panel, BenchOptions options, CancellationToken cancellation);
}

internal sealed class ReferenceUnderTest : ISourceUnderTest
{
    private const int FewFrames = 3;

    public string Name => "the reference source";

    public RunResult Run(SuiteCase test, Panel panel, BenchOptions options, CancellationToken cancellation)
    {
        // Bars are none of the patterns that a sink can ask for, so an ignored request shows.
        using var bench = Bench.Open(panel, options);
        return bench.Run(Picture.Pattern("bars"), FewFrames, cancellation);
    }
}
