using LinkSim.Formats.Traces;
using LinkSim.Lab.Benches;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Watching;

/// <summary>
/// A board that plays a panel for whatever source is on its connector. Use it from one thread at a time.
/// </summary>
/// <remarks>Any call but <see cref="Dispose"/> throws a <see cref="BoardException"/> if the board fails.</remarks>
internal sealed class Watcher : IDisposable
{
    private static readonly BoardTime StepTime = BoardTime.FromMilliseconds(2),
        SampleInterval = BoardTime.FromMilliseconds(1000),
        Settling = BoardTime.FromMicroseconds(20);

    private readonly Session session;
    private readonly FrameKeeper frames;
    private readonly LaneAdviser adviser;
    private BoardTime sampledAt;

    private Watcher(Session session, Panel panel, Picture? expected, LaneAdviser adviser)
    {
        this.session = session;
        this.adviser = adviser;
        frames = new FrameKeeper(session, panel, expected);
    }

    public BoardClient Client => session.Client;

    public BoardTime Now => Client.Now;

    /// <summary>The whole frames received so far.</summary>
    public long Frames => frames.Frames;

    /// <summary>Those of them that were the picture expected.</summary>
    public long Matches => frames.Matches;

    /// <param name="panel">The panel to play.</param>
    /// <param name="options">
    /// The board, the scenario and the output folder. What concerns the reference source is not used.
    /// </param>
    /// <param name="wired">The pins that the source drives. With none, the board powers the sink.</param>
    /// <param name="expected">The picture that the source should show, if that is known.</param>
    /// <param name="lanes">Corrects the order and polarity of the connector's lanes.</param>
    public static Watcher Open(
        Panel panel,
        BenchOptions options,
        Pins wired,
        Picture? expected,
        ConnectorWiring lanes = default
    ) => Session.Open(panel, options, TraceScope.Connector, session =>
        {
            var watcher = new Watcher(session, panel, expected, new LaneAdviser(panel, options.Scenario, lanes));
            watcher.Attach(panel, options, wired, lanes);
            return watcher;
        });

    /// <summary>Whether the board is one within this process, and nothing will be plugged into it.</summary>
    public static bool HasNoSource(BenchOptions options) =>
        !BoardCatalog.TraitsOf(options.Board).IsPhysical && options.BoardOptions?.Plug is null;

    /// <summary>Lets 2 ms of board time pass, or <paramref name="most"/> if that is less.</summary>
    public void Step(BoardTime? most = null) =>
        session.Recorded(() =>
        {
            Client.Wait(BoardTime.Min(StepTime, most ?? StepTime));
            if (Now - sampledAt >= SampleInterval)
            {
                sampledAt = Now;
                Client.Sample();
            }
        });

    /// <summary>
    /// Judges all that happened, and completes the output folder. The panel stays plugged in. Later calls return the
    /// same result.
    /// </summary>
    /// <exception cref="InputException">The output folder cannot be written.</exception>
    public RunResult Finish() =>
        session.Finish(() =>
        {
            if (adviser.Advice(Client.Sample()) is { } advice)
            {
                Client.Remark("board.lanes", Severity.Warning, advice);
            }

            return frames.ReadLast();
        });

    /// <summary>Finishes, if that has not been done, and drops HPD, so that the source sees an unplug.</summary>
    public void Dispose() => session.Close(Finish, Unplug);

    private void Attach(Panel panel, BenchOptions options, Pins wired, ConnectorWiring lanes)
    {
        session.Trace.Attach(adviser);
        session.Trace.Attach(frames);
        Client.Record(new OutsideSourceEvent(Now, OnConnector: true, wired, lanes));
        WarnOfLimits(panel, options.Scenario);
        session.Load(panel);
        Client.Write(Register.ConnectorWiring, lanes.Value);
        frames.Start(session.Saves);
        Client.Wait(Settling);
        if (Client.Board.Connector is { } connector)
        {
            options.BoardOptions?.Plug?.Invoke(connector);
        }

        Client.Record(new AttachEvent(Now, Done: false));
        Client.Write(
            Register.SinkOptions,
            (uint)(
                SinkTables.OptionsOf(panel)
                | SinkOptions.ConnectorLink
                | SinkOptions.ConnectorAux
                | (wired == Pins.None ? 0 : SinkOptions.ConnectorPins)
            )
        );
        Client.Write(Register.Pins, (uint)(wired == Pins.None ? WiredPins.Vccs : Pins.None));
        Client.Wait(Settling);
        Client.Record(new AttachEvent(Now, Done: true));
    }

    private void WarnOfLimits(Panel panel, Scenario scenario)
    {
        if (scenario.Sink.Link(panel).MaxRate is var top && !Client.Capabilities.Supports(top))
        {
            Client.Remark(
                "board.rate",
                Severity.Warning,
                $"The panel offers {top}, at which the board cannot run, so a source that tries it must fall back."
            );
        }

        if (scenario.Channel.Wiring != 0)
        {
            Client.Remark(
                "board.wiring",
                Severity.Warning,
                "The scenario swaps, cuts, inverts or delays lanes, "
                    + "which the board cannot do to those of its connector."
            );
        }
    }

    private void Unplug()
    {
        Client.Write(Register.SinkOptions, (uint)SinkOptions.None);
        Client.Write(Register.Pins, (uint)Pins.None);
        Client.Wait(Settling);
    }
}
