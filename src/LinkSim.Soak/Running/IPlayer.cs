using LinkSim.Lab;
using LinkSim.Soak.Plans;

namespace LinkSim.Soak.Running;

/// <param name="Result">The verdict.</param>
/// <param name="Tally">What was counted.</param>
/// <param name="Trace">trace.jsonl, gzipped, if the iteration failed.</param>
internal sealed record Played(RunResult Result, LinkTally Tally, byte[]? Trace);

/// <summary>Plays iterations to one kind of source.</summary>
internal interface IPlayer
{
    /// <summary>The same iteration always ends the same way, and quickly, so a failure can be shrunk.</summary>
    bool Repeats { get; }

    /// <summary>An iteration as it was drawn, made into what this source can be given.</summary>
    Iteration Prepare(Iteration drawn);

    /// <exception cref="BoardException">The board failed, which says nothing about the link.</exception>
    /// <exception cref="InputException">The iteration cannot be played.</exception>
    Played Play(Iteration iteration, CancellationToken cancellation);

    /// <summary>The command line that plays it again.</summary>
    string Replay(Iteration iteration);
}
