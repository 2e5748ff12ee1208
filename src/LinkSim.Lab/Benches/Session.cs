using LinkSim.Formats.Pictures;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Judging;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Link;
using LinkSim.Reports;
using LinkSim.Transport;

namespace LinkSim.Lab.Benches;

/// <summary>The last frame that the sink kept, and what it should have been if it was not that.</summary>
internal readonly record struct LastFrame(Frame? Received, Frame? Expected);

/// <summary>
/// The life cycle of every run, whatever its source: open a board, load the panel's tables, record and judge the
/// trace, and finish. Use it from one thread at a time.
/// </summary>
internal sealed class Session : IDisposable
{
    private readonly IBoard board;
    private readonly Judge judge;
    private readonly OutputFolder? output;
    private readonly BenchOptions options;
    private BoardException? failure;
    private bool isDisposed;

    private Session(Panel? panel, BenchOptions options, TraceScope scope)
    {
        this.options = options;
        RuleBook.CheckNames(options.Scenario);
        var header = new TraceHeader(panel, options.Board, options.Scenario.Title)
        {
            Scope = scope,
            Scenario = options.Scenario,
        };
        judge = new Judge(header);
        board = BoardCatalog.Open(
            options.Board,
            options.BoardOptions ?? new BoardOptions(Cancellation: options.Cancellation)
        );
        try
        {
            Client = new BoardClient(board, Trace);
            output = options.OutputFolder is { } path
                ? new OutputFolder(path, header with { Board = board.Name })
                : null;
        }
        catch
        {
            board.Dispose();
            throw;
        }

        Trace.Attach(judge);
        Trace.Attach(options.Scenario.Sink.PlaysOnce ? new FaultRetirer(Client, judge.Facts) : null);
        Trace.Attach(output?.Trace);
        Trace.Attach(options.Logger is { } logger ? new TraceLogger(logger) : null);
        Trace.Attach(options.OnEvent is { } onEvent ? new TracePublisher(onEvent) : null);
        Trace.Attach(options.Observer);
    }

    public BoardClient Client { get; }

    public TraceFanOut Trace { get; } = new();

    /// <summary>Known once a panel has been loaded.</summary>
    public PlayedPanel Played { get; private set; }

    public bool Saves => output is not null;

    /// <summary>The board has failed, so that nothing more can be asked of it.</summary>
    public BoardException? Failure => failure;

    /// <summary>Null until it has finished.</summary>
    public RunResult? Result { get; private set; }

    /// <summary>Opens a session and makes its owner. If that fails, the board is closed again.</summary>
    /// <exception cref="InputException">
    /// The scenario names a rule that there is not, or the folder cannot be made.
    /// </exception>
    public static T Open<T>(Panel? panel, BenchOptions options, TraceScope scope, Func<Session, T> makeOwner)
    {
        var session = new Session(panel, options, scope);
        try
        {
            return makeOwner(session);
        }
        catch
        {
            session.Dispose();
            throw;
        }
    }

    /// <summary>Makes the sink play a panel under the scenario.</summary>
    public void Load(Panel panel)
    {
        if (panel.Warnings.Count > 0)
        {
            Client.Remark("panel.edid", Severity.Warning, string.Join(' ', panel.Warnings));
        }

        SinkTables.Load(Client, panel, options.Scenario, options.Seed);
        StreamShape shape = panel.Segments.Shape;
        Played = new PlayedPanel(
            shape,
            new PanelBuffer(Client, PanelBuffer.RegionOf(Client.Capabilities, panel), shape)
        );
        Trace.Attach(Played.Buffer);
        Trace.Attach(BrightnessRecorder.For(ServedSink.Of(panel, options.Scenario.Sink), Trace));
    }

    /// <exception cref="InvalidOperationException">It has been closed, has finished, or has lost its board.</exception>
    public void RequireOpen(object owner)
    {
        ObjectDisposedException.ThrowIf(isDisposed, owner);
        if (Result is not null || failure is not null)
        {
            throw new InvalidOperationException(
                failure is null ? "The bench has finished; open another." : "The board has failed; open another bench."
            );
        }
    }

    /// <summary>Takes a step. A failure of the board goes into the trace before the caller hears of it.</summary>
    public T Recorded<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (BoardException e) when (failure is null)
        {
            failure = e;
            Client.Remark("board.failed", Severity.Error, e.Message);
            throw;
        }
    }

    public void Recorded(Action step) =>
        Recorded(() =>
        {
            step();
            return true;
        });

    /// <summary>Ends the trace. What the board does from now on is no part of the run.</summary>
    public void End()
    {
        Trace.Add(new EndEvent(Client.Now));
        Trace.DetachAll();
    }

    /// <summary>Judges the trace, and completes the output folder. Later calls return the same result.</summary>
    /// <param name="lastSteps">Taken first, unless the board has failed.</param>
    public RunResult Finish(Func<LastFrame> lastSteps)
    {
        if (Result is not null)
        {
            return Result;
        }

        ObjectDisposedException.ThrowIf(isDisposed, this);
        LastFrame frame = failure is null ? Recorded(lastSteps) : default;
        End();
        RunResult result = judge.Result(board.Name);
        output?.Save(result, frame.Received, frame.Expected);
        return Result = result;
    }

    /// <summary>Finishes, if that has not been done, takes any parting step, and closes the board.</summary>
    public void Close(Func<RunResult> finish, Action? parting = null)
    {
        if (isDisposed)
        {
            return;
        }

        // If the board fails during the first try, the second saves what there is.
        Quietly(() => finish());
        Quietly(() => finish());
        if (parting is not null && failure is null)
        {
            Quietly(parting);
        }

        Dispose();
    }

    public void Dispose()
    {
        if (!isDisposed)
        {
            isDisposed = true;
            output?.Dispose();
            board.Dispose();
        }
    }

    private static void Quietly(Action step)
    {
        try
        {
            step();
        }
        catch (LinkSimException)
        {
            // Whoever wants to hear of it calls Finish. Here it would hide the exception that is unwinding.
        }
    }
}
