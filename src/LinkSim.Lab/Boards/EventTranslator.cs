using System.Runtime.CompilerServices;
using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Boards;

/// <summary>What the host knows of a picture. None of it but the number goes to the board.</summary>
/// <param name="Number">Counted from 0 through the run.</param>
/// <param name="Crc">As the host computed it.</param>
/// <param name="UploadBytes">What had to be sent for it.</param>
/// <param name="IsDue">It was meant to follow the one before without a repeat.</param>
/// <param name="Content">What the frame carries of it.</param>
internal readonly record struct PictureInfo(
    uint Number,
    FrameCrc Crc,
    int UploadBytes,
    bool IsDue,
    FrameContent Content = FrameContent.Whole
);

/// <summary>Turns a board's messages into trace events.</summary>
internal sealed class EventTranslator(ITraceSink trace)
{
    // More than the pictures that can be on their way to the framer at once.
    private readonly PictureInfo[] expected = new PictureInfo[8];
    private int repeats;
    private bool videoValid;
    private BoardTime? hpdFell;
    private BoardTime longestPulse;
    private StreamAttributes? lastAttributes;

    public Pins Pins { get; private set; }

    /// <summary>The last frame that the sink kept, and the MSA that it came under.</summary>
    public (FrameReport Frame, StreamAttributes Attributes)? LastCapture { get; private set; }

    public FrameReceivedEvent? LastDecoded { get; private set; }

    /// <summary>Counts the decoded frames whose CRC is not that of the one before.</summary>
    public long CrcChanges { get; private set; }

    /// <summary>The picture that was last begun.</summary>
    public PictureInfo? Playing { get; private set; }

    public BoardTime LastFrameBegan { get; private set; }

    public long FramesBegun { get; private set; }

    /// <summary>When valid video last began or ended at the sink.</summary>
    public BoardTime VideoChanged { get; private set; }

    public BoardTime HpdRose { get; private set; }

    /// <summary>On a powered panel.</summary>
    public int HpdFalls { get; private set; }

    /// <summary>The longest that HPD has been low for, of the pulses that have ended since the last call.</summary>
    public BoardTime TakeLongestHpdPulse()
    {
        (BoardTime longest, longestPulse) = (longestPulse, BoardTime.Zero);
        return longest;
    }

    public void Expect(in PictureInfo picture) => expected[picture.Number % expected.Length] = picture;

    /// <summary>Messages of other types are passed over, so that a later board may add some.</summary>
    public void Translate(in Message message)
    {
        var time = message.Time;
        switch (message.Type)
        {
            case MessageType.Pins:
                Pins changed = Pins ^ message.Body<Pins>();
                Pins ^= changed;
                FollowHpd(changed, time);
                for (Pins pin = Pins.Vccs10; pin <= Pins.Hpd; pin = (Pins)((uint)pin << 1))
                {
                    if ((changed & pin) != 0)
                    {
                        trace.Add(new PinEvent(time, pin, (Pins & pin) != 0));
                    }
                }

                break;
            case MessageType.AuxRequest or MessageType.AuxReply:
                trace.Add(new AuxEvent(time, message.Type == MessageType.AuxReply, message.Body<AuxBytes>().ToArray()));
                break;
            case MessageType.Status:
                bool valid = (message.Body<SinkStatus>() & SinkStatus.VideoValid) != 0;
                (VideoChanged, videoValid) = (valid != videoValid ? time : VideoChanged, valid);
                trace.Add(new StatusEvent(time, message.Body<SinkStatus>()));
                break;
            case MessageType.Transmitter:
                trace.Add(new TransmitterEvent(time, message.Body<TransmitterState>()));
                break;
            case MessageType.FrameSent:
                FollowFrame(message.Body<uint>(), time);
                break;
            case MessageType.Attributes
                when message.Body<StreamAttributes>() is var attributes && lastAttributes?.SameAs(attributes) != true:
                lastAttributes = attributes;
                trace.Add(new AttributesEvent(time, attributes));
                break;
            case MessageType.FrameReceived:
                var received = new FrameReceivedEvent(time, message.Body<FrameReport>());
                CrcChanges += received.IsDecoded && received.Frame.Crc != LastDecoded?.Frame.Crc ? 1 : 0;
                LastDecoded = received.IsDecoded ? received : LastDecoded;
                if ((received.Frame.Flags & FrameFlags.Captured) != 0)
                {
                    LastCapture = received.IsDecoded && lastAttributes is { } known ? (received.Frame, known) : null;
                }

                trace.Add(received);
                break;
            case MessageType.Packet:
                trace.Add(ReadPacket(message));
                break;
            case MessageType.Counters:
                trace.Add(new CountersEvent(time, message.Body<SinkCounters>()));
                break;
            case MessageType.Lost:
                trace.Add(
                    new RemarkEvent(
                        time,
                        "board.lost",
                        Severity.Error,
                        $"The board had to drop {message.Body<uint>()} events, so the trace is incomplete."
                    )
                );
                break;
        }
    }

    private static PacketEvent ReadPacket(in Message message)
    {
        var (payloadBytes, faults) = message.Body<PacketReport>();
        ReadOnlySpan<byte> rest = message.Payload[(sizeof(long) + Unsafe.SizeOf<PacketReport>())..];
        int length = SecondaryPacket.HeaderBytes + payloadBytes;
        return length <= rest.Length && SecondaryPacket.TryFrom(rest[..length]) is { } packet
            ? new PacketEvent(message.Time, packet, faults)
            : throw new BoardException($"The board reported a packet of {length} bytes, and sent {rest.Length}.");
    }

    private void FollowFrame(uint number, BoardTime time)
    {
        bool fresh = number != Playing?.Number;
        PictureInfo latest = expected[number % expected.Length];
        PictureInfo picture = fresh || latest.Number == number ? latest : Playing.GetValueOrDefault();
        int late = fresh && picture.IsDue ? repeats : 0;
        trace.Add(
            new FrameSentEvent(time, number, fresh, picture.Crc, fresh ? picture.UploadBytes : 0, late, picture.Content)
        );
        Playing = picture;
        LastFrameBegan = time;
        FramesBegun++;
        repeats = fresh ? 0 : repeats + 1;
    }

    private void FollowHpd(Pins changed, BoardTime time)
    {
        if ((Pins & Pins.Vccs90) == 0)
        {
            hpdFell = null;
        }
        else if ((changed & Pins & Pins.Hpd) != 0)
        {
            (HpdRose, longestPulse) = (time, BoardTime.Max(longestPulse, time - hpdFell ?? BoardTime.Zero));
        }
        else if ((changed & Pins.Hpd) != 0)
        {
            (hpdFell, HpdFalls) = (time, HpdFalls + 1);
        }
    }
}
