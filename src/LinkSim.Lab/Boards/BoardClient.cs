using System.Diagnostics;
using System.Runtime.InteropServices;
using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Lab.Boards;

/// <summary>
/// The host's end of the wire protocol, for one thread at a time. Commands without an answer are only queued; events
/// reach the trace whenever the client has to wait for an answer or for credit.
/// </summary>
internal sealed class BoardClient
{
    private const int FlushBytes = 1 << 16;
    private const int WordsPerWrite = 1024;

    private static readonly TimeSpan FirstPing = TimeSpan.FromMilliseconds(10);

    private readonly MessageWriter writer;
    private readonly MessageReader reader;
    private readonly ITraceSink trace;
    private bool connected;
    private byte nextSequence;
    private uint storeSent,
        storeCredited;
    private readonly int[] fallsAtFrame = new int[2];
    private int framesAwaited,
        framesPosted,
        fallsAtAnswer;
    private BoardTime framePatience;
    private bool framePending;
    private long silences,
        unansweredSince;

    /// <param name="board">The board, which is greeted at once.</param>
    /// <param name="trace">Hears of its events.</param>
    /// <param name="toProbe">Takes even a board that is fit only to be probed.</param>
    public BoardClient(IBoard board, ITraceSink trace, bool toProbe = false)
    {
        this.trace = trace;
        Board = board;
        Events = new EventTranslator(trace);
        writer = new MessageWriter(board.Output);
        reader = new MessageReader(board.Input)
        {
            OnDamage = OnDamage,
            Silence = FirstPing,
            OnSilence = board.Patience is null ? null : OnSilence,
        };
        Capabilities = Greet();
        if (Capabilities.IsUnready && !toProbe)
        {
            throw new BoardException(
                "The board's memory or the clock of its link did not start; "
                    + $"'linksim boards selftest --board {board.Name}' says which."
            );
        }
    }

    /// <summary>Time has been left to pass. A handler may read the store, but must not wait.</summary>
    public event Action? Waited;

    public IBoard Board { get; }

    public Welcome Capabilities { get; }

    public EventTranslator Events { get; }

    /// <summary>The time on the board's last answer or event.</summary>
    public BoardTime Now { get; private set; }

    /// <summary>
    /// How often HPD has fallen on a powered panel. Where the board plays on while the host works, this stops at the
    /// last answer that the host has had to wait for, so that what the source does never depends on how threads ran.
    /// </summary>
    public int HpdFalls =>
        Capabilities.BytesPerSecond != 0 ? Events.HpdFalls : Math.Max(fallsAtAnswer, fallsAtFrame[framesPosted & 1]);

    public void Note(string text) => trace.Add(new NoteEvent(Now, text));

    public void Record<T>(in T e)
        where T : struct, ITraceEvent => trace.Add(e);

    public void Remark(string rule, Severity severity, string message) =>
        trace.Add(new RemarkEvent(Now, rule, severity, message));

    public void Write(Register first, params ReadOnlySpan<uint> values)
    {
        for (int done = 0; done < values.Length; done += WordsPerWrite)
        {
            ReadOnlySpan<uint> part = values.Slice(done, Math.Min(WordsPerWrite, values.Length - done));
            Span<uint> payload = MemoryMarshal.Cast<byte, uint>(writer.Begin(4 * (1 + part.Length)));
            payload[0] = (uint)first + (uint)done;
            part.CopyTo(payload[1..]);
            writer.End(MessageType.Write);
        }
    }

    /// <summary>Has the board wait, and returns the conditions that held when it stopped.</summary>
    public WaitCondition Wait(BoardTime duration, WaitCondition until = WaitCondition.None)
    {
        PostWait(duration, until);
        WaitCondition held = Await(MessageType.Done).Body<WaitCondition>();
        if (duration > BoardTime.Zero)
        {
            Waited?.Invoke();
        }

        return held;
    }

    /// <summary>Returns the reply, which is empty if none came.</summary>
    public byte[] Aux(ReadOnlySpan<byte> request)
    {
        var bytes = new AuxBytes(request);
        writer.Write(MessageType.Aux, MemoryMarshal.Cast<AuxBytes, uint>(new ReadOnlySpan<AuxBytes>(in bytes)));
        return Await(MessageType.AuxDone).Body<AuxBytes>().ToArray();
    }

    public SinkCounters Sample()
    {
        writer.Write(MessageType.Sample);
        return Await(MessageType.Counters).Body<SinkCounters>();
    }

    /// <summary>Null on a board that has no Probe.</summary>
    public ProbeReport? Probe(ProbeActions actions = ProbeActions.None)
    {
        if (!Capabilities.HasProbe)
        {
            return null;
        }

        writer.Write(MessageType.Probe, (uint)actions);
        return Await(MessageType.Probed).Body<ProbeReport>();
    }

    /// <summary>
    /// Waits for credit, and returns room for the data of a StoreWrite, which <see cref="EndStore"/> completes.
    /// </summary>
    public Span<byte> BeginStore(uint address, int length)
    {
        while (storeSent - storeCredited + length > Capabilities.WindowBytes)
        {
            Next();
        }

        storeSent += (uint)length;
        Span<byte> payload = writer.Begin(sizeof(uint) + length);
        MemoryMarshal.Write(payload, address);
        return payload[sizeof(uint)..];
    }

    public void EndStore()
    {
        writer.End(MessageType.StoreWrite);
        if (writer.UnflushedBytes >= Math.Min(FlushBytes, Capabilities.WindowBytes / 4))
        {
            Flush();
        }
    }

    /// <summary>
    /// Reads <paramref name="count"/> rows that lie <paramref name="stride"/> apart, a few requests ahead.
    /// </summary>
    public void ReadStore(uint address, uint stride, int length, int count, Action<int, ReadOnlySpan<byte>> take)
    {
        const int ahead = 16;
        for (int asked = 0, row = 0; row < count; row++)
        {
            for (; asked < Math.Min(count, row + ahead); asked++)
            {
                writer.Write(MessageType.StoreRead, address + ((uint)asked * stride), (uint)WireFormat.Align(length));
            }

            ReadOnlySpan<byte> data = Await(MessageType.StoreData).Payload[sizeof(long)..];
            take(
                row,
                data.Length >= length
                    ? data[..length]
                    : throw new BoardException($"The board sent {data.Length} bytes of its store for {length}.")
            );
        }
    }

    /// <summary>
    /// Queues a picture to follow the one shown before, which must begin within <paramref name="patience"/>.
    /// </summary>
    public void Show(in PictureInfo picture, uint lineList, BoardTime patience)
    {
        if (framePending)
        {
            AwaitPictures();
        }

        Events.Expect(picture);
        writer.Write(MessageType.Show, picture.Number, lineList);
        (framePending, framePatience) = (true, patience);

        // A board whose time stands still during uploads is told at once to play on, so that it works while the host
        // does. On any other that would only hold up an AUX request made during the next upload.
        if (Capabilities.BytesPerSecond == 0)
        {
            PostFrameWait();
        }

        Flush();
    }

    /// <summary>Makes this the next picture, in place of any that has yet to begin. No time passes.</summary>
    public void Replace(in PictureInfo picture, uint lineList)
    {
        Events.Expect(picture);
        writer.Write(MessageType.Show, picture.Number, lineList);
    }

    /// <summary>Waits until the last picture shown has begun.</summary>
    public void AwaitPictures()
    {
        PostFrameWait();
        AwaitFrames(0);
    }

    /// <summary>Waits until at most <paramref name="count"/> of the pictures shown have yet to begin.</summary>
    public void AwaitFrames(int count)
    {
        while (framesAwaited > count)
        {
            Next();
        }
    }

    private void PostFrameWait()
    {
        if (framePending)
        {
            PostWait(framePatience, WaitCondition.FrameTaken);
            framePending = false;
            framesAwaited++;
            framesPosted++;
        }
    }

    private void PostWait(BoardTime duration, WaitCondition until) =>
        writer.Write(MessageType.Wait, checked((uint)((Math.Max(0, duration.Nanoseconds) + 999) / 1000)), (uint)until);

    // Filler ends any message that an earlier host left unfinished, and the nonce marks where its answers end.
    private Welcome Greet()
    {
        uint nonce = (uint)Random.Shared.NextInt64();
        writer.WriteFiller();
        writer.Write(MessageType.Hello, nonce, WireFormat.Version);
        Flush();

        // Another device may well send for ever, so silence alone is no test.
        using var deadline = new Timer(
            _ => Board.Input.CancelPendingRead(),
            null,
            Board.Patience ?? Timeout.InfiniteTimeSpan,
            Timeout.InfiniteTimeSpan
        );
        Message message;
        do
        {
            if (!reader.TryRead(out message))
            {
                throw new BoardException(
                    $"The device on {Board.Name} did not answer as a LinkSim board; "
                        + "check that its FPGA holds LinkSim's gateware."
                );
            }
        } while (
            message.Type != MessageType.Welcome
            || message.Payload.Length < sizeof(long) + 8
            || message.Body<uint>() != nonce
        );

        connected = true;
        nextSequence = (byte)(message.Sequence + 1);
        unansweredSince = 0;
        uint version = MemoryMarshal.Read<uint>(message.Payload[(sizeof(long) + sizeof(uint))..]);
        return version == WireFormat.Version
            ? message.Body<Welcome>()
            : throw new BoardException(
                $"The board speaks version {version} of the wire protocol and this LinkSim speaks "
                    + $"{WireFormat.Version}; load the gateware that came with it."
            );
    }

    private Message Await(MessageType type)
    {
        AwaitFrames(0);
        Message message;
        do
        {
            message = Next();
        } while (message.Type != type);

        fallsAtAnswer = Events.HpdFalls;
        return message;
    }

    private Message Next()
    {
        Message message = Read();
        if (message.Sequence != nextSequence++)
        {
            throw new BoardException("A message from the board went missing.");
        }

        unansweredSince = 0;
        if (message.Type == MessageType.Credit)
        {
            // Where uploads take no board time, the time on a credit depends on how the threads ran.
            (storeCredited, Now) = (message.Body<uint>(), Capabilities.BytesPerSecond == 0 ? Now : message.Time);
            return message;
        }

        (Now, silences) = (message.Time, 0);
        if (message.Type == MessageType.Error)
        {
            throw new BoardException(
                message.Body<WireError>() is var error and not WireError.Underrun
                    ? $"The board refused a message: {error}."
                    : "The board's memory did not keep up with the link."
            );
        }

        if (message.Type == MessageType.Done && framesAwaited > 0)
        {
            fallsAtFrame[(framesPosted - framesAwaited) & 1] = Events.HpdFalls;
            framesAwaited -=
                (message.Body<WaitCondition>() & WaitCondition.FrameTaken) != 0
                    ? 1
                    : throw new BoardException("The board did not begin a frame in time.");
        }

        Events.Translate(message);
        return message;
    }

    private Message Read()
    {
        Flush();
        return reader.TryRead(out Message message) ? message : throw Gone();
    }

    private void Flush()
    {
        if (writer.UnflushedBytes > 0 && !writer.Flush())
        {
            throw Gone();
        }
    }

    private BoardException Gone() => new($"The connection to the {Board.Name} board has ended.");

    // An FT601 can sit on data that ends on a packet boundary until more follows. A ping's answer pushes that out, and
    // shows that the board is alive. Pings get rarer as a silence goes on, down to one in 0.64 s.
    private void OnSilence()
    {
        if (unansweredSince != 0 && Stopwatch.GetElapsedTime(unansweredSince) > Board.Patience && connected)
        {
            throw new BoardException($"The board has not answered for {Board.Patience?.TotalSeconds} s.");
        }

        if (long.IsPow2(++silences) || silences % 64 == 0)
        {
            unansweredSince = unansweredSince != 0 ? unansweredSince : Stopwatch.GetTimestamp();
            writer.Write(MessageType.Ping);
            Flush();
        }
    }

    private void OnDamage()
    {
        if (connected)
        {
            throw new BoardException("A message from the board arrived damaged.");
        }
    }
}
