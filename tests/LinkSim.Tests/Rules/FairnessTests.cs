using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Scenarios;

namespace LinkSim.Tests.Rules;

/// <summary>What working drivers do passes, and the nearest thing that they do not do is caught.</summary>
[TestClass]
public sealed class FairnessTests
{
    [TestMethod]
    [DataRow("0606", "")]
    [DataRow("0202", "training.requests")]
    [DataRow("0600", "training.requests")]
    public void ASwingBelowTheRequestMustBeFlaggedAsTheTop(string set, string rules) =>
        Driver()
            .BeginTraining()
            .Wait(1)
            .Read(0x202, "000000003300")
            .Send(LinkPattern.Tps1, Convert.ToUInt32(set[2..] + set[..2], 16) & 0x0303)
            .Write(0x103, set)
            .Wait(1)
            .Read(0x202, "110000003300")
            .Send(LinkPattern.Tps2)
            .Write(0x102, "22")
            .Sink(Script.Locked | Script.Black)
            .Write(0x102, "00")
            .Send(LinkPattern.Idle)
            .Finds(rules);

    [TestMethod]
    [DataRow(50, "")]
    [DataRow(51, "training.slow?")]
    public void AWaitFarBeyondTheIntervalIsAWarning(int milliseconds, string rules) =>
        new Script().PowerOn().BeginTraining().Wait(milliseconds).Read(0x202, "110000000000").Finds(rules);

    [TestMethod]
    [DataRow("21", "0707", "")]
    [DataRow("01", "0707", "training.flags?")]
    [DataRow("21", "0703", "training.flags?")]
    public void TheFlagsBesideAPatternAndALevelShouldBeTrue(string pattern, string levels, string rules) =>
        new Script().PowerOn().Write(0x100, "0a02").Send(LinkPattern.Tps1).Write(0x102, pattern + levels).Finds(rules);

    [TestMethod]
    [DataRow(1, "aux.retries")]
    [DataRow(2, "")]
    public void BeginningAnI2cTransferAgainIsARetry(int transfers, string rules) =>
        new Script()
            .PowerOn()
            .Repeat(transfers, script => script.Aux("400050", null).Wait(0.5).Aux("000050", null).Wait(0.5))
            .PowerOff()
            .Finds(rules);

    [TestMethod]
    public void ARequestThatComesAgainOnlyMuchLaterWasAbandoned() =>
        new Script()
            .PowerOn()
            .Aux("90000000", null)
            .Wait(1)
            .Read(0x200, "01")
            .Wait(101)
            .Read(0x200, "01")
            .Read(0, "11")
            .Finds("aux.retries");

    [TestMethod]
    [DataRow(10, "")]
    [DataRow(11, "training.give-up")]
    public void AttemptsAddUpOverPowerCycles(int cycles, string rules) =>
        new Script()
            .Repeat(cycles, script => script.PowerOn().BeginTraining().Write(0x102, "00").PowerOff().Wait(500))
            .Finds(rules);

    [TestMethod]
    [DataRow(true, 183, Severity.Warning)]
    [DataRow(true, 1001, Severity.Error)]
    [DataRow(false, 183, Severity.Error)]
    public void ASourceThatHasSeenALossMayRetrainThroughAModeset(bool readsStatus, int milliseconds, Severity severity)
    {
        Script script = Driver().Train().StartVideo().Wait(100).Write(0x720, "01").Wait(9).Sink(Script.Black);
        (readsStatus ? script.Read(0x202, "000000") : script).Write(0x720, "00").Wait(milliseconds).Train();
        Assert.AreEqual(severity, script.Result.Findings.Single(finding => finding.Rule == "link.lost").Severity);
    }

    [TestMethod]
    [DataRow(1.0, "")]
    [DataRow(1.001, "video.msa?")]
    [DataRow(0.996, "video.msa?")]
    [DataRow(1.2, "video.msa video.clock video.totals")]
    public void AnMvidThatIsALittleOffIsAWarning(double error, string rules)
    {
        VideoTiming announced = Script.Typical with { PixelClockKhz = (int)(Script.Typical.PixelClockKhz * error) };
        new Script()
            .PowerOn()
            .Train()
            .StartVideo()
            .Msa(announced)
            .Repeat(3, script => script.Frame(Script.Typical))
            .Finds(rules);
    }

    [TestMethod]
    [DataRow(true, true, "")]
    [DataRow(true, false, "source.result")]
    [DataRow(false, true, "link.training source.result")]
    [DataRow(false, false, "link.training")]
    public void WhatASourceBelievesMustBeSo(bool trains, bool believes, string rules)
    {
        Script script = trains ? Driver().Train() : Driver().BeginTraining().Write(0x102, "00");
        script.Add(new BeliefEvent(script.Now, believes, null)).Finds(rules);
    }

    [TestMethod]
    [DataRow(2, "")]
    [DataRow(1, "source.limits")]
    public void ASourceMustKeepWithinWhatItDeclares(int lanes, string rules) =>
        Driver().Add(new LimitsEvent(default, new(lanes, 2700, 3, 2))).Train().Finds(rules);

    [TestMethod]
    [DataRow(false, "link.bandwidth")]
    [DataRow(true, "link.bandwidth?")]
    public void VideoThatDoesNotFitIsAnErrorUnlessOtherVideoFollows(bool triesAgain, string rules)
    {
        Script script = Driver().Train();
        script.Add(new VideoRefusedEvent(script.Now, "It needs more."));
        (triesAgain ? script.StartVideo().Msa(Script.Typical).Frame(Script.Typical) : script).Finds(rules);
    }

    [TestMethod]
    [DataRow(false, "link.asleep link.training")]
    [DataRow(true, "link.asleep?")]
    public void TrainingASleepingSinkIsNamedFirst(bool wakesIt, string rules)
    {
        Script script = Driver()
            .Write(0x600, "02")
            .BeginTraining()
            .Wait(1)
            .Read(0x202, "000000000000")
            .Write(0x102, "00")
            .Silence();
        (wakesIt ? script.Write(0x600, "01").Train() : script).Finds(rules);
    }

    [TestMethod]
    [DataRow(49, "")]
    [DataRow(51, "power.t7")]
    public void APictureThatNeverComesBreaksT7OnceItsLimitHasRunOut(int milliseconds, string rules) =>
        new Script()
            .PowerOn()
            .Train()
            .Send(LinkPattern.Video)
            .Sink(Script.Locked | Script.Black | SinkStatus.VideoValid)
            .Wait(milliseconds)
            .StopVideo()
            .PowerOff()
            .Finds(rules);

    [TestMethod]
    public void AnIdlePatternLeftRunningAsVccsFallsIsAWarning() =>
        new Script().PowerOn().Train().Down(Pins.Vccs90).Sink(0).Wait(1).Down(Pins.Vccs10).Finds("power.order?");

    [TestMethod]
    public void TheTrainerStopsEqualisingOnceClockRecoveryIsLost()
    {
        Story story = Story.Of("sink.fails_on=tps2");
        Assert.Contains("lost clock recovery during equalisation", story.Result.ToString());
        Assert.HasCount(2, story.Replies("90020205"));
    }

    [TestMethod]
    [DataRow(false, 2)]
    [DataRow(true, 1)]
    public void FaultsThatPlayOnceDoNotComeBackWithThePower(bool once, int glitches)
    {
        Story story = Story.Of(
            $"source.power_cycles=2;source.t10=5ms;sink.once={once};sink.t3=1ms;sink.event=[{{at=\"100us\",action=\"spike\",length=\"100us\"}}]"
        );
        Assert.AreEqual(2 + glitches, story.Edges(Pins.Hpd, true).Count);
    }

    [TestMethod]
    [DataRow("00000202", "")]
    [DataRow("00000000", "training.requests")]
    public void LanesTwoAndThreeMustFollowTheirOwnRequests(string levels, string rules) =>
        new Script(Panel.Load("N133DCE-GP2"))
            .PowerOn()
            .Write(0x100, "0a04")
            .Send(LinkPattern.Tps1, lanes: 4)
            .Write(0x102, "2100000000")
            .Wait(1)
            .Read(0x202, "110000000022")
            .Send(LinkPattern.Tps1, levels == "00000202" ? 0x0202_0000u : 0, 4)
            .Write(0x103, levels)
            .Wait(1)
            .Read(0x202, "111100000022")
            .Finds(rules);

    [TestMethod]
    [DataRow(3, "22", "0101", "training.requests")]
    [DataRow(1, "22", "0101", "")]
    [DataRow(3, "88", "0808", "training.requests")]
    [DataRow(3, "88", "2828", "")]
    public void ALevelBelowTheRequestMustBeDeclaredOrFlagged(int topSwing, string asked, string set, string rules) =>
        new Script()
            .PowerOn()
            .Add(new LimitsEvent(default, new(4, 8100, topSwing, 4)))
            .BeginTraining()
            .Wait(1)
            .Read(0x202, $"00000000{asked}00")
            .Send(LinkPattern.Tps1, Convert.ToUInt32(set, 16) & 0x1B1B)
            .Write(0x103, set)
            .Wait(1)
            .Read(0x202, "110000000000")
            .Finds(rules);

    [TestMethod]
    public void TheIdlePatternMayComeBetweenTwoOthers() =>
        new Script()
            .PowerOn()
            .BeginTraining()
            .Wait(1)
            .Read(0x202, "110000000000")
            .Send(LinkPattern.Idle)
            .Send(LinkPattern.Tps2)
            .Write(0x102, "22")
            .Finds("");

    [TestMethod]
    public void ASettingThatIsCorrectedBeforeTrainingWasNeverUsed() => Driver().Write(0x101, "84").Train().Finds("");

    [TestMethod]
    [DataRow(false, "video.untrained link.training")]
    [DataRow(true, "video.untrained?")]
    public void VideoAfterAFailedTrainingIsNamedInPlaceOfItsLostFrames(bool trainsAgain, string rules)
    {
        Script script = Driver()
            .BeginTraining()
            .Write(0x102, "00")
            .Send(LinkPattern.Video)
            .Repeat(3, each => each.BeginFrame().Wait(16))
            .Silence();
        (trainsAgain ? script.Train().StartVideo().Msa(Script.Typical).Frame(Script.Typical) : script).Finds(rules);
    }

    [TestMethod]
    [DataRow(199, "")]
    [DataRow(201, "power.t3")]
    public void AnHpdThatHasNotComeWhenTheRunEndsBreaksT3OnceItsLimitHasRunOut(int milliseconds, string rules) =>
        new Script().Up(Pins.Vccs10).Wait(1).Up(Pins.Vccs90).Sink(Script.Black).Wait(milliseconds).Finds(rules);

    [TestMethod]
    [DataRow(2000, "")]
    [DataRow(2015, "backlight.frequency")]
    public void TheJitterOfEdgesHidesNoSteadyErrorInFrequency(int hertz, string rules) =>
        new Script().PowerOn().Up(Pins.LedVccs90).Wait(20).Pwm(true).Cycles(hertz, 50, 20).Finds(rules);

    [TestMethod]
    public void VideoOfWhichNoFrameArrivedIsIncomplete()
    {
        Script script = Driver().Train().StartVideo().BeginFrame().Wait(1);
        Assert.IsTrue(script.Finds("video.none?").LeavesIncomplete);
    }

    [TestMethod]
    [DataRow(1, "incomplete")]
    [DataRow(200, "fail")]
    public void AWatchThatEndsWithinATrainingDoesNotKnowItsOutcome(int silence, string verdict)
    {
        Script script = new Script(scope: TraceScope.Connector with { Meant = Goals.Source })
            .PowerOn()
            .Write(0x100, "0a02")
            .Write(0x102, "21");
        Assert.AreEqual(
            (verdict, "link.training"),
            (script.Wait(silence).Result.Verdict.Name(), script.Result.Findings[0].Rule)
        );
    }

    [TestMethod]
    public void ALinkThatCanCarryNoModeIsWarnedOfWithoutVideo() =>
        new Script(Panel.Load("N133DCE-GP2"), TraceScope.Driver).PowerOn().Train().Finds("link.bandwidth?");

    [TestMethod]
    public void AStatusReadWithinAnIrqPulseAnswersIt() =>
        new Script().PowerOn().Down(Pins.Hpd).Read(0x202, "00").Wait(0.5).Up(Pins.Hpd).Wait(200).Finds("");

    [TestMethod]
    public void AnMvidWithinThePanelsClockToleranceIsAWarning()
    {
        // This panel takes 68.8 to 80.24 MHz.
        Panel panel = Panel.Load("N133BGE-E51");
        VideoTiming real = panel.Modes[0].Timing;
        Script Announcing(int khz) =>
            new Script(panel)
                .PowerOn()
                .Read(0x002, "82")
                .Train()
                .StartVideo()
                .Msa(real with { PixelClockKhz = khz })
                .Repeat(3, script => script.Frame(real));
        Assert.AreEqual(
            Severity.Warning,
            Announcing(79_000).Result.Findings.Single(each => each.Rule == "video.msa").Severity
        );
        Assert.AreEqual(
            Severity.Error,
            Announcing(81_000).Result.Findings.Single(each => each.Rule == "video.msa").Severity
        );
    }

    [TestMethod]
    [DataRow(0, "")]
    [DataRow(50, "scenario.unreached")]
    public void AnAuxFaultIsNotMetWhileItLetsRequestsPass(int skip, string rules) =>
        Assert.AreEqual(rules, Story.Of($"sink.aux=[{{action=\"defer\",address=0x100,count=1,skip={skip}}}]").Rules);

    [TestMethod]
    [DataRow(3, "at maximum swing", 2)]
    [DataRow(2, "after 5 tries at one level", 6)]
    public void TheTrainerCountsItsTriesFromEachNewLevel(int asked, string words, int reads)
    {
        Story story = Story.Of($"sink.lock=[{{reach=\"nothing\",ask_swing={asked},ask_pre_emphasis=0}}]");
        Assert.Contains(words, story.Result.ToString());
        Assert.HasCount(reads, story.Replies("90020205"));
    }

    [TestMethod]
    public void TheTrainerGivesEachOfFourLanesItsOwnLevel() =>
        Assert.AreEqual(
            "4 x 2.7 Gb/s (swing 0, pre-emphasis 0; swing 1, pre-emphasis 0; swing 2, pre-emphasis 0; swing 0, pre-emphasis 1)",
            Story.Of("training.lane-levels").Trainings.Single()
        );

    private static Script Driver() => new Script(scope: TraceScope.Driver).PowerOn();
}
