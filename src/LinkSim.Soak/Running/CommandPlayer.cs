using System.Globalization;
using System.IO.Compression;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Reports;
using LinkSim.Reports.Folders;
using LinkSim.Soak.Plans;

namespace LinkSim.Soak.Running;

/// <summary>
/// Plays iterations to a GPU or a linked driver, as <c>linksim test</c> does. Such a source decides for itself what to
/// send, so of an iteration's <c>source</c> keys it gets only the action that they amount to.
/// </summary>
/// <param name="source">The source.</param>
/// <param name="board">The board.</param>
/// <param name="arguments">What makes <c>linksim test</c> drive the same source.</param>
internal sealed class CommandPlayer(ISourceUnderTest source, BenchOptions board, IReadOnlyList<string> arguments)
    : IPlayer
{
    private const string Plain = "video.time-stamps";

    private static readonly SourceAction[] Actions =
    [
        new(Schedule.PowerCycles, "edp.power-cycle"),
        new(Schedule.Sleep, "video.sleep-and-wake"),
        new(Schedule.Switch, "video.switch-refresh"),
    ];

    public bool Repeats => false;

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

    // The folder is thrown away, so nothing that is done there needs remembering.
    public Played Play(Iteration iteration, CancellationToken cancellation) =>
        new OutputChanges().Around(() => PlayInFolder(iteration, cancellation));

    public string Replay(Iteration iteration) =>
        ShellWords.Line([
            "linksim",
            "test",
            "--scenario",
            ScenarioOf(iteration),
            "--panel",
            iteration.Panel.Origin,
            "--seed",
            iteration.Seed.ToString(CultureInfo.InvariantCulture),
            .. Outside(iteration).Settings.SelectMany(setting => new[] { "--set", setting }),
            .. arguments,
        ]);

    private Played PlayInFolder(Iteration iteration, CancellationToken cancellation)
    {
        string name = ScenarioOf(iteration);
        BenchOptions options = Outside(iteration).Options(board, iteration.Condition?.Scenario ?? Scenario.Load(name));
        DirectoryInfo folder = ReportFolder.CreateTemporary();
        try
        {
            RunResult result = source.Run(
                new SuiteCase(name, name, options.Scenario),
                iteration.Panel.Panel,
                options.With(folder: folder.FullName),
                cancellation
            );

            // Ctrl-C reaches the command too, and must not count against it.
            cancellation.ThrowIfCancellationRequested();
            var tally = new LinkTally(iteration.Panel.Panel);
            using (var reader = new TraceReader(OutputFolder.TraceAt(folder.FullName)))
            {
                reader.Replay(tally);
            }

            return new Played(
                result,
                tally,
                result.Passed
                    ? null
                    : new ReportFolder(folder.FullName).Guard(() => Packed(OutputFolder.TraceAt(folder.FullName)))
            );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static bool IsOfSource(Ingredient ingredient) => SourceReader.IsOfReferenceSource(ingredient.Key);

    private static Iteration Outside(Iteration iteration) =>
        iteration with
        {
            Ingredients = [.. iteration.Ingredients.Where(each => !IsOfSource(each))],
        };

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

    private string ScenarioOf(Iteration iteration) =>
        iteration.Condition?.Origin ?? ActionOf(iteration)?.Scenario ?? Plain;

    /// <summary>The first of its actions that can be seen of this source.</summary>
    private SourceAction? ActionOf(Iteration iteration) =>
        Actions
            .Where(action => iteration.Ingredients.Any(each => each.Key == action.Key))
            .FirstOrDefault(action =>
                (Scenario.Load(action.Scenario).Test?.Needs & source.Unseen) == SourceFeatures.None
            );

    private sealed record SourceAction(string Key, string Scenario);
}
