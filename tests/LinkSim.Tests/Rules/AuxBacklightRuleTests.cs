using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol.Backlight;
using LinkSim.Protocol.Wire;
using static LinkSim.Tests.Rules.ModernScript;

namespace LinkSim.Tests.Rules;

[TestClass]
public sealed class AuxBacklightRuleTests
{
    private const string Oui = "00aa01";

    [TestMethod]
    [DataRow("vesa", 0x721, "02", "")]
    [DataRow("vesa", 0x721, "82", "backlight.offered?")]
    [DataRow("vesa", 0x344, "10", "backlight.offered?")]
    [DataRow("intel", 0x721, "02", "backlight.offered?")]
    [DataRow("luminance", 0x721, "82", "")]
    public void AnInterfaceShouldBeOffered(string offer, int address, string data, string rules) =>
        Powered($"[sink]\nbacklight_control = [\"{offer}\"]").Write(address, data).Finds(rules);

    [TestMethod]
    [DataRow("aux", "")]
    [DataRow("pin", "backlight.offered?")]
    public void SoShouldTheEnable(string enable, string rules) =>
        Live($"[sink]\nbacklight_enable = \"{enable}\"").Finds(rules);

    [TestMethod]
    [DataRow("07", "backlight.bits")]
    [DataRow("08", "")]
    [DataRow("0c", "")]
    [DataRow("0d", "backlight.bits")]
    public void TheBitCountMustBeInRange(string bits, string rules) =>
        Powered("[sink]\nbacklight_bits = [8, 12]").Write(0x724, bits).Finds(rules);

    [TestMethod]
    [DataRow("01ff", "")]
    [DataRow("0200", "backlight.level")]
    public void TheLevelMustFitTheBitCountInWhateverOrder(string level, string rules)
    {
        const string Sink = "[sink]\nbacklight_bits = [8, 12]";
        Powered(Sink).Write(0x724, "09").Write(0x721, "02").Write(0x722, level).Finds(rules);
        Powered(Sink).Write(0x722, level).Write(0x724, "09").Write(0x721, "02").Finds(rules);
    }

    // From the end of one request to the end of the next there are 140 us besides the wait.
    [TestMethod]
    [DataRow(29.86, "")]
    [DataRow(29.85, "backlight.oui-wait")]
    public void IntelsRegistersWaitForItsOui(double wait, string rules) =>
        Powered().Write(0x300, Oui).Wait(wait).Read(0x340, "01").Finds(rules);

    [TestMethod]
    public void WithoutIntelsOuiOnlyAWriteIsWrongAndNotUnderAnother()
    {
        Powered().Read(0x340, "00").Finds("");
        Powered().Write(0x354, "6400").Finds("backlight.oui-wait");
        Powered().Write(0x300, "00001a").Write(0x340, "01").Finds("");
    }

    [TestMethod]
    public void TheOuiShouldBeWrittenOnceForEachPowerOn()
    {
        Powered().Write(0x300, Oui).Write(0x300, Oui).Finds("backlight.oui-repeat?");
        Powered().Write(0x300, Oui).PowerOff().Wait(500).PowerOn().Write(0x300, Oui).Finds("");
    }

    [TestMethod]
    public void APanelThatFollowsTheLevelPassesAndItsLastBrightnessIsKept()
    {
        Script run = Becomes(Dimmed().Wait(200).Write(0x722, "0100"), 0.25).Wait(200);
        Becomes(run, 0, Brightness.Unlit).Holds("backlight.stuck").Finds("");
        Assert.AreEqual(new BrightnessSummary(0.25, null, "vesa", 1), run.Result.Brightness);
    }

    [TestMethod]
    [DataRow(100.0, "")]
    [DataRow(100.1, "backlight.stuck")]
    public void APanelMustFollowTheLevelInTime(double wait, string rules) =>
        Becomes(Dimmed().Wait(200).Write(0x722, "0100").Wait(wait), 0.25).Finds(rules);

    [TestMethod]
    public void APanelLeftDarkIsNamedUnlessThatWasAskedFor()
    {
        Assert.Contains("was dark", Becomes(Dimmed().Write(0x722, "03ff"), 0).Finds("backlight.stuck").Message);
        Becomes(Dimmed().Write(0x722, "0000"), 0).Wait(200).Finds("");
    }

    [TestMethod]
    [DataRow("02", "backlight.stuck")]
    [DataRow("00", "backlight.stuck?")]
    public void APanelThatStaysWithItsPinIsStuck(string mode, string rules) =>
        Becomes(Live().Write(0x721, mode).Write(0x722, "0100"), 1, Brightness.ByPin).Wait(200).Finds(rules);

    [TestMethod]
    public void ASourceMayGoBackToThePin() =>
        Becomes(Dimmed().Write(0x721, "00"), 1, Brightness.ByPin).Wait(200).Finds("");

    [TestMethod]
    public void LevelsAboveTheTopAreAllTheSame()
    {
        Script run = Becomes(Live().Write(0x721, "82").Write(0x734, "00d007"), 1, Brightness.ByLuminance);
        run.Wait(200).Write(0x734, "000008").Wait(200).Finds("");
    }

    [TestMethod]
    [DataRow("00", "backlight.frequency")]
    [DataRow("02", "")]
    [DataRow("06", "backlight.frequency")]
    public void ThePinIsNotJudgedWhileTheLevelComesOverAux(string mode, string rules) =>
        Powered("[sink]\nbacklight_control = [\"vesa\"]", panel: Script.FullHd)
            .Write(0x721, mode)
            .Up(Pins.LedVccs10)
            .Wait(1)
            .Up(Pins.LedVccs90)
            .Wait(20)
            .Pwm(true)
            .Cycles(5000, 50)
            .Finds(rules);

    private static Script Dimmed() => Becomes(Live().Write(0x721, "02").Write(0x722, "0200"), 0.5);

    private static Script Becomes(Script run, double level, string by = Brightness.ByLevel) =>
        run.Add(new BrightnessEvent(run.Now, level, null, by));
}
