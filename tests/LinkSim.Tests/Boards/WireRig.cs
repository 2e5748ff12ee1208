using System.Runtime.InteropServices;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;
using LinkSim.Transport;

namespace LinkSim.Tests.Boards;

/// <summary>A message from a board, without its framing.</summary>
internal sealed record Heard(MessageType Type, BoardTime Time, byte[] Body)
{
    public T As<T>()
        where T : struct => MemoryMarshal.Read<T>(Body);
}

/// <summary>
/// A board with nothing of the host between it and the test: a sink on which everything locks, and frames of noise.
/// </summary>
internal sealed class WireRig : IDisposable
{
    public const int Width = 128;
    public const int Height = 8;
    public const int BlankLines = 8;
    public const int LineBytes = 3 * Width;

    /// <summary>A line lasts 10 us, and 1620 symbols.</summary>
    public const int LineMicroseconds = 10;

    public const int FrameMicroseconds = (Height + BlankLines) * LineMicroseconds;

    private const int LinePixels = 200;
    private const uint FrameRoom = 0x10000;
    private const int Patience = 5000;

    private readonly MessageWriter writer;
    private readonly MessageReader reader;
    private uint framesShown;

    public WireRig(string board, int lanes = 4)
    {
        Board = BoardCatalog.Open(board);
        Link = new LinkConfiguration(lanes, LinkRate.Rbr);
        writer = new MessageWriter(Board.Output);
        reader = new MessageReader(Board.Input);
        writer.WriteFiller();
        writer.Write(MessageType.Hello, 1, WireFormat.Version);
        Assert.IsTrue(Await(MessageType.Welcome).As<Welcome>().HasPackets);

        var timing = new VideoTiming(
            PixelClockKhz: 1000 * LinePixels / LineMicroseconds,
            new TimingAxis(Width, LinePixels, 1, 2, true),
            new TimingAxis(Height, Height + BlankLines, 1, 1, true)
        );
        Plan = FramePlan.For(timing, new PixelFormat(8), Link);

        Write(Register.AuxTimeout, 400);
        Write(Register.HpdDelay, 60);
        Write(Register.ReplyDelay, 5);
        Write(
            Register.LockTable + (uint)WireFormat.LockIndex(Link.Rate, 0, 0, 0),
            [.. Enumerable.Repeat((uint)LinkStatus.Locked, 64)]
        );
        Write(Register.DpcdTable + 0x100, [.. Enumerable.Repeat(0xFF00u, 0x100)]);
        Write(Register.DpcdTable + 0x300, [.. Enumerable.Repeat(0xFF00u, 0x100)]);
        Describe(DpcdAddress.LinkBwSet, (byte)Link.Rate.Code, writable: 0xFF);
        Describe(DpcdAddress.LaneCountSet, (byte)lanes, writable: 0xFF);
    }

    public IBoard Board { get; }

    public LinkConfiguration Link { get; }

    /// <summary>The video registers of the frames to come.</summary>
    public FramePlan Plan { get; set; }

    public List<Heard> Log { get; } = [];

    public List<FrameReport> Frames => [.. Of(MessageType.FrameReceived).Select(each => each.As<FrameReport>())];

    public List<SinkStatus> Statuses => [.. Of(MessageType.Status).Select(each => each.As<SinkStatus>())];

    /// <summary>How often HPD has fallen.</summary>
    public int Irqs
    {
        get
        {
            bool[] levels = [.. Of(MessageType.Pins).Select(each => each.As<Pins>().HasFlag(Pins.Hpd))];
            return levels.Zip(levels.Skip(1)).Count(pair => pair.First && !pair.Second);
        }
    }

    /// <summary>The samples of some lines of noise.</summary>
    public static int[] Noise(int seed, int lines = Height) =>
        [.. Seeded.Bytes(lines * LineBytes, seed).Select(sample => (int)sample)];

    /// <summary>Each symbol time's bytes, lane 0 lowest, from a packet's bytes in link order.</summary>
    public static uint[] Times(byte[] bytes, int lanes) =>
        [.. bytes.Chunk(lanes).Select(time => BitConverter.ToUInt32([.. time, 0, 0, 0]))];

    public uint[] Times(SecondaryPacket packet) => Times(PacketLayout.Encode(packet, Link.Lanes), Link.Lanes);

    public byte[] Packed(int[] samples) =>
        [.. samples.Chunk(LineBytes).SelectMany(line => Definitions.Pack(line, 8, Link.Lanes))];

    public IEnumerable<Heard> Of(MessageType type) => Log.Where(each => each.Type == type);

    public void Write(Register first, params uint[] values) =>
        writer.Write(MessageType.Write, [(uint)first, .. values]);

    /// <summary>An entry of the DPCD table.</summary>
    public void Describe(int address, byte value, byte writable = 0, byte clearedByOne = 0) =>
        Write(
            Register.DpcdTable + (uint)WireFormat.DpcdIndex(address),
            (uint)(value | (writable << 8) | (clearedByOne << 16))
        );

    public WaitCondition Wait(int microseconds, WaitCondition until = WaitCondition.None)
    {
        writer.Write(MessageType.Wait, (uint)microseconds, (uint)until);
        return Await(MessageType.Done).As<WaitCondition>();
    }

    public void WaitFor(WaitCondition condition) => Assert.IsTrue(Wait(Patience, condition).HasFlag(condition));

    public SinkCounters Sample()
    {
        writer.Write(MessageType.Sample);
        return Await(MessageType.Counters).As<SinkCounters>();
    }

    /// <summary>The reply's bytes after an ACK, in hex; or else its code.</summary>
    public string Read(int address, int count = 1)
    {
        byte[] reply = Aux([0x90, (byte)(address >> 8), (byte)address, (byte)(count - 1)]);
        return reply[0] == 0 ? Convert.ToHexString(reply.AsSpan(1)) : $"reply {reply[0]:X2}";
    }

    public void WriteDpcd(int address, params byte[] bytes) =>
        Assert.AreSequenceEqual(
            new byte[] { 0 },
            Aux([0x80, (byte)(address >> 8), (byte)address, (byte)(bytes.Length - 1), .. bytes])
        );

    public void PowerOn()
    {
        Write(Register.Pins, (uint)(Pins.Vccs10 | Pins.Vccs90));
        WaitFor(WaitCondition.HpdHigh);
    }

    /// <summary>Trains without a word on AUX, as a source does when it leaves self refresh.</summary>
    public void StartLink(bool enhanced = true)
    {
        Write(Register.Pattern, (uint)LinkPattern.Tps1);
        Write(Register.Link, TransmitterState.LinkWord(Link, enhanced, assr: false));
        Wait(10);
        Write(Register.Pattern, (uint)LinkPattern.Tps2);
        Wait(10);
        Write(Register.Pattern, (uint)LinkPattern.Video);
    }

    public void StopLink()
    {
        Write(Register.Link, 0);
        Wait(10);
    }

    /// <summary>
    /// Sends all that a frame needs, and returns its id. Its packets are on blanking lines 1 to 4, unless the extras
    /// name a place.
    /// </summary>
    public uint Prepare(int[] samples, FrameExtras extras = default, params uint[][] packets)
    {
        uint id = framesShown++;
        uint list = id * FrameRoom;
        uint firstLine = list + (FrameRoom / 2);
        int lines = samples.Length / LineBytes;
        Store(firstLine, MemoryMarshal.Cast<byte, uint>(Packed(samples)).ToArray());
        Store(
            list,
            [.. Enumerable.Range(0, 2 * lines).SelectMany(y => new[] { firstLine + (uint)(y * LineBytes), 1u })]
        );

        uint place = extras.PacketPlace != 0 ? extras.PacketPlace : 1 | ((id % WireFormat.PacketBanks) << 16);
        uint lengths = 0;
        for (int n = 0; n < packets.Length; n++)
        {
            Write(WireFormat.PacketSlot((int)(place >> 16), n), [0, .. packets[n]]);
            lengths |= (uint)packets[n].Length << (8 * n);
        }

        FramePlan plan = Plan with { ActiveLines = (uint)lines };
        Write(Register.LineWords, MemoryMarshal.Cast<FramePlan, uint>([plan]).ToArray());
        extras = extras with { PacketLengths = lengths, PacketPlace = place };
        Write(Register.FrameOptions, MemoryMarshal.Cast<FrameExtras, uint>([extras]).ToArray());
        return id;
    }

    public void Show(uint id) => writer.Write(MessageType.Show, id, id * FrameRoom);

    public void Show(int[] samples, FrameExtras extras = default, params uint[][] packets) =>
        Show(Prepare(samples, extras, packets));

    /// <summary>Plays a frame once, to its end.</summary>
    public void Play(int[] samples, FrameExtras extras = default, params uint[][] packets)
    {
        Show(samples, extras with { Options = extras.Options | FrameOptions.Once }, packets);
        WaitFor(WaitCondition.FrameTaken);
        WaitFor(WaitCondition.VideoStopped);
    }

    public byte[] Fetch(uint address, int length)
    {
        writer.Write(MessageType.StoreRead, address, (uint)length);
        return Await(MessageType.StoreData).Body;
    }

    public void Store(uint address, uint[] words) => writer.Write(MessageType.StoreWrite, [address, .. words]);

    public void Dispose() => Board.Dispose();

    private byte[] Aux(byte[] request)
    {
        writer.Write(MessageType.Aux, MemoryMarshal.Cast<AuxBytes, uint>([new AuxBytes(request)]));
        return Await(MessageType.AuxDone).As<AuxBytes>().ToArray();
    }

    private Heard Await(MessageType type)
    {
        Assert.IsTrue(writer.Flush());
        do
        {
            Assert.IsTrue(reader.TryRead(out Message message));
            Log.Add(new Heard(message.Type, message.Time, message.Payload[sizeof(long)..].ToArray()));
        } while (Log[^1].Type != type);

        return Log[^1];
    }
}
