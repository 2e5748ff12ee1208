using LinkSim.Lab.Boards;
using LinkSim.Lab.Pictures;
using LinkSim.Lab.Results;
using LinkSim.Lab.Rules;
using LinkSim.Lab.Traces;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab;

/// <summary>An open board whose trace is being judged and, if asked for, logged and saved.</summary>
internal sealed class Session : IDisposable
{
    private readonly IBoard board;
    private readonly Judge judge;
    private readonly OutputFolder? output;

    public Session(Panel? panel, BenchOptions options)
    {
        Scenario? test = panel is not null && options.Scenario.Test is not null ? options.Scenario : null;
        judge = new Judge(panel, test);
        board = BoardCatalog.Open(options.Board, options.BoardOptions);
        try
        {
            Client = new BoardClient(board, Trace);
            output = options.OutputFolder is { } path ? new OutputFolder(path, new TraceHeader(panel, board.Name, options.Scenario.Title) { Test = test }) : null;
        }
        catch
        {
            board.Dispose();
            throw;
        }

        Trace.Attach(judge);
        Trace.Attach(output?.Trace);
        Trace.Attach(options.Logger is { } logger ? new TraceLogger(logger) : null);
        Trace.Attach(options.Observer);
    }

    public BoardClient Client { get; }

    public TraceFanOut Trace { get; } = new();

    public bool Saves => output is not null;

    /// <summary>Judges the trace, and completes the output folder.</summary>
    public RunResult Finish(Frame? frame, Frame? expected = null)
    {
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
