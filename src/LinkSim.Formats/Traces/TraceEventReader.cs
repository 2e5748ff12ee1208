using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Traces;

/// <summary>Reads a line of a trace as the event that it records.</summary>
internal static class TraceEventReader
{
    /// <summary>Returns what passes the event on, so that a fault in a sink is not taken for damage.</summary>
    public static Action Read(JsonElement e, BoardTime time, TraceFanOut sink)
    {
        string Text(string name) => e.GetProperty(name).GetString() ?? throw new FormatException();
        bool Flag(string name) => e.GetProperty(name).GetBoolean();
        uint Number(string name) => e.GetProperty(name).GetUInt32();
        long Optional(string name) => e.TryGetProperty(name, out JsonElement value) ? value.GetInt64() : 0;
        uint Lane(string name, int lane) => e.GetProperty(name)[lane].GetUInt32();
        uint Packed(string name, int bits) =>
            Lane(name, 0) | (Lane(name, 1) << bits) | (Lane(name, 2) << (2 * bits)) | (Lane(name, 3) << (3 * bits));
        bool Has(string name) => e.TryGetProperty(name, out _);
        int Bits(string name, string[] names) => Has(name) ? e.GetProperty(name).ReadBits(names) : 0;
        bool IsNull(string name) => e.GetProperty(name).ValueKind == JsonValueKind.Null;
        ushort Component(int index) =>
            ushort.Parse(
                e.GetProperty("crc")[index].GetString() ?? "",
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture
            );
        FrameCrc Crc() => new(Component(0), Component(1), Component(2));
        LinkRate Rate() => new(checked((byte)(Number("rateMbps") / 270)));
        Action Add<T>(T value)
            where T : struct, ITraceEvent => () => sink.Add(value);

        return Text("event") switch
        {
            "note" => Add(new NoteEvent(time, Words.Printable(Text("text")))),
            "remark" => Add(
                new RemarkEvent(
                    time,
                    Words.Printable(Text("rule")),
                    Text("severity") == "warning" ? Severity.Warning : Severity.Error,
                    Words.Printable(Text("message"))
                )
            ),
            "pin" when Array.IndexOf(PinEvent.Names, Text("name")) is var bit and >= 0 => Add(
                new PinEvent(time, (Pins)(1 << bit), Number("level") != 0)
            ),
            "pwm" => Add(new PwmEvent(time, Flag("running"), Optional("periodNs"), Optional("highNs"))),
            "end" => Add(new EndEvent(time)),
            "limits" => Add(
                new LimitsEvent(
                    time,
                    new SourceLimits(
                        (int)Number("lanes"),
                        (int)Number("rateMbps"),
                        (int)Number("swing"),
                        (int)Number("pattern")
                    )
                )
            ),
            "belief" => Add(new BeliefEvent(time, Flag("linkIsUp"), e.PrintableOrNull("message"))),
            "kernel" => Add(
                new KernelEvent(
                    time,
                    new BoardTime(e.GetProperty("loggedNs").GetInt64()),
                    e.GetProperty("kernelUs").GetInt64(),
                    Words.Printable(Text("text"))
                )
            ),
            "video-refused" => Add(new VideoRefusedEvent(time, Words.Printable(Text("reason")))),
            "aux-request" or "aux-reply" => Add(
                new AuxEvent(time, Text("event") == "aux-reply", Convert.FromHexString(Text("bytes")))
            ),
            "sink" => Add(
                new StatusEvent(
                    time,
                    (SinkStatus)(Packed("lock", 4) & 0xFFFF)
                        | (Flag("aligned") ? SinkStatus.Aligned : 0)
                        | (Flag("video") ? SinkStatus.VideoValid : 0)
                        | (Flag("backlight") ? SinkStatus.BacklightOn : 0)
                        | (Flag("cabc") ? SinkStatus.CabcOn : 0)
                        | SinkStatus.None.With(
                            (PsrState)(Optional("psrState") & 7),
                            (PsrErrors)Bits("psrErrors", StatusEvent.ErrorNames)
                        )
                        | Text("display") switch
                        {
                            "video" => SinkStatus.ShowsVideo,
                            "buffer" => SinkStatus.ShowsBuffer,
                            "black" => SinkStatus.ShowsBlack,
                            "self-test" => SinkStatus.ShowsSelfTest,
                            _ => 0,
                        }
                )
            ),
            "transmitter" => Add(
                new TransmitterEvent(
                    time,
                    new TransmitterState(
                        TransmitterState.LinkWord(
                            new((int)Number("lanes") & 7, Rate()),
                            Flag("enhancedFraming"),
                            Flag("assr")
                        ),
                        Packed("swing", 8) | (Packed("preEmphasis", 8) << 3),
                        Enum.Parse<LinkPattern>(Text("pattern"), ignoreCase: true)
                    )
                )
            ),
            "recording" => Add(
                new RecordingEvent(
                    time,
                    LinkConfiguration.IsLaneCount(Number("lanes")) ? (int)Number("lanes") : throw new FormatException(),
                    IsNull("rateMbps") ? null : Rate(),
                    Flag("assr")
                )
            ),
            "outside-source" => Add(
                new OutsideSourceEvent(
                    time,
                    Flag("connector"),
                    (Pins)e.GetProperty("wired").ReadBits(PinEvent.Names),
                    new ConnectorWiring((uint)Optional("laneWiring"))
                )
            ),
            "attach" => Add(new AttachEvent(time, Flag("done"))),
            "expected" => Add(new ExpectedEvent(time, Words.Printable(Text("picture")), IsNull("crc") ? null : Crc())),
            "frame-sent" => Add(
                new FrameSentEvent(
                    time,
                    Picture: Number("picture"),
                    Fresh: Flag("fresh"),
                    Crc(),
                    UploadBytes: (int)Number("uploadBytes"),
                    LateFrames: (int)Number("lateFrames"),
                    Has("content") ? Enum.Parse<FrameContent>(Text("content"), ignoreCase: true) : FrameContent.Whole
                )
            ),
            "packet" => Add(
                new PacketEvent(
                    time,
                    SecondaryPacket.TryFrom(Convert.FromHexString(Text("bytes"))) ?? throw new FormatException(),
                    (PacketFaults)Bits("damaged", PacketEvent.FaultNames)
                )
            ),
            "meant" => Add(new MeantEvent(time, Number("picture"), Crc())),
            "shown" => Add(new ShownEvent(time, new BoardTime(e.GetProperty("sinceNs").GetInt64()), Crc())),
            "brightness" => Add(
                new BrightnessEvent(
                    time,
                    e.GetProperty("level").GetDouble(),
                    IsNull("nits") ? null : e.GetProperty("nits").GetDouble(),
                    Words.Printable(Text("by")),
                    e.TryGetProperty("hertz", out JsonElement hertz) ? hertz.GetDouble() : null
                )
            ),
            "msa" => Add(
                new AttributesEvent(time, MemoryMarshal.Read<StreamAttributes>(Convert.FromHexString(Text("bytes"))))
            ),
            "frame-received" => Add(
                new FrameReceivedEvent(
                    time,
                    new FrameReport(
                        IsNull("crc") ? default : Crc(),
                        (IsNull("crc") ? 0 : FrameFlags.Decoded)
                            | (Has("buffered") && Flag("buffered") ? FrameFlags.Buffered : 0)
                            | (Has("chunks") ? FrameFlags.Compressed | (FrameFlags)(Number("chunks") << 8) : 0)
                            | (Flag("ragged") ? FrameFlags.Ragged : 0)
                            | (Flag("enhancedFraming") ? FrameFlags.Enhanced : 0),
                        ActiveLines: (ushort)Number("activeLines"),
                        TotalLines: (ushort)Number("totalLines"),
                        TotalSymbols: Number("totalSymbols"),
                        BytesPerLane: Number("bytesPerLane")
                    )
                )
            ),
            "counters" => Add(
                new CountersEvent(
                    time,
                    new SinkCounters(
                        Lane0: Lane("symbolErrors", 0),
                        Lane1: Lane("symbolErrors", 1),
                        Lane2: Lane("symbolErrors", 2),
                        Lane3: Lane("symbolErrors", 3),
                        BlankingIds: Number("vbIds"),
                        OtherSeedIds: Number("otherSeedVbIds"),
                        Lags: Packed("lag", 8)
                    )
                )
            ),
            _ => LogEventReader.Read(e, time, sink),
        };
    }
}
