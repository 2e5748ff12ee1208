using LinkSim.Lab;
using LinkSim.Lab.Drivers;
using LinkSim.Protocol;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Suite;

[TestClass]
public sealed class DriverTimeLimitTests
{
    [TestMethod]
    [DataRow("link")]
    [DataRow("pattern")]
    [DataRow("video")]
    public void ACallThatPassesTheLimitWhileVideoEndsIsCarriedOutAndOnlyTheNextFails(string stopped)
    {
        using var driver = new LinkedDriver(TinyPanels.Default, new BenchOptions(), BoardTime.FromMilliseconds(1000));
        driver.SetPin("vccs", true);
        driver.SetLink(2, 2700);
        driver.StartVideo(TinyPanels.Default.VideoModes[0], Picture.Pattern("ramp"));
        driver.Port.TimeLimit = driver.Port.Now + TimeSpan.FromMicroseconds(10);
        Action stop = stopped switch
        {
            "link" => () => driver.SetLink(0, 0),
            "pattern" => () => driver.SetPattern(TrainingPattern.Tps1),
            _ => driver.StopVideo,
        };

        stop();

        Assert.AreEqual("run.time-limit", Assert.ThrowsExactly<LinkException>(stop).Rule);
    }
}
