using System.IO.Compression;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Soak.Plans;

namespace LinkSim.Soak.Running;

/// <summary>Plays iterations with the reference source. Their traces stay in memory, so that one that passes costs no disk.</summary>
internal sealed class ReferencePlayer(BenchOptions board) : IPlayer
{
    public bool Repeats => BoardCatalog.Parse(board.Board).Kind == "sim";

    public Iteration Prepare(Iteration drawn) => Schedule.Lengthen(drawn);

    public Played Play(Iteration iteration, CancellationToken cancellation)
    {
        BenchOptions options = iteration.Options(board);
        var (packed, tally, sinks) = (new MemoryStream(), new LinkTally(iteration.Panel.Panel), new TraceFanOut());
        string kind = BoardCatalog.Parse(board.Board).Kind;
        var header = new TraceHeader(iteration.Panel.Panel, kind, options.Scenario.Title)
        {
            Scenario = options.Scenario,
        };
        RunResult result;
        using (var trace = new TraceWriter(new GZipStream(packed, CompressionLevel.Fastest), header))
        {
            sinks.Attach(trace);
            sinks.Attach(tally);
            using var bench = Bench.Open(iteration.Panel.Panel, options.With(observer: sinks));
            result = bench.Run(Picture.Pattern(iteration.Pattern, iteration.Seed), iteration.Frames, cancellation);
        }

        cancellation.ThrowIfCancellationRequested();
        return new Played(result, tally, result.Passed ? null : packed.ToArray());
    }

    public string Replay(Iteration iteration) =>
        ShellWords.Line([
            "linksim",
            .. iteration.RunArguments,
            .. Repeats ? Array.Empty<string>() : ["--board", board.Board],
        ]);
}
