using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using static LinkSim.Tests.Rules.ModernScript;

namespace LinkSim.Tests.Rules;

/// <summary>Pass conditions on the features that a source may lack.</summary>
[TestClass]
public sealed class FeatureConditionTests
{
    private const string SelfRefresh = "[test]\nneeds = [\"psr\"]\naction = \"self-refresh\"";
    private const string SwitchesOff = "[test]\nneeds = [\"psr\"]\npsr_off = true";

    [TestMethod]
    [DataRow("psr", 0x170, "05")]
    [DataRow("psr2", 0x170, "61")]
    [DataRow("vesa-backlight", 0x722, "0100")]
    [DataRow("luminance", 0x734, "00d007")]
    [DataRow("intel-backlight", 0x354, "6400")]
    [DataRow("vrr", 0x107, "80")]
    [DataRow("dsc", 0x160, "01")]
    public void ASourceThatDoesNotUseAFeatureIsSkipped(string feature, int address, string data)
    {
        Script Run() => Live($"[test]\nneeds = [\"{feature}\"]");

        Assert.AreEqual(Verdict.Pass, Run().Write(address, data).Result.Verdict);
        Assert.AreEqual(Verdict.Incomplete, Run().Result.Verdict);
        Assert.Contains($"did not use {feature}", Run().Result.Findings[0].Message);
    }

    [TestMethod]
    public void ItsErrorsAreThenWarningsUnlessItCrashed()
    {
        Script run = Live(SelfRefresh).Whole(A, total: 1100);
        run.Finds("scenario.unreached? video.msa? video.totals?");
        run.Add(new RemarkEvent(run.Now, "test.command", Severity.Error, "It crashed."));
        Assert.AreEqual(Verdict.Fail, run.Result.Verdict);
    }

    [TestMethod]
    public void SelfRefreshMustBeEnteredAndLeft()
    {
        Live(SelfRefresh).Psr1().Finds("test.action");
        Live(SelfRefresh).Psr1().Enter(A).Finds("test.action");
        Live(SelfRefresh).Psr1().Enter(A).Exit(A).Finds("");
    }

    [TestMethod]
    public void AnErrorMustEndSelfRefreshAndNotTheVideo()
    {
        static Script Erring() => Live(SwitchesOff).Psr1().Enter(A).Sink(Script.Locked | Buffer(errors: PsrErrors.Crc));

        Live(SwitchesOff).Psr1().Enter(A).Finds("scenario.unreached?");
        Erring().Wait(215).Exit(A).Psr1("00").Whole(A).Finds("psr.error?");
        Erring().Wait(220).Exit(A).Psr1("00").Whole(A).Finds("test.psr psr.error?");
        Erring().Exit(A).Backlight(false).Psr1("00").Whole(A).Finds("test.psr psr.error?");
    }

    [TestMethod]
    [DataRow(0.4, 0.35, "")]
    [DataRow(0.4, 0.15, "")]
    [DataRow(0.39, 0.25, "test.action")]
    [DataRow(1.0, 0.36, "test.action")]
    [DataRow(1.0, 0.14, "test.action")]
    public void DimmingIsFromBrightToAQuarter(double from, double to, string rules)
    {
        Script run = Live("[test]\naction = \"dim\"");
        run.Add(new BrightnessEvent(run.Now, from, null, "vesa")).Add(new BrightnessEvent(run.Now, to, null, "vesa"));
        run.Finds(rules);
    }

    [TestMethod]
    [DataRow(1100, "test.action")]
    [DataRow(1101, "")]
    public void FramesMustVaryInThreeLengths(int third, string rules) =>
        Live("[test]\naction = \"vary-refresh\"").Write(0x107, "80").Whole(A, 1100).Whole(A, third).Finds(rules);
}
