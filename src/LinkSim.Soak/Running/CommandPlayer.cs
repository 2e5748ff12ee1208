using System.Globalization;
using System.IO.Compression;
using LinkSim.Lab;
using LinkSim.Lab.Reports;
using LinkSim.Lab.Results;
using LinkSim.Lab.Suite;
using LinkSim.Lab.Traces;
using LinkSim.Soak.Plans;

namespace LinkSim.Soak.Running;

/// <summary>
/// Plays iterations to a GPU or a linked driver, as <c>linksim test</c> does. Such a source decides for itself what to
/// send, so of an iteration's <c>source</c> keys it gets only the action that they amount to.
/// </summary>
/// <param name="source">The source.</param>
/// <param name="board">The board.</param>
/// <param name="arguments">What makes <c>linksim test</c> drive the same source.</param>
internal sealed class CommandPlayer(ISourceUnderTest source, BenchOptions board, IReadOnlyList<string> arguments) : IPlayer
{
    private const string Plain = "video.time-stamps";

    private static readonly (string Key, string Scenario)[] Actions =
        [("source.power_cycles", "edp.power-cycle"), ("source.sleep_after", "video.sleep-and-wake"), ("source.switch_to", "video.switch-refresh")];

    public bool Repeats => false;

    public Played Play(Iteration iteration, CancellationToken cancellation)
    {
        string name = ScenarioOf(iteration);
        BenchOptions options = Outside(iteration).Options(board, Scenario.Load(name));
        DirectoryInfo folder = ReportFolder.CreateTemporary();
        try
        {
            RunResult result = source.Run(new SuiteCase(name, name, options.Scenario), iteration.Panel.Panel, options.With(folder: folder.FullName), cancellation);

            // Ctrl-C reaches the command too, and must not count against it.
            cancellation.ThrowIfCancellationRequested();
            var tally = new LinkTally(iteration.Panel.Panel);
            using (var reader = new TraceReader(OutputFolder.TraceAt(folder.FullName)))
            {
                reader.Replay(tally);
            }

            return new Played(result, tally, result.Passed ? null : new ReportFolder(folder.FullName).Guard(() => Packed(OutputFolder.TraceAt(folder.FullName))));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public string Replay(Iteration iteration) => ShellWords.Line([
        "linksim", "test", "--scenario", ScenarioOf(iteration), "--panel", iteration.Panel.Origin, "--seed", iteration.Seed.ToString(CultureInfo.InvariantCulture),
        .. Outside(iteration).Settings.SelectMany(setting => new[] { "--set", setting }), .. arguments,
    ]);

    private static Iteration Outside(Iteration iteration) => iteration with { Ingredients = [.. iteration.Ingredients.Where(each => !each.Key.StartsWith("source.", StringComparison.Ordinal))] };

    private static byte[] Packed(string path)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        using (FileStream trace = File.OpenRead(path))
        {
            trace.CopyTo(gzip);
        }

        return packed.ToArray();
    }

    private string ScenarioOf(Iteration iteration) => Actions.Where(action => iteration.Ingredients.Any(each => each.Key == action.Key)).Select(action => action.Scenario)
        .FirstOrDefault(name => (Scenario.Load(name).Test?.Needs & source.Unseen) == SourceFeatures.None, Plain);
}
