using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using static LinkSim.Tests.Rules.ModernScript;

namespace LinkSim.Tests.Rules;

[TestClass]
public sealed class SelfRefreshRuleTests
{
    [TestMethod]
    public void ALinkThatRestsAndIsWokenByPatternsAloneBreaksNoRule()
    {
        Script run = Live().Psr2().Enter(A).LinkOff().Wait(500).Means(B).Wake().Update().Shows(B).LinkOff().Wait(499);
        run.Wake().Exit(B).Whole(B).Finds("");
        run.Holds("psr.picture", "psr.link", "psr.setup", "psr.update", "psr.offered", "psr.error", "video.msa");

        // A second in the buffer, at 60 Hz.
        Assert.AreEqual(new SelfRefreshSummary(Entries: 1, Exits: 1, Frames: 60, Updates: 1), run.Result.SelfRefresh);
        Assert.AreEqual(new LinkConfiguration(2, LinkRate.Hbr), run.Result.TrainedLink);
    }

    [TestMethod]
    public void TheSameOutsideSelfRefreshEndsTheVideoAndTrainsWithoutAWord() =>
        Live()
            .StopVideo()
            .Silence()
            .Sink(Script.Black)
            .Wait(1)
            .Send(LinkPattern.Tps1)
            .Send(LinkPattern.Tps2)
            .Finds("training.order power.order");

    [TestMethod]
    public void TheResultIsOfTheWholePictureAndNotOfAnUpdate()
    {
        RunResult result = Live().Psr2().Enter(A).Means(B).Update().Shows(B).Result;
        Assert.AreEqual((B, Height, VTotal), (result.LastCrc, result.Mode.Height, result.Mode.VTotal));
    }

    [TestMethod]
    public void APanelWithoutTheFeaturesHasNoneOfThemInItsResult()
    {
        string json = new Script().Streaming().Frame(Script.Typical).Result.ToJson();
        string[] words = ["psr", "packet", "vrr", "mso", "dsc", "oui", "stuck", "brightness", "segments"];
        Assert.AreEqual("", string.Join(' ', words.Where(json.Contains)));
    }

    [TestMethod]
    [DataRow(true, "power.order")]
    [DataRow(false, "")]
    public void SwitchingItOffWithoutVideoEndsTheVideo(bool isLit, string rules) =>
        Live().Psr1().Enter(A).LinkOff().Backlight(isLit).Psr1("00").Sink(Script.Black).Wait(1).Finds(rules);

    [TestMethod]
    [DataRow(99.0, "")]
    [DataRow(99.1, "psr.picture")]
    public void AnUpdateMustFollowAChangeInTime(double wait, string rules) =>
        Live().Psr2().Enter(A).Means(B).Wait(wait).Update().Shows(B).Wait(200).Finds(rules);

    [TestMethod]
    [DataRow(100.0, "")]
    [DataRow(100.1, "psr.picture")]
    public void AStalePictureCountsUpToTheEnd(double wait, string rules) =>
        Live().Psr1().Enter(A).LinkOff().Means(B).Wait(wait).Finds(rules);

    [TestMethod]
    public void AStalePictureIsNamedWithBothCrcs()
    {
        Finding stale = Live().Psr1().Enter(A).Means(B).Wait(300).Exit(B).Finds("psr.picture");
        Assert.Contains(
            "stale picture for 300 ms (000A 000A 000A, where the source meant 000B 000B 000B)",
            stale.Message
        );
    }

    [TestMethod]
    public void APanelThatIsAlwaysOnePictureBehindIsNotStale()
    {
        Script run = Live().Psr2().Enter(A);
        for (ushort picture = 100; picture < 130; picture++)
        {
            run.Means(new(picture, 0, 0))
                .Wait(15)
                .Update()
                .Shows(picture == 100 ? A : new((ushort)(picture - 1), 0, 0));
        }

        run.Finds("");
    }

    [TestMethod]
    [DataRow(5, "")]
    [DataRow(8, "psr.picture")]
    public void APictureThatIsTornAgainAndAgainAddsUp(int updates, string rules) =>
        Live()
            .Psr2()
            .Enter(A)
            .Means(B)
            .Repeat(updates, run => run.Update().Shows(C).Wait(15))
            .Update()
            .Shows(B)
            .Finds(rules);

    [TestMethod]
    public void ABufferCountsFromWhenItWasWrittenAndNotFromWhenItWasRead()
    {
        Script Late(FrameCrc crc)
        {
            Script run = Live().Psr2().Enter(A).Means(B).Update();
            var written = run.Now;
            return run.Wait(150).Add(new ShownEvent(run.Now, written, crc));
        }

        Late(B).Finds("");
        Late(A).Finds("psr.picture");
    }

    [TestMethod]
    public void APictureThatIsMeantAgainIsNoLongerStale() =>
        Live().Psr1().Enter(A).Means(B).Wait(50).Means(A).Wait(500).Finds("");

    [TestMethod]
    public void NobodySeesAStalePictureInTheDark() =>
        Live().Psr1().Enter(A).Backlight(false).Means(B).Wait(300).Finds("");

    [TestMethod]
    public void VideoThatRepeatsTheOldPictureIsStaleToo()
    {
        Script run = Live().Psr1().Enter(A).Exit(A).Means(B);
        run.Repeat(7, each => each.Add(new FrameSentEvent(each.Now, 0, false, A, 0, 0)).Wait(16).Arrives(A));
        run.Finds("psr.picture");
    }

    [TestMethod]
    [DataRow(100.0, "psr.error?")]
    [DataRow(100.1, "psr.picture psr.error?")]
    public void APanelMayBeBlackOnlyBriefly(double wait, string rules) =>
        Live().Psr1().Enter(A).Sink(Script.Locked | Script.Black.With(PsrState.Failed, 0)).Wait(wait).Finds(rules);

    [TestMethod]
    [DataRow(true, "psr.picture?")]
    [DataRow(false, "")]
    public void AFlashOfBlackIsWarnedOf(bool isLit, string rules) =>
        Live()
            .Psr1()
            .Enter(A)
            .Backlight(isLit)
            .Sink(Script.Locked | Script.Black.With(PsrState.Active, 0))
            .Wait(1)
            .Stored()
            .Finds(rules);

    [TestMethod]
    public void AnOutsideSourceIsHeldOnlyToThePictureExpected()
    {
        static Script Spoilt(FrameCrc? expected) =>
            Watched(expected)
                .Arrives(A)
                .Psr1()
                .Vsc(VscFlags.Active)
                .Sink(Script.Showing.With(PsrState.Entering, 0))
                .Wait(17)
                .Arrives(A)
                .Sink(Script.Locked | Buffer())
                .Shows(C)
                .Sink(Buffer())
                .Wait(200);

        Spoilt(A).Finds("psr.picture");
        Spoilt(null).Finds("");
        Assert.Contains("does not tell", Spoilt(null).WhyNotJudged("psr.picture"));
    }

    [TestMethod]
    [DataRow(true, "")]
    [DataRow(false, "frame.crc")]
    public void TheBufferMayShowThePictureExpected(bool isRight, string rules)
    {
        Script run = Live().Psr2().Enter(A);
        run.Add(new ExpectedEvent(run.Now, "bars", B))
            .Means(isRight ? B : A)
            .Update()
            .Shows(isRight ? B : A)
            .Finds(rules);
    }

    [TestMethod]
    [DataRow(3, true, "")]
    [DataRow(9, true, "")]
    [DataRow(4, false, "")]
    [DataRow(6, false, "frame.crc")]
    public void ARedrawnPictureMustAppearInItsTurn(int oldFrames, bool appears, string rules)
    {
        Script run = Live();
        run.Add(new ExpectedEvent(run.Now, "first", A)).Whole(A).Add(new ExpectedEvent(run.Now, "second", B));
        run.Repeat(oldFrames, each => each.Whole(A)).Whole(appears ? B : A).Finds(rules);
    }

    [TestMethod]
    [DataRow("psr = 0", "05", false, "psr.offered?")]
    [DataRow("psr = 0", "05", true, "psr.offered")]
    [DataRow("psr = 1", "05", true, "")]
    [DataRow("psr = 1", "61", true, "psr.offered")]
    [DataRow("psr = 2", "61", false, "")]
    [DataRow("psr = 2", "61", true, "psr.offered")]
    [DataRow("dpcd = { 02E = \"00\" }", "61", false, "psr.offered?")]
    public void OnlyWhatIsOfferedMayBeUsedAndPsr2NeedsAlpm(string sink, string configuration, bool enters, string rules)
    {
        Script run = Live($"[sink]\n{sink}").Write(0x170, configuration);
        (enters ? run.Enter(A) : run).Finds(rules);
    }

    [TestMethod]
    [DataRow(110, "")]
    [DataRow(104, "psr.setup")]
    public void AnEntrysPacketMustLeadByTheSetupTime(int microseconds, string rules) =>
        Live().Psr1().Enter(A, microseconds).Finds(rules);

    [TestMethod]
    public void TheSecondFrameNeedsNoLongBlanking()
    {
        Script run = Live().Psr1("0d").BeginEntry(A, leadMicroseconds: 20).Whole(A).Stored().Shows(A);
        run.Holds("psr.setup").Finds("");
    }

    [TestMethod]
    public void AnEntryShouldWaitUntilTheSinkHasLeft()
    {
        Live().Psr1().Enter(A).Exit(A).Enter(A).Holds("psr.resync").Finds("");
        Live().Psr1().Enter(A).BeginExit(A).Enter(A).Finds("psr.resync?");
    }

    [TestMethod]
    public void TheLinkMayStopOnlyInState2()
    {
        Live().Psr1().BeginEntry(A).Silence().Sink(Script.Locked | Buffer()).Sink(Buffer()).Shows(A).Finds("");
        Live().Psr1().BeginEntry(A).Silence().Sink(Buffer(errors: PsrErrors.Storage)).Finds("psr.link psr.error");
        Live().Psr1().Enter(A).BeginExit(A).Silence().Sink(Buffer(PsrState.Leaving)).Finds("psr.link");
    }

    [TestMethod]
    [DataRow(true, "psr.error?")]
    [DataRow(false, "frame.missing")]
    public void AFrameIsExcusedIfTheSinkDropsTheLinkWithinIt(bool drops, string rules)
    {
        Script run = Live().Psr1().Enter(A).Send(LinkPattern.Video).BeginFrame(A).Wait(5);
        run = drops ? run.Sink(Buffer(errors: PsrErrors.Storage)) : run;
        run.Wait(12).Send(LinkPattern.Idle).Silence().Finds(rules);
    }

    [TestMethod]
    public void ALinkThatIsToStayUpMust()
    {
        Live().Psr1("07").Enter(A).Wait(200).Exit(A).Holds("psr.link").Finds("");
        Live().Psr1("07").Enter(A).LinkOff().Finds("psr.link");
    }

    [TestMethod]
    [DataRow(0, 4, 4, 1440, "")]
    [DataRow(956, 4, 4, 1436, "")]
    [DataRow(956, 8, 8, 1440, "psr.update")]
    [DataRow(2, 4, 4, 1440, "psr.update")]
    [DataRow(4, 5, 5, 1440, "psr.update")]
    [DataRow(4, 4, 4, 1438, "psr.update")]
    [DataRow(4, 4, 4, 1444, "psr.update")]
    [DataRow(4, 4, 8, 1440, "psr.update")]
    public void AnUpdateKeepsToTheGridAndThePicture(int top, int lines, int sent, int width, string rules) =>
        Live().Psr2().Enter(A).Update(top, lines, sent, width).Finds(rules);

    [TestMethod]
    public void AnUpdateNeedsPsr2AndItsFirstLine()
    {
        Live().Psr1().Enter(A).Update().Finds("psr.update");
        Live().Psr2().Enter(A).Update(y: VscFlags.None).Finds("psr.update");
    }

    [TestMethod]
    [DataRow("true", "")]
    [DataRow("false", "psr.early-update?")]
    public void AnEarlyPacketNeedsTheSinksWord(string allows, string rules) =>
        Live($"[sink]\npsr_early_update = {allows}").Psr2("71").Finds(rules);

    [TestMethod]
    [DataRow("10", "")]
    [DataRow("90", "psr.vrr?")]
    public void SelfRefreshWithAdaptiveSyncIsWarnedOf(string downspread, string rules)
    {
        Live().Write(0x107, downspread).Psr1().Finds(rules);
        Live().Psr1().Write(0x107, downspread).Finds(rules);
    }

    [TestMethod]
    public void PanelReplayIsNotOfferedAndBelongsBeforeTraining()
    {
        Live().Write(0x1B0, "3a").Finds("");
        Assert.DoesNotContain("before training", Powered().Write(0x1B0, "3b").Finds("psr.replay?").Message);
        Assert.Contains("before training", Live().Write(0x1B0, "3b").Finds("psr.replay?").Message);
    }

    [TestMethod]
    public void ACrcErrorIsTheSourcesOnlyIfItsPacketWasWrong()
    {
        Live().Psr1().BeginEntry(A, announced: B).Stored(PsrErrors.Crc).Finds("psr.error");
        Live().Psr1().BeginEntry(A).Stored(PsrErrors.Crc).Finds("psr.error?");
    }

    // A request takes 72 us to its end, a write 80, and the exchanges some more.
    [TestMethod]
    [DataRow(99.9, 1.0, "psr.error?")]
    [DataRow(100.0, 1.0, "psr.recovery psr.error?")]
    [DataRow(1.0, 248.5, "psr.error?")]
    [DataRow(1.0, 249.0, "psr.recovery psr.error?")]
    public void AnErrorsIrqMustBeReadAndSelfRefreshSwitchedOff(double toRead, double toSwitchOff, string rules) =>
        Erring().Wait(toRead).Read(0x2006, "010002").Wait(toSwitchOff).Psr1("00").Finds(rules);

    [TestMethod]
    public void AnIrqIsOwedNothingMoreWithoutAnError() =>
        Live().Psr1().Enter(A).Irq().Read(0x2008, "02").Wait(500).Holds("hpd.irq").Finds("");

    [TestMethod]
    public void AnIgnoredErrorCountsUpToTheEnd() => Erring().Wait(101).Finds("psr.recovery psr.error?");

    private static Script Erring() => Live().Psr1().Enter(A).LinkOff().Sink(Buffer(errors: PsrErrors.Crc)).Irq();
}
