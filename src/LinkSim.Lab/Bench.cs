using LinkSim.Formats.Panels;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Conditions;
using LinkSim.Lab.Benches;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Reference;

namespace LinkSim.Lab;

/// <summary>
/// A board that plays a panel, with the reference source connected to it. Calls block until the board has done the
/// work, and each takes any earlier step that is still missing. Use a bench from one thread at a time.
/// </summary>
/// <remarks>Any call throws a <see cref="BoardException"/> if the board fails.</remarks>
public sealed class Bench : IDisposable
{
    private readonly Session session;
    private readonly ReferenceSource source;
    private readonly BenchOptions options;
    private readonly VideoRequest request;

    private Bench(Session session, Panel panel, BenchOptions options, VideoRequest request)
    {
        this.session = session;
        this.options = options;
        this.request = request;
        PanelLink link = options.Scenario.Sink.Link(panel);
        if (request.CheckBoard(Client.Capabilities, link, options.Rate is not null) is { } warning)
        {
            Client.Remark("board.rate", Severity.Warning, warning);
        }

        session.Load(panel);
        Port = new SourcePort(session, panel, options, options.Scenario.Source);
        source = new ReferenceSource(Port, request, session.Saves, options.Seed);
    }

    internal BoardClient Client => session.Client;

    internal SourcePort Port { get; }

    internal TrainedLink? Trained => source.Trained;

    /// <summary>Opens a board and makes it play <paramref name="panel"/>, which is still unpowered.</summary>
    /// <exception cref="InputException">
    /// The panel lacks what the options ask for, or the mode does not fit the link.
    /// </exception>
    public static Bench Open(Panel panel, BenchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(panel);
        BenchOptions given = options ?? new BenchOptions();
        double? suggestedHz = panel.Name == given.Scenario.PanelName ? given.Scenario.RefreshHz : null;
        var request = VideoRequest.For(panel, given.With(given.RefreshHz ?? suggestedHz));
        return Session.Open(panel, given, TraceScope.Reference, session => new Bench(session, panel, given, request));
    }

    /// <summary>Raises VCCS and waits for HPD, unless the panel is on already.</summary>
    public void PowerOn() => Powered(() => true);

    /// <summary>
    /// Reads the capabilities and the EDID and trains the link, falling back if it must. Any video is stopped first.
    /// </summary>
    /// <exception cref="LinkException">No link that fits the mode could be trained.</exception>
    public LinkConfiguration Train() => Powered(source.Train);

    /// <summary>Sends frames, and compares the CRC of each. Video then goes on with the last of them.</summary>
    /// <param name="picture">What to show.</param>
    /// <param name="frames">How many frames.</param>
    /// <param name="cancellation">Ends the call early, without an exception, and leaves the result incomplete.</param>
    /// <returns>The CRC that the sink measured for the last frame, or null if that did not arrive.</returns>
    /// <exception cref="LinkException">The link could not be trained, or AUX failed.</exception>
    public FrameCrc? Send(Picture picture, int frames = 1, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(picture);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(frames);
        return Powered(() =>
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, options.Cancellation);
            FrameCrc? crc = source.Send(picture, frames, either.Token);
            Port.ThrowIfCancelled();
            if (cancellation.IsCancellationRequested)
            {
                Client.Remark(
                    "run.interrupted",
                    Severity.Warning,
                    "The run was interrupted, so only the frames sent until then have been judged."
                );
            }

            return crc;
        });
    }

    /// <summary>Reads DPCD over AUX, with retries.</summary>
    /// <exception cref="LinkException">The sink did not answer properly.</exception>
    public byte[] ReadDpcd(int address, int count = 1)
    {
        AuxMaster.CheckRange(address, count);
        return Powered(() => Port.AuxMaster.Read(address, count));
    }

    /// <summary>Writes DPCD over AUX, with retries. Read-only bits keep their value.</summary>
    /// <exception cref="LinkException">The sink did not answer properly.</exception>
    public void WriteDpcd(int address, params byte[] bytes)
    {
        ArgumentNullException.ThrowIfNull(bytes);
        AuxMaster.CheckRange(address, bytes.Length);
        Powered(() =>
        {
            Port.AuxMaster.Write(address, bytes);
            return true;
        });
    }

    /// <summary>
    /// Powers the panel down, judges all that happened, and completes the output folder. Later calls return the same
    /// result.
    /// </summary>
    /// <exception cref="InputException">The output folder cannot be written.</exception>
    public RunResult Finish() =>
        session.Finish(() =>
        {
            if (source.IsPowered)
            {
                Reported(() =>
                {
                    source.RemarkOnUntakenSteps();
                    source.PowerOff();
                    return true;
                });
            }

            return Port.Video.ReadLastFrame();
        });

    /// <summary>Sends frames and finishes, whether or not the link fails on the way.</summary>
    internal RunResult Run(Picture picture, int frames, CancellationToken cancellation)
    {
        try
        {
            Send(picture, Math.Max(frames, FramesForCondition()), cancellation);
        }
        catch (LinkException)
        {
            // It is in the trace, and so among the findings.
        }

        return Finish();
    }

    /// <summary>Finishes, if that has not been done, and closes the board.</summary>
    public void Dispose() => session.Close(Finish);

    /// <summary>
    /// A pass condition needs the source to stay for the scenario's events, and to come back from its actions.
    /// </summary>
    private int FramesForCondition()
    {
        const int Few = 3;
        const int Varied = 12;
        Scenario scenario = options.Scenario;
        if (scenario.Test is not { } test || (scenario.Sink.Events.Count == 0 && test.Action == TestAction.None))
        {
            return 1;
        }

        int forAction = test.Action == TestAction.VaryRefresh ? Varied : Few;
        return forAction
            + (scenario.Sink.Events.Count == 0 ? 0 : (int)(TestRule.Hold.Seconds * request.Timing.RefreshHz));
    }

    private T Powered<T>(Func<T> step)
    {
        session.RequireOpen(this);
        Port.ThrowIfCancelled();
        return session.Recorded(() =>
            Reported(() =>
            {
                if (!source.IsPowered)
                {
                    source.PowerOn();
                }

                return step();
            })
        );
    }

    /// <summary>Takes a step, and puts the source's failure into the trace before the caller hears of it.</summary>
    private T Reported<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (LinkException e)
        {
            Port.Remark(e.Rule, Severity.Error, e.Message);
            throw;
        }
    }
}
