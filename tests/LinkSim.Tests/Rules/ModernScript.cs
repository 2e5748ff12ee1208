using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Rules;

/// <summary>Steps of a <see cref="Script"/> on a panel of 1440x960 in totals of 1600x1000, at 60 Hz.</summary>
internal static class ModernScript
{
    public const int Height = 960;
    public const int VTotal = 1000;
    public const int LineSymbols = 4500;
    public const int LaneBytes = 1440 * 3 / 2;

    // From the first active pixel to the last.
    private const double ActiveMilliseconds = ((959 * 1600) + 1440) / 96_000.0;

    public static readonly FrameCrc A = new(0xA, 0xA, 0xA);
    public static readonly FrameCrc B = new(0xB, 0xB, 0xB);
    public static readonly FrameCrc C = new(0xC, 0xC, 0xC);

    public static Panel Modern { get; } =
        TinyPanels.Parse(Panel.Load("LS140-MODERN").FileText.Replace("max_rate = 1.62", "max_rate = 2.7"));

    public static VideoTiming Timing => Modern.Modes[0].Timing;

    /// <summary>A powered panel, with lines of a scenario file.</summary>
    public static Script Powered(string scenario = "", TraceScope? scope = null, Panel panel = null) =>
        new Script(panel ?? Modern, scope, Scenario.Parse($"format = 1\n{scenario}\n", "test", "test.toml")).PowerOn();

    /// <summary>A lit panel that has had one frame of the picture A.</summary>
    public static Script Live(string scenario = "") =>
        Powered(scenario).Train().StartVideo().Msa(Timing).Whole(A).Backlight(true);

    /// <summary>The same, from a source on the connector.</summary>
    public static Script Watched(FrameCrc? expected)
    {
        Script script = Powered(scope: TraceScope.Connector)
            .Write(0x100, "0a02")
            .Write(0x102, "210000")
            .Wait(0.1)
            .Read(0x202, "110000000000")
            .Write(0x102, "22")
            .Sink(Script.Locked | Script.Black)
            .Wait(0.4)
            .Read(0x202, "770001000000")
            .Write(0x102, "00")
            .Sink(Script.Showing)
            .Msa(Timing);
        return expected is null ? script : script.Add(new ExpectedEvent(script.Now, "bars", expected));
    }

    public static SinkStatus Buffer(PsrState state = PsrState.Active, PsrErrors errors = PsrErrors.None) =>
        SinkStatus.ShowsBuffer.With(state, errors);

    extension(Script script)
    {
        public Script Backlight(bool isOn) => script.Write(0x720, isOn ? "01" : "00");

        public Script Psr1(string configuration = "05") => script.Write(0x170, configuration);

        public Script Psr2(string configuration = "61") => script.Write(0x116, "03").Write(0x170, configuration);

        public Script Packet(SecondaryPacket packet, PacketFaults faults = PacketFaults.None) =>
            script.Add(new PacketEvent(script.Now, packet, faults));

        public Script Vsc(VscFlags flags, FrameCrc crc = default, int top = 0, int lines = 0, int width = 1440) =>
            script.Packet(new VscPacket(VscPacket.Psr2Revision, flags, crc, width, top, lines).ToPacket());

        public Script Arrives(
            FrameCrc crc,
            int lines = Height,
            int total = VTotal,
            double lineSymbols = LineSymbols,
            int laneBytes = LaneBytes,
            FrameFlags flags = FrameFlags.Decoded
        ) =>
            script.Add(
                new FrameReceivedEvent(
                    script.Now,
                    new FrameReport(
                        crc,
                        flags,
                        (ushort)lines,
                        (ushort)total,
                        (uint)(total * lineSymbols),
                        (uint)laneBytes
                    )
                )
            );

        public Script Whole(FrameCrc crc, int total = VTotal, double lineSymbols = LineSymbols) =>
            script.BeginFrame(crc).Wait(total / 60.0).Arrives(crc, total: total, lineSymbols: lineSymbols);

        public Script Means(FrameCrc crc) => script.Add(new MeantEvent(script.Now, script.NextPicture, crc));

        public Script Shows(FrameCrc crc) => script.Add(new ShownEvent(script.Now, script.Now, crc));

        /// <summary>Up to the end of the frame, before the sink has said that it is stored.</summary>
        public Script BeginEntry(FrameCrc crc, double leadMicroseconds = 600, FrameCrc? announced = null) =>
            script
                .BeginFrame(crc)
                .Vsc(VscFlags.Active | VscFlags.HasCrc, announced ?? crc)
                .Sink(Script.Showing.With(PsrState.Entering, PsrErrors.None))
                .Wait((leadMicroseconds / 1000) + ActiveMilliseconds)
                .Arrives(crc);

        public Script Stored(PsrErrors errors = PsrErrors.None) =>
            script.Sink(Script.Locked | Buffer(errors: errors)).Send(LinkPattern.Idle);

        public Script Enter(FrameCrc crc, double leadMicroseconds = 600) =>
            script.BeginEntry(crc, leadMicroseconds).Stored().Shows(crc);

        public Script LinkOff() => script.Silence().Sink(Buffer());

        public Script Wake() =>
            script
                .Write(0x600, "01")
                .Send(LinkPattern.Tps1)
                .Wait(0.1)
                .Send(LinkPattern.Tps2)
                .Wait(0.1)
                .Sink(Script.Locked | Buffer())
                .Send(LinkPattern.Idle);

        /// <summary>It takes a millisecond, and its lines have the CRC C.</summary>
        public Script Update(
            int top = 8,
            int lines = 4,
            int? sent = null,
            int width = 1440,
            VscFlags y = VscFlags.HasY
        ) =>
            script
                .Send(LinkPattern.Video)
                .BeginFrame(C, FrameContent.Update)
                .Vsc(VscFlags.Active | VscFlags.UpdatesBuffer | VscFlags.Selective | y, C, top, lines, width)
                .Sink(Script.Locked | SinkStatus.VideoValid | Buffer(PsrState.Updating))
                .Wait(1)
                .Arrives(C, sent ?? lines, total: 40 + lines)
                .Stored();

        public Script BeginExit(FrameCrc crc) =>
            script
                .Send(LinkPattern.Video)
                .BeginFrame(crc)
                .Vsc(VscFlags.None)
                .Sink(Script.Showing.With(PsrState.Leaving, PsrErrors.None))
                .Wait(16)
                .Arrives(crc, total: 0);

        public Script Exit(FrameCrc crc) => script.BeginExit(crc).Whole(crc).Sink(Script.Showing);

        public Script Irq() => script.Down(Pins.Hpd).Wait(0.75).Up(Pins.Hpd);

        public Script Holds(params string[] rules)
        {
            CollectionAssert.IsSubsetOf(rules, script.Result.Held.ToArray(), script.Result.ToJson());
            return script;
        }

        public string WhyNotJudged(string rule) => script.Result.NotJudged.Single(each => each.Rule == rule).Reason;
    }
}
