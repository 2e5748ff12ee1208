using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Conditions;
using LinkSim.Lab.Benches;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Reference;
using LinkSim.Protocol.AuxChannel;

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
    private readonly Scenario scenario;
    private readonly VideoRequest request;
    private RunResult? result;
    private bool disposed,
        boardFailed;

    private Bench(Panel panel, BenchOptions options)
    {
        scenario = options.Scenario;
        double? refreshHz = options.RefreshHz ?? (panel.Name == scenario.PanelName ? scenario.RefreshHz : null);
        request = VideoRequest.For(panel, options.With(refreshHz));
        session = new Session(panel, options, TraceScope.Reference);
        try
        {
            if (
                request.CheckBoard(Client.Capabilities, options.Scenario.Sink.Link(panel), options.Rate is not null) is
                { } warning
            )
            {
                Client.Remark("board.rate", Severity.Warning, warning);
            }

            if (panel.Warnings.Count > 0)
            {
                Client.Remark("panel.edid", Severity.Warning, string.Join(' ', panel.Warnings));
            }

            SinkTables.Load(Client, panel, options.Scenario, options.Seed);
        }
        catch
        {
            session.Dispose();
            throw;
        }

        source = new ReferenceSource(Client, panel, request, options.Scenario.Source, session.Saves);
    }

    internal BoardClient Client => session.Client;

    internal TrainedLink? Trained => source.Trained;

    /// <summary>Opens a board and makes it play <paramref name="panel"/>, which is still unpowered.</summary>
    /// <exception cref="InputException">The panel lacks what the options ask for, or the mode does not fit the link.</exception>
    public static Bench Open(Panel panel, BenchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(panel);
        return new Bench(panel, options ?? new BenchOptions());
    }

    /// <summary>Raises VCCS and waits for HPD, unless the panel is on already.</summary>
    public void PowerOn() => Powered(() => true);

    /// <summary>Reads the capabilities and the EDID and trains the link, falling back if it must. Any video is stopped first.</summary>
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
            FrameCrc? crc = source.Send(picture, frames, cancellation);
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
        CheckRange(address, count);
        return Powered(() => source.Aux.Read(address, count));
    }

    /// <summary>Writes DPCD over AUX, with retries. Read-only bits keep their value.</summary>
    /// <exception cref="LinkException">The sink did not answer properly.</exception>
    public void WriteDpcd(int address, params byte[] bytes)
    {
        ArgumentNullException.ThrowIfNull(bytes);
        CheckRange(address, bytes.Length);
        Powered(() =>
        {
            source.Aux.Write(address, bytes);
            return true;
        });
    }

    /// <summary>Powers the panel down, judges all that happened, and completes the output folder. Later calls return the same result.</summary>
    /// <exception cref="InputException">The output folder cannot be written.</exception>
    public RunResult Finish()
    {
        ObjectDisposedException.ThrowIf(disposed && result is null, this);
        if (result is null && source.IsPowered && !boardFailed)
        {
            Powered(() =>
            {
                source.RemarkOnUntakenSteps();
                source.PowerOff();
                return true;
            });
        }

        var (frame, expected) = result is null && !boardFailed ? Recorded(source.ReadLastFrame) : default;
        return result ??= session.Finish(frame, expected);
    }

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
    public void Dispose()
    {
        if (disposed)
        {
            return;
        }

        // If the board fails during the first try, the second saves what there is.
        for (int tries = 0; tries < 2 && result is null; tries++)
        {
            try
            {
                Finish();
            }
            catch (LinkSimException)
            {
                // Whoever wants to hear of it calls Finish. Here it would hide the exception that is unwinding.
            }
        }

        disposed = true;
        session.Dispose();
    }

    private static void CheckRange(int address, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)address, (uint)AuxRequest.MaxAddress);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, AuxRequest.MaxAddress + 1 - address);
    }

    /// <summary>A pass condition needs the source to stay for the scenario's events, and to come back from its actions.</summary>
    private int FramesForCondition()
    {
        const int Few = 3;
        if (scenario.Test is not { } test || (scenario.Sink.Events.Count == 0 && test.Action == TestAction.None))
        {
            return 1;
        }

        return Few + (scenario.Sink.Events.Count == 0 ? 0 : (int)(TestRule.Hold.Seconds * request.Timing.RefreshHz));
    }

    private T Powered<T>(Func<T> step)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (result is not null || boardFailed)
        {
            throw new InvalidOperationException(
                boardFailed ? "The board has failed; open another bench." : "The bench has finished; open another."
            );
        }

        return Recorded(() =>
        {
            if (!source.IsPowered)
            {
                source.PowerOn();
            }

            return step();
        });
    }

    /// <summary>Takes a step, and puts its failure into the trace before the caller hears of it.</summary>
    private T Recorded<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (LinkException e)
        {
            Client.Remark(e.Rule, Severity.Error, e.Message);
            throw;
        }
        catch (BoardException e)
        {
            boardFailed = true;
            Client.Remark("board.failed", Severity.Error, e.Message);
            throw;
        }
    }
}
