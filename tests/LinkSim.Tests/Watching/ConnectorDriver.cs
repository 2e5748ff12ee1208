using System.Runtime.ExceptionServices;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Tests.Watching;

/// <summary>
/// Lets plain sequential code drive a board's connector. The code has a thread of its own, but takes turns with the
/// board, so a run is always the same. When it returns, the pins and the link stay as they are.
/// </summary>
internal abstract class ConnectorDriver : IOutsideSource, IDisposable
{
    private const int ReplyTimeout = 400,
        LongestReply = 17;

    private readonly SemaphoreSlim driversTurn = new(0),
        boardsTurn = new(0);
    private Thread thread;
    private ExceptionDispatchInfo failure;
    private Func<bool> awaited = () => true;
    private BoardTime deadline,
        pwmEdge = BoardTime.Never,
        pwmHalf;
    private byte[] request,
        reply;
    private bool disposed,
        pwmIsHigh;
    private BoardTime? hpdFell;

    public BoardTime Now { get; private set; }

    public bool Hpd { get; private set; }

    /// <summary>Whether <see cref="Run"/> has returned.</summary>
    public bool IsDone { get; private set; }

    /// <summary>The AUX requests that had no reply.</summary>
    public int Unanswered { get; private set; }

    protected Pins Pins { get; set; }

    protected ICodeSource Link { get; set; }

    /// <summary>The length of a pulse on HPD that has ended, until the code clears it.</summary>
    protected BoardTime? HpdPulse { get; set; }

    public ConnectorDrive React(in ConnectorSense sense)
    {
        (hpdFell, HpdPulse) =
            Hpd == sense.Hpd ? (hpdFell, HpdPulse)
            : sense.Hpd ? (null, sense.Now - hpdFell)
            : (sense.Now, HpdPulse);
        (Now, Hpd, reply) = (sense.Now, sense.Hpd, sense.Reply ?? reply);
        if (!IsDone && (Now >= deadline || awaited()))
        {
            if (thread is null)
            {
                thread = new Thread(RunToEnd) { IsBackground = true };
                thread.Start();
            }

            driversTurn.Release();
            boardsTurn.Wait();
            failure?.Throw();
        }

        if (Now >= pwmEdge)
        {
            (pwmIsHigh, pwmEdge) = (!pwmIsHigh, pwmEdge + pwmHalf);
        }

        var drive = new ConnectorDrive(
            Pins | (pwmIsHigh ? Pins.LedPwm : 0),
            Link,
            request,
            BoardTime.Min(deadline, pwmEdge)
        );
        request = null;
        return drive;
    }

    /// <summary>Call it once the board is closed.</summary>
    public void Dispose()
    {
        disposed = true;
        driversTurn.Release();
        thread?.Join();
        driversTurn.Dispose();
        boardsTurn.Dispose();
    }

    protected abstract void Run();

    protected void Delay(double microseconds) => WaitFor(() => false, microseconds);

    /// <summary>Returns whether the condition came to hold in time.</summary>
    protected bool WaitFor(Func<bool> condition, double microseconds)
    {
        (awaited, deadline) = (
            condition,
            double.IsInfinity(microseconds) ? BoardTime.Never : Now + BoardTime.FromMilliseconds(microseconds / 1000)
        );
        if (Now < deadline && !condition())
        {
            boardsTurn.Release();
            driversTurn.Wait();
            ObjectDisposedException.ThrowIf(disposed, this);
        }

        return condition();
    }

    /// <summary>One request on the wire. Returns the reply, or null if none came.</summary>
    protected byte[] Transfer(byte[] bytes)
    {
        Delay(10);
        (request, reply) = (bytes, null);
        WaitFor(
            () => reply is not null,
            (AuxRequest.Duration(bytes.Length) + AuxRequest.Duration(LongestReply)).Microseconds + ReplyTimeout
        );
        Unanswered += reply is null ? 1 : 0;
        return reply;
    }

    /// <summary>At half duty. Null stops it.</summary>
    protected void Pwm(double? hertz) =>
        (pwmIsHigh, pwmEdge, pwmHalf) = hertz is { } rate
            ? (false, Now, BoardTime.FromMilliseconds(500 / rate))
            : (false, BoardTime.Never, default);

    private void RunToEnd()
    {
        driversTurn.Wait();
        try
        {
            Run();
        }
        catch (Exception e)
        {
            failure = ExceptionDispatchInfo.Capture(e);
        }

        (IsDone, deadline) = (true, BoardTime.Never);
        boardsTurn.Release();
    }
}
