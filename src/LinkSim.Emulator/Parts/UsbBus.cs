using System.Buffers;
using System.IO.Pipelines;
using LinkSim.Protocol;
using LinkSim.Transport;
using LinkSim.Transport.Threading;

namespace LinkSim.Emulator.Parts;

/// <summary>
/// A USB connection of limited speed in front of the board: the host's bytes arrive a packet at a time, as board time
/// passes. For that to be repeatable the host must take no time, so the two take turns: after every answer the board
/// stands still until the host has read it and is waiting again. It is also the host's reader, which is how it knows.
/// </summary>
/// <param name="bytesPerSecond">Its speed towards the board. The way back is not limited.</param>
/// <param name="board">The pipes behind it.</param>
/// <param name="hasRoom">Whether the board can take a packet full of commands.</param>
internal sealed class UsbBus(double bytesPerSecond, PipePair board, Func<bool> hasRoom) : PipeReader
{
    /// <summary>The most that arrives at once.</summary>
    public const int PacketBytes = 1024;

    private readonly Pipe sent = new(PipePair.Options);
    private readonly BlockingWait wait = new();
    private readonly object gate = new();
    private bool hostWaits,
        stopped;
    private int packet;

    public PipeWriter HostOutput => sent.Writer;

    public double BytesPerSecond => bytesPerSecond;

    /// <summary>Until the packet on its way arrives; null if there is none.</summary>
    public BoardTime? TimeToArrival { get; private set; }

    /// <summary>Gives the host something to read, which makes it the host's turn.</summary>
    public void Answer(MessageWriter writer)
    {
        lock (gate)
        {
            hostWaits = false;
            writer.Flush();
        }
    }

    public void Stop()
    {
        Set(ref stopped, true);
        sent.Reader.CancelPendingRead();
    }

    /// <summary>
    /// Lets the host take its turn, and starts the next packet. With <paramref name="needed"/> it waits for one. False
    /// means that the host has gone.
    /// </summary>
    public bool Resume(bool needed)
    {
        lock (gate)
        {
            while (!hostWaits && !stopped)
            {
                Monitor.Wait(gate);
            }
        }

        ReadResult read = default;
        if (TimeToArrival is null && !stopped && hasRoom() && (sent.Reader.TryRead(out read) || needed))
        {
            read =
                read.Buffer.IsEmpty && !read.IsCanceled && !read.IsCompleted ? wait.For(sent.Reader.ReadAsync()) : read;
            packet = (int)Math.Min(read.Buffer.Length, PacketBytes);
            TimeToArrival = packet == 0 ? null : new BoardTime((long)Math.Ceiling(packet * 1e9 / bytesPerSecond));
            foreach (ReadOnlyMemory<byte> segment in read.Buffer.Slice(0, packet))
            {
                board.ToBoard.Writer.Write(segment.Span);
            }

            sent.Reader.AdvanceTo(read.Buffer.GetPosition(packet));
        }

        return !stopped && (TimeToArrival is not null || !needed);
    }

    /// <summary>Must not be more than <see cref="TimeToArrival"/>.</summary>
    public void Elapse(BoardTime time)
    {
        TimeToArrival -= time;
        if (TimeToArrival <= BoardTime.Zero)
        {
            TimeToArrival = null;
            wait.For(board.ToBoard.Writer.FlushAsync());
        }
    }

    public override ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            ValueTask<ReadResult> read = board.ToHost.Reader.ReadAsync(cancellationToken);
            Set(ref hostWaits, !read.IsCompleted);
            return read;
        }
    }

    public override bool TryRead(out ReadResult result) => board.ToHost.Reader.TryRead(out result);

    public override void AdvanceTo(SequencePosition consumed) => board.ToHost.Reader.AdvanceTo(consumed);

    public override void AdvanceTo(SequencePosition consumed, SequencePosition examined) =>
        board.ToHost.Reader.AdvanceTo(consumed, examined);

    public override void CancelPendingRead() => board.ToHost.Reader.CancelPendingRead();

    public override void Complete(Exception? exception = null) => board.ToHost.Reader.Complete(exception);

    private void Set(ref bool flag, bool value)
    {
        lock (gate)
        {
            flag = value;
            Monitor.PulseAll(gate);
        }
    }
}
