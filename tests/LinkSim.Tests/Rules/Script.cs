using LinkSim.Formats.Traces;
using LinkSim.Judging;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Rules;

/// <summary>Feeds a made-up trace to the rules, for a link of 2 x 2.7 Gb/s. Times are in milliseconds.</summary>
internal sealed class Script(Panel panel = null, TraceScope? scope = null, Scenario scenario = null)
{
    public const SinkStatus Locked = (SinkStatus)0x77 | SinkStatus.Aligned,
        Black = SinkStatus.ShowsBlack,
        Showing = Locked | SinkStatus.VideoValid | SinkStatus.ShowsVideo;

    private readonly Judge judge = new(
        new TraceHeader(panel ?? FullHd, "script", null)
        {
            Scope = scope ?? TraceScope.Reference,
            Scenario = scenario ?? Scenario.Ideal,
        }
    );
    private uint pictures;

    public static Panel FullHd { get; } = Panel.Load("N133HCE-GP2");

    public static VideoTiming Typical => FullHd.Modes[0].Timing;

    public BoardTime Now { get; private set; }

    /// <summary>The number that the next picture sent will have.</summary>
    public uint NextPicture => pictures;

    /// <summary>Ends the run.</summary>
    public RunResult Result => Add(new EndEvent(Now)).judge.Result("script");

    /// <summary>A powered panel, in a trace that holds only what a driver does.</summary>
    public static Script Driver() => new Script(scope: TraceScope.Driver).PowerOn();

    public Script Add<T>(T e)
        where T : struct, ITraceEvent
    {
        judge.Add(e);
        return this;
    }

    public Script Wait(double milliseconds)
    {
        Now += BoardTime.FromMilliseconds(milliseconds);
        return this;
    }

    public Script Up(Pins pin) => Add(new PinEvent(Now, pin, true));

    public Script Down(Pins pin) => Add(new PinEvent(Now, pin, false));

    public Script Pwm(bool running) => Add(new PwmEvent(Now, running));

    public Script Sink(SinkStatus status) => Add(new StatusEvent(Now, status));

    public Script Send(LinkPattern pattern, uint drive = 0, int lanes = 2, bool assr = false) =>
        Add(
            new TransmitterEvent(
                Now,
                new TransmitterState(TransmitterState.LinkWord(new(lanes, LinkRate.Hbr), false, assr), drive, pattern)
            )
        );

    public Script Silence() => Add(new TransmitterEvent(Now, default));

    /// <summary>A request that begins now, and its reply unless that is null.</summary>
    public Script Aux(string request, string reply)
    {
        Message(false, request);
        return reply is null ? this : Wait(0.02).Message(true, reply);
    }

    public Script Write(int address, string data) => Aux($"80{address:x4}{(data.Length / 2) - 1:x2}{data}", "00");

    public Script Read(int address, string data) => Aux($"90{address:x4}{(data.Length / 2) - 1:x2}", $"00{data}");

    public Script PowerOn() =>
        Up(Pins.Vccs10).Wait(1).Up(Pins.Vccs90).Wait(20).Sink(Black).Wait(20).Up(Pins.Hpd).Wait(5);

    public Script PowerOff() =>
        Silence().Sink(Black).Wait(1).Down(Pins.Vccs90).Down(Pins.Hpd).Sink(0).Wait(1).Down(Pins.Vccs10);

    public Script BeginTraining() => Write(0x100, "0a02").Send(LinkPattern.Tps1).Write(0x102, "210000");

    public Script BeginEqualising() =>
        BeginTraining().Wait(0.1).Read(0x202, "110000000000").Send(LinkPattern.Tps2).Write(0x102, "22");

    public Script Train() =>
        BeginEqualising()
            .Sink(Locked | Black)
            .Wait(0.4)
            .Read(0x202, "770001000000")
            .Write(0x102, "00")
            .Send(LinkPattern.Idle);

    public Script StartVideo() => Send(LinkPattern.Video).Sink(Showing);

    public Script StopVideo() => Send(LinkPattern.Idle).Sink(Locked | Black);

    public Script Streaming() => PowerOn().Train().Wait(2).StartVideo().Msa(Typical).Wait(100);

    public Script Msa(VideoTiming timing, int bpc = 8) =>
        Add(new AttributesEvent(Now, StreamAttributes.For(timing, new PixelFormat(bpc), LinkRate.Hbr)));

    public Script BeginFrame(FrameCrc crc = default, FrameContent content = FrameContent.Whole) =>
        Add(new FrameSentEvent(Now, pictures++, true, crc, 0, 0, content));

    public Script EndFrame(VideoTiming timing, FrameCrc crc = default, int bpc = 8) =>
        Add(
            new FrameReceivedEvent(
                Now,
                new FrameReport(
                    crc,
                    FrameFlags.Decoded,
                    (ushort)timing.Height,
                    (ushort)timing.Vertical.Total,
                    (uint)Math.Round(270e6 / timing.RefreshHz),
                    (uint)(timing.Width * 3 * bpc / 16)
                )
            )
        );

    public Script Frame(VideoTiming timing, FrameCrc crc = default) =>
        BeginFrame().Wait(16).EndFrame(timing, crc).Wait(0.7);

    public Script Cycles(double hertz, double duty, int count = 3)
    {
        for (int i = 0; i < count; i++)
        {
            Up(Pins.LedPwm).Wait(10 * duty / hertz).Down(Pins.LedPwm).Wait(10 * (100 - duty) / hertz);
        }

        return this;
    }

    public Script Repeat(int times, Func<Script, Script> step) =>
        Enumerable.Range(0, times).Aggregate(this, (script, _) => step(script));

    /// <summary>Fails unless the findings are exactly these, with "?" after a warning. Returns the first.</summary>
    public Finding Finds(string rules)
    {
        RunResult result = Result;
        Assert.AreEqual(
            rules,
            string.Join(
                ' ',
                result.Findings.Select(each => each.Rule + (each.Severity == Severity.Warning ? "?" : ""))
            ),
            result.ToString()
        );
        return result.Findings.Count > 0 ? result.Findings[0] : null;
    }

    private Script Message(bool isReply, string hex)
    {
        Now += AuxRequest.Duration(hex.Length / 2);
        return Add(new AuxEvent(Now, isReply, Convert.FromHexString(hex)));
    }
}
