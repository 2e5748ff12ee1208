using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Judging;
using LinkSim.Lab.Boards;
using LinkSim.Reports;
using LinkSim.Transport;

namespace LinkSim.Lab.Benches;

/// <summary>An open board whose trace is being judged and, if asked for, logged and saved.</summary>
internal sealed class Session : IDisposable
{
    private readonly IBoard board;
    private readonly Judge judge;
    private readonly OutputFolder? output;

    /// <exception cref="InputException">The scenario names a rule that there is not, or the output folder cannot be made.</exception>
    public Session(Panel? panel, BenchOptions options, TraceScope scope)
    {
        RuleBook.CheckNames(options.Scenario);
        var header = new TraceHeader(panel, options.Board, options.Scenario.Title)
        {
            Scope = scope,
            Scenario = options.Scenario,
        };
        judge = new Judge(header);
        board = BoardCatalog.Open(options.Board, options.BoardOptions);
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
        Trace.Attach(options.Observer);
    }

    public BoardClient Client { get; }

    public TraceFanOut Trace { get; } = new();

    public bool Saves => output is not null;

    /// <summary>Ends the trace. What the board does from now on is no part of the run.</summary>
    public void End()
    {
        Trace.Add(new EndEvent(Client.Now));
        Trace.DetachAll();
    }

    /// <summary>Judges the trace, and completes the output folder.</summary>
    public RunResult Finish(Frame? frame, Frame? expected = null)
    {
        End();
        RunResult result = judge.Result(board.Name);
        output?.Save(result, frame, expected);
        return result;
    }

    public void Dispose()
    {
        output?.Dispose();
        board.Dispose();
    }
}
