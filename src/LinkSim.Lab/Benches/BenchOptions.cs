using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using Microsoft.Extensions.Logging;

namespace LinkSim.Lab;

/// <summary>
/// How to set up a bench. The mode and the link are for the reference source, and null follows the panel.
/// </summary>
public sealed class BenchOptions
{
    /// <summary>As for <c>--board</c>. The default is <c>sim</c>.</summary>
    public string Board { get; init; } = BoardCatalog.DefaultName;

    /// <summary>Chooses one of the panel's modes.</summary>
    public double? RefreshHz { get; init; }

    /// <summary>The most lanes to use.</summary>
    public int? Lanes { get; init; }

    /// <summary>The highest rate to use.</summary>
    public LinkRate? Rate { get; init; }

    /// <summary>Bits per colour: 6, 8 or 10.</summary>
    public int? Bpc { get; init; }

    /// <summary>How the channel, the sink and the source depart from the ideal.</summary>
    public Scenario Scenario { get; init; } = Scenario.Ideal;

    /// <summary>Decides whatever the scenario leaves to chance.</summary>
    public long Seed { get; init; }

    /// <summary>A folder for the result, the trace and the last frame, as for <c>--out</c>.</summary>
    public string? OutputFolder { get; init; }

    /// <summary>
    /// Gets the source's steps as information, and AUX traffic and changes of state as debug messages.
    /// </summary>
    public ILogger? Logger { get; init; }

    /// <summary>Gets each event of the trace, on the caller's thread. It must not call the bench.</summary>
    public Action<TraceEvent>? OnEvent { get; init; }

    /// <summary>
    /// Makes the bench's calls throw an <see cref="OperationCanceledException"/>, and leaves the result incomplete.
    /// Finishing still works.
    /// </summary>
    public CancellationToken Cancellation { get; init; }

    internal ITraceSink? Observer { get; init; }

    internal BoardOptions? BoardOptions { get; init; }

    /// <summary>
    /// The same for one of many runs, which logs nothing, and saves nothing unless it is given a folder.
    /// </summary>
    internal BenchOptions With(
        double? refreshHz = null,
        int? lanes = null,
        LinkRate? rate = null,
        int? bpc = null,
        Scenario? scenario = null,
        long? seed = null,
        string? folder = null,
        ITraceSink? observer = null
    ) =>
        new()
        {
            Board = Board,
            BoardOptions = BoardOptions,
            RefreshHz = refreshHz ?? RefreshHz,
            Lanes = lanes ?? Lanes,
            Rate = rate ?? Rate,
            Bpc = bpc ?? Bpc,
            Scenario = scenario ?? Scenario,
            Seed = seed ?? Seed,
            OutputFolder = folder,
            Observer = observer,
            Cancellation = Cancellation,
        };

    /// <summary>The same for a source that chooses its own link and mode, under another scenario.</summary>
    internal BenchOptions Playing(Scenario scenario) =>
        new()
        {
            Board = Board,
            Scenario = scenario,
            Seed = Seed,
            OutputFolder = OutputFolder,
            Logger = Logger,
            OnEvent = OnEvent,
            Cancellation = Cancellation,
        };
}
