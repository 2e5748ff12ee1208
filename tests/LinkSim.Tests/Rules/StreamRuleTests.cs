using LinkSim.Formats.Traces;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Rules;

[TestClass]
public sealed class StreamRuleTests
{
    private static readonly FrameCrc Wrong = new(1, 2, 3);

    [TestMethod]
    [DataRow(2000, 50.0, "")]
    [DataRow(2030, 50.0, "backlight.frequency")]
    [DataRow(189, 50.0, "backlight.frequency backlight.banding?")]
    [DataRow(30, 50.0, "backlight.frequency backlight.banding?")]
    [DataRow(210, 5.0, "")]
    [DataRow(210, 4.8, "backlight.duty")]
    [DataRow(200, 50.0, "")]
    [DataRow(199, 50.0, "backlight.banding?")]
    [DataRow(219, 50.0, "")]
    [DataRow(220, 50.0, "backlight.banding?")]
    [DataRow(960, 50.0, "backlight.banding?")]
    [DataRow(1020, 50.0, "")]
    public void PwmIsJudgedByItsCycles(int hertz, double duty, string rules) => Lit().Cycles(hertz, duty).Finds(rules);

    [TestMethod]
    [DataRow(50.1, "")]
    [DataRow(50.3, "backlight.duty-step?")]
    public void DutyMayMoveOnlyALittle(double next, string rules) =>
        Lit().Cycles(210, 50).Cycles(210, next).Finds(rules);

    [TestMethod]
    public void FullDutyAndACutCycleAreNoCycles() =>
        Lit()
            .Cycles(210, 50)
            .Up(Pins.LedPwm)
            .Wait(500)
            .Down(Pins.LedPwm)
            .Wait(2)
            .Cycles(210, 50)
            .Down(Pins.LedEn)
            .Cycles(5000, 1, 1)
            .Pwm(false)
            .Wait(9)
            .Pwm(true)
            .Cycles(210, 50)
            .Finds("");

    [TestMethod]
    [DataRow(139_470, 2100, 1116, "")]
    [DataRow(138_090, 2060, 1108, "")]
    [DataRow(139_480, 2080, 1112, "video.clock")]
    [DataRow(138_780, 2101, 1112, "video.totals")]
    [DataRow(138_780, 2080, 1107, "video.totals")]
    [DataRow(92_980, 2080, 1112, "")]
    [DataRow(92_990, 2080, 1112, "video.clock")]
    [DataRow(92_520, 2081, 1112, "video.totals")]
    public void TheModeMustBeOneOfThePanels(int khz, int hTotal, int vTotal, string rules)
    {
        var timing = new VideoTiming(
            khz,
            Script.Typical.Horizontal with
            {
                Total = hTotal,
            },
            Script.Typical.Vertical with
            {
                Total = vTotal,
            }
        );
        new Script().Streaming().Msa(timing).Frame(timing).Frame(timing).Finds(rules);
    }

    [TestMethod]
    [DataRow(1, "")]
    [DataRow(2, "video.msa video.totals")]
    public void OnlyTheFirstFrameAfterAnMsaChangeMayHaveOtherTotals(int frames, string rules) =>
        new Script()
            .Streaming()
            .Frame(Script.Typical)
            .Msa(Script.FullHd.Modes[1].Timing)
            .Repeat(frames, script => script.Frame(Script.Typical))
            .Finds(rules);

    [TestMethod]
    [DataRow(8, "")]
    [DataRow(10, "video.depth?")]
    public void AStreamShouldNotBeDeeperThanThePanel(int bpc, string rules) =>
        new Script().Streaming().Msa(Script.Typical, bpc).EndFrame(Script.Typical, bpc: bpc).Finds(rules);

    [TestMethod]
    public void WrongAndMissingFramesAreCounted()
    {
        var script = new Script().Streaming().Frame(Script.Typical, Wrong);
        Assert.AreEqual("0001 0002 0003", script.Finds("frame.crc").Measured);
        script
            .BeginFrame()
            .Wait(16)
            .Frame(Script.Typical)
            .Frame(Script.Typical, Wrong)
            .Finds("frame.crc frame.missing");
        Assert.AreEqual(2, script.Result.FramesMismatched);
    }

    [TestMethod]
    [DataRow(99, "link.lost?")]
    [DataRow(101, "link.lost")]
    public void ALostLinkExcusesItsFramesAndMustBeRetrainedInTime(int delay, string rules) =>
        Lost().BeginFrame().Wait(delay).Train().StartVideo().Frame(Script.Typical).Finds(rules);

    [TestMethod]
    [DataRow(98, "link.lost?")]
    [DataRow(600, "link.lost")]
    public void PoweringDownEndsALossAndIsNoBreachOfT9OrT10(int delay, string rules) =>
        Lost().Down(Pins.LedEn).Wait(delay).PowerOff().Finds(rules);

    [TestMethod]
    public void ALinkThatNeverComesBackIsAnError() =>
        Lost().Repeat(9, script => script.Wait(16).BeginFrame()).Finds("link.lost");

    [TestMethod]
    public void FramesAfterTheRetrainingAreJudgedAgain() =>
        Lost().Train().StartVideo().Frame(Script.Typical, Wrong).Finds("frame.crc link.lost?");

    [TestMethod]
    public void ASinkThatWasPutToSleepHasNotLostTheLink() =>
        new Script()
            .Streaming()
            .Write(0x600, "02")
            .Sink(Script.Black)
            .Repeat(3, script => script.Wait(16).BeginFrame())
            .Finds("frame.missing");

    [TestMethod]
    public void ADropThatIsReportedJustBeforeItsCauseIsTheSources() =>
        new Script().PowerOn().Train().Wait(9).Sink(Script.Black).Wait(0.001).Silence().Finds("");

    [TestMethod]
    [DataRow(0u, 7u, "")]
    [DataRow(1u, 7u, "link.symbols")]
    [DataRow(0u, 8u, "link.scrambler")]
    public void TheCountersShowErrorsAndAWrongSeed(uint errors, uint otherSeed, string rules) =>
        new Script().Add(new CountersEvent(default, new SinkCounters(0, errors, 0, 0, 12, otherSeed, 0))).Finds(rules);

    [TestMethod]
    public void ACounterThatWrapsDoesNotLookLikeAWrongSeed() =>
        new Script()
            .Add(new CountersEvent(default, new SinkCounters(0, 0, 0, 0, uint.MaxValue - 5, 96, 0)))
            .Add(new CountersEvent(default, new SinkCounters(0, 0, 0, 0, 12, 96, 0)))
            .Finds("");

    [TestMethod]
    public void SwappedLanesAreNamed()
    {
        StreamAttributes sent = StreamAttributes.For(Script.Typical, new PixelFormat(8), LinkRate.Hbr),
            swapped = default;
        for (int time = 0; time < StreamAttributes.Length / 2; time++)
        {
            swapped.Receive(
                time,
                [sent[StreamAttributes.IndexOf(time, 1, 2)], sent[StreamAttributes.IndexOf(time, 0, 2)]]
            );
        }

        var script = new Script().Streaming().Frame(Script.Typical);
        Assert.Contains(
            "lane 0 arrives on lane 1",
            script.Add(new AttributesEvent(script.Now, swapped)).Finds("link.lane-order").Message
        );
    }

    [TestMethod]
    [DataRow(210, 0)]
    [DataRow(100, 9000)]
    public void FramesAndPwmEdgesAllocateNothingEvenInBreach(int hertz, int excessKhz)
    {
        VideoTiming timing = Script.Typical with { PixelClockKhz = Script.Typical.PixelClockKhz + excessKhz };
        var script = Lit().Msa(timing);
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < 1000; i++)
            {
                script.BeginFrame().Cycles(hertz, 50).EndFrame(timing);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.AreEqual(0, Allocated());
        Assert.AreEqual(excessKhz == 0, script.Result.Passed);
    }

    private static Script Lit() => new Script().Streaming().Frame(Script.Typical).Pwm(true).Up(Pins.LedEn);

    private static Script Lost() =>
        new Script().Streaming().Up(Pins.LedEn).Frame(Script.Typical).Frame(Script.Typical, Wrong).Sink(Script.Black);
}
