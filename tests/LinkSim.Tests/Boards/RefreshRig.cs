using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

/// <summary>A sink with self refresh that shows live video, and whose own buffer holds zeros.</summary>
internal sealed class RefreshRig : IDisposable
{
    /// <summary>A packet on blanking line 1 leads the frame by nearly 70 us.</summary>
    public const int SetupMicroseconds = 45;

    public const VscFlags Stores = VscFlags.Active | VscFlags.UpdatesBuffer | VscFlags.HasCrc;

    private const uint Buffer = 0x100_0000;
    private const uint Capture = 0x200_0000;
    private const int Stride = WireRig.LineBytes + 32;
    private const uint ExitFrames = 2;

    public RefreshRig(
        string board,
        PsrConfiguration configuration,
        SelfRefreshFaults faults = SelfRefreshFaults.None,
        int lanes = 4
    )
    {
        Wire = new WireRig(board, lanes);
        Wire.Describe(PsrAddress.Configuration, (byte)configuration, writable: 0xFF);
        Wire.Describe(PsrAddress.Errors, 0, clearedByOne: 0x07);
        Wire.Describe(PsrAddress.Resync, (byte)ExitFrames);
        Wire.Describe(PsrAddress.AlpmStatus, 0, clearedByOne: 0x01);
        Wire.Store(Buffer, new uint[(WireRig.Height + 1) * Stride / sizeof(uint)]);
        Wire.Write(
            Register.BufferAddress,
            Buffer,
            Stride,
            WireRig.Height,
            SetupMicroseconds | (ExitFrames << 16),
            (uint)faults
        );
        Wire.Write(Register.CaptureFirst, Capture, Capture, Stride, WireRig.Height);
        Wire.Write(Register.VideoDelay, 25);
        Wire.PowerOn();
        Wire.StartLink();
        Wire.Show(WireRig.Noise(0));
        Wire.WaitFor(WaitCondition.FrameTaken);
        Wire.Wait(WireRig.FrameMicroseconds - (2 * WireRig.LineMicroseconds));
        Wire.Log.RemoveAll(heard => heard.Type == MessageType.Status);
    }

    public WireRig Wire { get; }

    /// <summary>Packets, frames and changes of state, in the order that the board told of them.</summary>
    public string Story
    {
        get
        {
            var words = new List<string>();
            PsrState state = PsrState.Inactive;
            foreach (Heard heard in Wire.Log)
            {
                if (heard.Type == MessageType.Packet)
                {
                    words.Add("packet");
                }
                else if (heard.Type == MessageType.FrameReceived)
                {
                    FrameFlags kept = heard.As<FrameReport>().Flags & (FrameFlags.Captured | FrameFlags.Buffered);
                    words.Add(kept == FrameFlags.Captured ? "frame" : $"{kept}".ToLowerInvariant());
                }
                else if (heard.Type == MessageType.Status && heard.As<SinkStatus>().State() != state)
                {
                    state = heard.As<SinkStatus>().State();
                    words.Add($"{(int)state}");
                }
            }

            // How often the first picture repeats depends on how long uploads take.
            return string.Join(' ', words.SkipWhile(word => word == "frame"));
        }
    }

    /// <summary>What the panel has shown in turn, after the first video.</summary>
    public string Shown
    {
        get
        {
            const SinkStatus shows = SinkStatus.ShowsBlack | SinkStatus.ShowsVideo | SinkStatus.ShowsBuffer;
            SinkStatus[] all = [SinkStatus.ShowsVideo, .. Wire.Statuses.Select(status => status & shows)];
            return string.Join(' ', all.Skip(1).Where((each, i) => each != all[i]))
                .Replace("Shows", "", StringComparison.Ordinal);
        }
    }

    /// <summary>DPCD 2006h to 200Bh.</summary>
    public string Registers => Wire.Read(PsrAddress.Errors, 6);

    public uint[] Packet(int[] samples, VscFlags flags = Stores, int top = 0)
    {
        int revision = flags.HasFlag(VscFlags.Selective) ? VscPacket.Psr2Revision : VscPacket.Psr1Revision;
        int lines = samples.Length / WireRig.LineBytes;
        var packet = new VscPacket(revision, flags, Definitions.FrameCrc(samples, 8), WireRig.Width, top, lines);
        return Wire.Times(packet.ToPacket());
    }

    /// <summary>Plays a frame once, after a packet that has the sink store it.</summary>
    public void Send(int[] samples, uint packetLine = 0) =>
        Wire.Play(samples, new FrameExtras { PacketPlace = packetLine }, Packet(samples));

    public void Update(int[] samples, int top) =>
        Wire.Play(
            samples,
            new FrameExtras { PacketPlace = WireRig.BlankLines - 1 },
            Packet(samples, Stores | VscFlags.Selective, top)
        );

    /// <summary>Begins live video with an exit packet in every frame, and plays so many frames of it.</summary>
    public void Leave(int frames)
    {
        Wire.Show(WireRig.Noise(9), default, Packet(WireRig.Noise(9), VscFlags.None));
        Wire.WaitFor(WaitCondition.FrameTaken);
        Wire.Wait((frames * WireRig.FrameMicroseconds) - (5 * WireRig.LineMicroseconds));
    }

    /// <summary>The lines of the buffer, and the one after it, which must never be touched.</summary>
    public byte[] Stored() =>
        [
            .. Wire.Fetch(Buffer, (WireRig.Height + 1) * Stride)
                .Chunk(Stride)
                .SelectMany(line => line[..WireRig.LineBytes]),
        ];

    public void AssertHolds(int[] samples)
    {
        int[] expected = [.. samples, .. new int[((WireRig.Height + 1) * WireRig.LineBytes) - samples.Length]];
        Seeded.AssertSame(Wire.Packed(expected), Stored());
    }

    public void Dispose() => Wire.Dispose();
}
