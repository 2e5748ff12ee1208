using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Link;

namespace LinkSim.Tests.Rules;

/// <summary>In video, what working drivers do passes, and the nearest thing that they do not do is caught.</summary>
[TestClass]
public sealed class VideoFairnessTests
{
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
    [DataRow(false, "link.bandwidth")]
    [DataRow(true, "link.bandwidth?")]
    public void VideoThatDoesNotFitIsAnErrorUnlessOtherVideoFollows(bool triesAgain, string rules)
    {
        Script script = Script.Driver().Train();
        script.Add(new VideoRefusedEvent(script.Now, "It needs more."));
        (triesAgain ? script.StartVideo().Msa(Script.Typical).Frame(Script.Typical) : script).Finds(rules);
    }

    [TestMethod]
    [DataRow(false, "video.untrained link.training")]
    [DataRow(true, "video.untrained?")]
    public void VideoAfterAFailedTrainingIsNamedInPlaceOfItsLostFrames(bool trainsAgain, string rules)
    {
        Script script = Script
            .Driver()
            .BeginTraining()
            .Write(0x102, "00")
            .Send(LinkPattern.Video)
            .Repeat(3, each => each.BeginFrame().Wait(16))
            .Silence();
        (trainsAgain ? script.Train().StartVideo().Msa(Script.Typical).Frame(Script.Typical) : script).Finds(rules);
    }

    [TestMethod]
    public void VideoOfWhichNoFrameArrivedIsIncomplete()
    {
        Script script = Script.Driver().Train().StartVideo().BeginFrame().Wait(1);
        Assert.IsTrue(script.Finds("video.none?").LeavesIncomplete);
    }

    [TestMethod]
    public void ALinkThatCanCarryNoModeIsWarnedOfWithoutVideo() =>
        new Script(Panel.Load("N133DCE-GP2"), TraceScope.Driver).PowerOn().Train().Finds("link.bandwidth?");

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
}
