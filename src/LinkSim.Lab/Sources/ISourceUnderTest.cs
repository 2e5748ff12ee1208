using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;

namespace LinkSim.Lab.Sources;

/// <summary>One run that a source is put through.</summary>
/// <param name="Origin">What loads its scenario in another process: a built-in name, or a full path.</param>
/// <param name="Panel">The panel to play.</param>
/// <param name="Options">With the scenario, and any settings laid over it.</param>
internal sealed record Trial(string Origin, Panel Panel, BenchOptions Options)
{
    /// <summary>What a source that can be steered is to show. Bars are no pattern that a sink can ask for.</summary>
    public Picture Picture { get; init; } = Picture.Pattern("bars");

    /// <summary>How many pictures such a source is to send.</summary>
    public int Frames { get; init; } = 3;

    public TestAction Action => Options.Scenario.Test?.Action ?? TestAction.None;
}

/// <summary>A source that the suite and the soak can put through trials, perhaps several at once.</summary>
internal interface ISourceUnderTest
{
    string Name { get; }

    /// <summary>What its traces can show.</summary>
    TraceScope Scope { get; }

    /// <summary>What cannot be seen of it, whatever it does.</summary>
    SourceFeatures Unseen => SourceFeatures.None;

    /// <summary>Why not, as it would follow the names of those features.</summary>
    string WhyUnseen(SourceFeatures missing) => "whose pins are not wired";

    /// <summary>The most that its PHY can do, if that is known before it runs.</summary>
    SourceLimits? Limits => null;

    /// <summary>
    /// It obeys a scenario's <c>[source]</c>, and a trial's picture and frames. Others decide for themselves.
    /// </summary>
    bool CanBeSteered => false;

    /// <summary>
    /// Plays a trial. The options' observer gets its whole trace, and their folder, if any, its files.
    /// </summary>
    RunResult Run(Trial trial, CancellationToken cancellation);
}
