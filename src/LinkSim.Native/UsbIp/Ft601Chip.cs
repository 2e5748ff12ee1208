using System.Buffers;
using System.Buffers.Binary;
using System.IO.Pipelines;
using System.Net.Sockets;
using LinkSim.Native.Usb;
using LinkSim.Transport;
using LinkSim.Transport.Threading;

namespace LinkSim.Native.UsbIp;

/// <summary>What stays the same from one plugging-in of a simulated FT601 to the next.</summary>
internal sealed class Ft601Identity(string serial, Func<IBoard> openBoard)
{
    public string Serial => serial;

    public Func<IBoard> OpenBoard => openBoard;

    /// <summary>As the chip stores it.</summary>
    public byte[] Configuration { get; set; } =
        Ft601.Corrected([
            .. BitConverter.GetBytes(Ft601.Vendor),
            .. BitConverter.GetBytes(Ft601.Product),
            .. new byte[Ft601.ConfigurationBytes - 4],
        ]);

    /// <summary>A fault: the data OUT endpoint stalls until its halt is cleared.</summary>
    public bool Halted { get; set; }

    /// <summary>A fault: the FPGA takes no data, as when it holds no gateware.</summary>
    public bool Deaf { get; set; }

    /// <summary>The first revision, on which a read that stops on a packet boundary stays open.</summary>
    public bool IsRevisionA { get; set; }

    /// <summary>Whether a command has allowed reads that have not yet been made or stopped.</summary>
    public bool IsReading { get; set; }

    /// <summary>Control requests that came while it was reading. Any of them can hang a real revision A.</summary>
    public int Interruptions { get; set; }
}

/// <summary>
/// A transfer that an importer has asked for. <paramref name="Data"/> is what an OUT transfer carries.
/// </summary>
internal sealed record Urb(uint Sequence, byte Endpoint, int Length, byte[] Setup, byte[] Data);

/// <summary>
/// An FT601 with a board behind it, and with the real chip's awkward habits: it sends nothing until a command allows
/// it, it streams until it is stopped, whatever becomes of the host, and a read whose data stops on a packet boundary
/// is ended only after a while, by an empty packet.
/// </summary>
internal sealed class Ft601Chip : IDisposable
{
    public const int Stall = -32;

    private const int MaxPendingUrbs = 256,
        MaxUnreadBytes = 16 << 20;

    // The real time-out is not known.
    private static readonly TimeSpan EmptyPacketDelay = TimeSpan.FromMilliseconds(2);

    private readonly Ft601Identity identity;
    private readonly Action<Urb, int, ReadOnlyMemory<byte>> complete;
    private readonly IBoard board;
    private readonly Thread pump;
    private readonly BlockingWait flushing = new();
    private readonly Lock gate = new();
    private readonly List<Urb> pending = [];
    private readonly Pipe unread = new(PipePair.Options);
    private readonly Timer silence;
    private readonly Action<Exception?> failed;
    private long readsAllowed;

    // The last data sent filled its transfer with whole packets, so the host has not been told that no more follows.
    private bool owesEmptyPacket;
    private bool disposed;

    /// <param name="identity">The chip and its board.</param>
    /// <param name="complete">Gets each transfer's status and, for an IN, its data. Calls never overlap.</param>
    /// <param name="failed">Hears that the board has stopped.</param>
    public Ft601Chip(Ft601Identity identity, Action<Urb, int, ReadOnlyMemory<byte>> complete, Action<Exception?> failed)
    {
        this.identity = identity;
        this.complete = complete;
        this.failed = failed;
        identity.IsReading = false;
        board = identity.OpenBoard();
        silence = new Timer(_ => OnSilence());
        pump = Worker.Start("usbip board", Pump, failed);
    }

    public void Submit(Urb urb)
    {
        // Outside the lock, since a board may work on the data at once.
        bool taken = urb.Endpoint == Ft601.OutEndpoint && !identity.Halted && !identity.Deaf;
        if (taken)
        {
            flushing.For(board.Output.WriteAsync(urb.Data));
        }

        lock (gate)
        {
            switch (urb.Endpoint)
            {
                case 0x00 or 0x80:
                    identity.Interruptions += identity.IsReading ? 1 : 0;
                    byte[]? answer = Control(urb.Setup, urb.Data);
                    complete(
                        urb,
                        answer is null ? Stall : 0,
                        answer.AsMemory(0, Math.Min(answer?.Length ?? 0, urb.Length))
                    );
                    break;
                case Ft601.CommandEndpoint when urb.Data.Length == Ft601.CommandBytes:
                    Command(urb.Data[4], (Ft601.Opcode)urb.Data[5]);
                    complete(urb, 0, default);
                    break;
                case Ft601.OutEndpoint when taken || identity.Halted:
                    complete(urb, taken ? 0 : Stall, default);
                    break;
                case Ft601.OutEndpoint or Ft601.InEndpoint or Ft601.NotificationEndpoint:
                    pending.Add(
                        pending.Count < MaxPendingUrbs
                            ? urb
                            : throw new InvalidDataException($"more than {MaxPendingUrbs} transfers are pending")
                    );
                    break;
                default:
                    complete(urb, Stall, default);
                    break;
            }

            Deliver();
        }
    }

    /// <summary>Drops a pending transfer, and tells <paramref name="answer"/> whether there was one.</summary>
    public void Unlink(uint sequence, Action<bool> answer)
    {
        lock (gate)
        {
            answer(pending.RemoveAll(urb => urb.Sequence == sequence) > 0);
        }
    }

    public void Dispose()
    {
        board.Input.CancelPendingRead();
        pump.Join();
        lock (gate)
        {
            disposed = true;
        }

        silence.Dispose();
        board.Dispose();
    }

    private byte[]? Control(byte[] setup, byte[] data)
    {
        switch (setup[0], setup[1])
        {
            case (0x80, 6):
                return Ft601Descriptors.Get(setup[3], setup[2], identity.Serial);
            case (0x80 or 0x81 or 0x82, 0):
                return [(byte)(setup[0] == 0x80 ? 1 : 0), 0];
            case (0x80, 8):
                return [1];
            case (0x02, 1):
                identity.Halted &= BinaryPrimitives.ReadUInt16LittleEndian(setup.AsSpan(4)) != Ft601.OutEndpoint;
                return [];

            // Features, the configuration, an interface's setting, and SuperSpeed's latencies and delay.
            case (0x00 or 0x01, 1 or 3 or 9 or 11 or 0x30 or 0x31):
                return [];
            case (Ft601.VendorRead, Ft601.ConfigurationRequest):
                return identity.Configuration;
            case (Ft601.VendorWrite, Ft601.ConfigurationRequest) when data.Length == Ft601.ConfigurationBytes:
                identity.Configuration = data;
                return [];
            default:
                return null;
        }
    }

    private void Command(byte endpoint, Ft601.Opcode opcode)
    {
        if (endpoint != Ft601.InEndpoint)
        {
            return;
        }

        readsAllowed = opcode switch
        {
            Ft601.Opcode.Read => readsAllowed + 1,
            Ft601.Opcode.Stream => long.MaxValue / 2,
            Ft601.Opcode.Flush => readsAllowed,
            _ => 0,
        };
        owesEmptyPacket &= opcode is Ft601.Opcode.Read or Ft601.Opcode.Stream;
        if (opcode == Ft601.Opcode.Flush && unread.Reader.TryRead(out ReadResult stale))
        {
            unread.Reader.AdvanceTo(stale.Buffer.End);
        }
    }

    private void Pump()
    {
        var wait = new BlockingWait();
        for (
            ReadResult read;
            !(read = wait.For(board.Input.ReadAsync())).IsCanceled && !read.IsCompleted;
            board.Input.AdvanceTo(read.Buffer.End)
        )
        {
            lock (gate)
            {
                foreach (ReadOnlyMemory<byte> segment in read.Buffer)
                {
                    wait.For(unread.Writer.WriteAsync(segment));
                }

                Deliver();
            }
        }
    }

    private void OnSilence()
    {
        try
        {
            lock (gate)
            {
                if (!disposed)
                {
                    Deliver(timedOut: true);
                }
            }
        }
        catch (Exception e) when (e is SocketException or ObjectDisposedException or InvalidDataException)
        {
            failed(e);
        }
    }

    private void Deliver(bool timedOut = false)
    {
        bool any = unread.Reader.TryRead(out ReadResult read);
        ReadOnlySequence<byte> data =
            read.Buffer.Length <= MaxUnreadBytes
                ? read.Buffer
                : throw new InvalidDataException($"more than {MaxUnreadBytes >> 20} MiB was left unread");
        while (
            readsAllowed > 0
            && (!data.IsEmpty || owesEmptyPacket)
            && pending.Find(urb => urb.Endpoint == Ft601.InEndpoint) is { } urb
        )
        {
            bool fills = data.Length >= urb.Length;
            if (!fills && data.Length % Ft601.PacketBytes == 0 && !timedOut)
            {
                silence.Change(
                    identity.IsRevisionA ? Timeout.InfiniteTimeSpan : EmptyPacketDelay,
                    Timeout.InfiniteTimeSpan
                );
                break;
            }

            ReadOnlySequence<byte> part = data.Slice(0, Math.Min(data.Length, urb.Length));
            pending.Remove(urb);
            readsAllowed--;
            owesEmptyPacket = fills && readsAllowed > 0 && urb.Length % Ft601.PacketBytes == 0;
            complete(urb, 0, part.ToArray());
            data = data.Slice(part.End);
        }

        identity.IsReading = readsAllowed > 0;
        if (any)
        {
            unread.Reader.AdvanceTo(data.Start);
        }
    }
}
