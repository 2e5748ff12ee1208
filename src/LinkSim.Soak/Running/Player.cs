using System.IO.Compression;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Sources;
using LinkSim.Soak.Plans;

namespace LinkSim.Soak.Running;

/// <param name="Result">The verdict.</param>
/// <param name="Tally">What was counted.</param>
/// <param name="Trace">trace.jsonl, gzipped, unless the iteration passed.</param>
internal sealed record Played(RunResult Result, LinkTally Tally, byte[]? Trace);

/// <summary>Plays iterations to a source. Their traces stay in memory, so that one that passes costs no disk.</summary>
/// <param name="source">The source.</param>
/// <param name="board">The board.</param>
/// <param name="sourceArguments">What makes <c>linksim test</c> drive the same source, if it cannot be steered.</param>
internal sealed class Player(ISourceUnderTest source, BenchOptions board, IReadOnlyList<string> sourceArguments)
{
    private readonly BoardTraits traits = BoardCatalog.TraitsOf(board.Board);
    private readonly OutsideIterations? outside = source.CanBeSteered ? null : new(source.Unseen);

    /// <summary>The same iteration always ends the same way, and quickly, so a failure can be shrunk.</summary>
    public bool Repeats => source.CanBeSteered && traits.Repeats;

    /// <summary>An iteration as it was drawn, made into what this source can be given.</summary>
    public Iteration Prepare(Iteration drawn) => outside?.Prepare(drawn) ?? Schedule.Lengthen(drawn);

    /// <exception cref="BoardException">The board failed, which says nothing about the link.</exception>
    /// <exception cref="InputException">The iteration cannot be played.</exception>
    public Played Play(Iteration iteration, CancellationToken cancellation)
    {
        Trial trial = outside?.TrialOf(iteration, board)
            ?? new Trial("", iteration.Panel.Panel, iteration.Options(board));
        Scenario scenario = trial.Options.Scenario;
        var header = new TraceHeader(trial.Panel, traits.Name, scenario.Title)
        {
            Scope = source.Scope,
            Scenario = scenario,
        };
        var packed = new MemoryStream();
        var tally = new LinkTally(trial.Panel);
        RunResult result;
        using (var trace = new TraceWriter(new GZipStream(packed, CompressionLevel.Fastest), header))
        {
            var sinks = new TraceFanOut();
            sinks.Attach(trace);
            sinks.Attach(tally);
            trial = trial with
            {
                Options = trial.Options.With(observer: sinks),
                Picture = Picture.Pattern(iteration.Pattern, iteration.Seed),
                Frames = iteration.Frames,
            };
            result = source.Run(trial, cancellation);
        }

        cancellation.ThrowIfCancellationRequested();
        return new Played(result, tally, result.Passed ? null : packed.ToArray());
    }

    /// <summary>The command line that plays it again.</summary>
    public string Replay(Iteration iteration)
    {
        string[] onBoard = Repeats ? [] : ["--board", board.Board];
        return ShellWords.Line([
            "linksim",
            .. outside?.TestArguments(iteration) ?? iteration.RunArguments,
            .. onBoard,
            .. sourceArguments,
        ]);
    }
}
