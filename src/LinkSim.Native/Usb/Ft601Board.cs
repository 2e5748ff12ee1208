using System.Buffers;
using System.IO.Pipelines;
using System.Runtime.InteropServices;
using LinkSim.Transport;
using LinkSim.Transport.Threading;

namespace LinkSim.Native.Usb;

/// <summary>
/// A board behind an FT601: two loops that keep several bulk transfers in flight each way, straight from and into the
/// pipes' memory. It knows nothing of the wire protocol. The first failure of either loop ends both.
/// </summary>
internal sealed class Ft601Board : IBoard
{
    // 1.3 MiB at most is in flight, well within the 16 MiB that Linux's usbfs allows.
    private const int InFlight = 4,
        InBytes = 1 << 16,
        MaxOutBytes = 1 << 18;

    // A host that does not read is not given more than this; the board then counts what it has to drop.
    private const int MaxUnreadBytes = 64 << 20;

    private readonly IUsbDevice device;
    private readonly TransferBuffers buffers = new(InBytes);
    private readonly Pipe toBoard = new(PipePair.Options),
        toHost;
    private readonly Thread sender,
        receiver;
    private Exception? failure;
    private bool disposed;

    /// <summary>Takes the device over, unless it throws.</summary>
    public Ft601Board(IUsbDevice device, TimeSpan patience)
    {
        this.device = device;
        Patience = patience;
        toHost = new Pipe(
            new PipeOptions(
                buffers,
                PipeScheduler.Inline,
                PipeScheduler.Inline,
                MaxUnreadBytes,
                MaxUnreadBytes / 2,
                InBytes,
                useSynchronizationContext: false
            )
        );

        // An earlier host may have left an endpoint halted, or the chip streaming.
        Array.ForEach([Ft601.CommandEndpoint, Ft601.OutEndpoint, Ft601.InEndpoint], device.ClearHalt);
        Ft601.Send(device, patience, InBytes, Ft601.Opcode.Stop, Ft601.Opcode.Flush, Ft601.Opcode.Stream);

        IUsbTransfer[] outs =
        [
            .. Enumerable.Range(0, InFlight).Select(_ => device.NewTransfer(Ft601.OutEndpoint, patience)),
        ];
        IUsbTransfer[] ins = [.. Enumerable.Range(0, InFlight).Select(_ => device.NewTransfer(Ft601.InEndpoint, null))];
        sender = Worker.Start("usb out", () => Send(outs), Stop);
        receiver = Worker.Start(
            "usb in",
            () => Receive(ins),
            error =>
            {
                Stop(error);
                toHost.Writer.Complete(failure);
            }
        );
    }

    public string Name => "usb";

    public IConnector? Connector => null;

    public TimeSpan? Patience { get; }

    public PipeReader Input => toHost.Reader;

    public PipeWriter Output => toBoard.Writer;

    public void Dispose()
    {
        if (disposed)
        {
            return;
        }

        disposed = true;
        Stop(null);
        sender.Join();
        receiver.Join();

        // The OUT pipe is not flushed: the last commands, such as powering down, may still be in it.
        Ft601.TryStopStream(device);

        // Only now has the kernel let go of the pipes' memory.
        device.Dispose();
        toBoard.Reader.Complete();
        Output.Complete();
        Input.Complete();
        buffers.Dispose();
    }

    private void Stop(Exception? error)
    {
        Interlocked.CompareExchange(
            ref failure,
            error as BoardException
                ?? new BoardException($"The USB connection to the board has ended. {error?.Message}".Trim(), error),
            null
        );
        device.Cancel();
        toBoard.Reader.CancelPendingRead();
        toHost.Writer.CancelPendingFlush();
    }

    private void Send(IUsbTransfer[] transfers)
    {
        var (wait, lengths) = (new BlockingWait(), new int[InFlight]);
        long submitted = 0,
            finished = 0,
            pending = 0;
        while (failure is null)
        {
            // Bytes in flight stay in the pipe, and nothing counts as examined while any are, so that this does not
            // wait then.
            ReadResult read = wait.For(toBoard.Reader.ReadAsync());
            ReadOnlySequence<byte> unsent = read.Buffer.Slice(pending);
            while (!unsent.IsEmpty && submitted - finished < InFlight)
            {
                ReadOnlyMemory<byte> next = unsent.Slice(0, Math.Min(unsent.Length, MaxOutBytes)).First;
                transfers[submitted % InFlight].Submit(MemoryMarshal.AsMemory(next));
                pending += lengths[submitted++ % InFlight] = next.Length;
                unsent = unsent.Slice(next.Length);
            }

            if (submitted == finished)
            {
                return;
            }

            int length = lengths[finished % InFlight],
                sent = transfers[finished++ % InFlight].Wait();
            pending -=
                sent == length
                    ? length
                    : throw new BoardException($"The board took only {sent} bytes of a USB transfer of {length}.");
            toBoard.Reader.AdvanceTo(read.Buffer.GetPosition(length));
        }
    }

    private void Receive(IUsbTransfer[] transfers)
    {
        var (wait, filling) = (new BlockingWait(), new IMemoryOwner<byte>[InFlight]);
        for (long turn = 0; failure is null; turn++)
        {
            int slot = (int)(turn % InFlight);
            if (turn >= InFlight && transfers[slot].Wait() is var length)
            {
                buffers.Give(toHost.Writer, filling[slot], length);
                wait.For(toHost.Writer.FlushAsync());
            }

            filling[slot] = buffers.Rent();
            transfers[slot].Submit(filling[slot].Memory);
        }
    }
}
