using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Benches;

namespace LinkSim.Lab;

/// <summary>
/// A board that plays a panel for a source of your own. Your code does all that a source does, through
/// <see cref="Port"/>, and the same rules judge it as any other. Use a bench from one thread at a time.
/// </summary>
public sealed class ManualBench : IDisposable
{
    private readonly Session session;

    private ManualBench(Session session, Panel panel, BenchOptions options)
    {
        this.session = session;
        session.Client.Record(new OutsideSourceEvent(session.Client.Now, OnConnector: false, WiredPins.All));
        session.Load(panel);
        Port = new SourcePort(session, panel, options, new SourceSettings()) { OnOutOfTime = () => Finish() };

        // A note reaches the disk at once, which shows that the driver got this far.
        Port.Note("The driver has opened the panel");
    }

    /// <summary>The pins, AUX and the main link.</summary>
    public SourcePort Port { get; }

    /// <summary>Why the board can no longer be used, if it cannot.</summary>
    internal BoardException? Failure => session.Failure;

    /// <summary>Opens a board and makes it play <paramref name="panel"/>, which is still unpowered.</summary>
    /// <exception cref="InputException">The board or the output folder cannot be used.</exception>
    /// <exception cref="BoardException">The board does not answer.</exception>
    public static ManualBench Open(Panel panel, BenchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(panel);
        return Open(panel, options ?? new BenchOptions(), TraceScope.Driver);
    }

    /// <summary>
    /// Judges all that happened, and completes the output folder. It powers nothing down, since that is the source's
    /// to do. Later calls return the same result.
    /// </summary>
    /// <exception cref="InputException">The output folder cannot be written.</exception>
    public RunResult Finish() =>
        session.Finish(() =>
        {
            Port.Sample();

            // Video may still be running, and goes on while its last frame is fetched.
            session.End();
            Port.Video.StopKeeping();
            return Port.Video.ReadLastFrame();
        });

    /// <summary>Finishes, if that has not been done, and closes the board.</summary>
    public void Dispose() => session.Close(Finish);

    internal static ManualBench Open(Panel panel, BenchOptions options, TraceScope scope) =>
        Session.Open(panel, options, scope, session => new ManualBench(session, panel, options));

    /// <summary>For a source that uses the port's inner parts: a failure of the board goes into the trace.</summary>
    internal T Recorded<T>(Func<T> steps) => session.Recorded(steps);
}
