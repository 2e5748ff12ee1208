using System.Text.RegularExpressions;
using LinkSim.Lab;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Rules;

[TestClass]
public sealed class PowerRuleTests
{
    // Every step may take 4 to 8 ms.
    private static readonly Panel Strict = TinyPanels.Parse(
        Regex.Replace(Script.FullHd.FileText, @"(?m)^(t[0-9A-F]+) = .*$", "$1 = { min = \"4ms\", max = \"8ms\" }")
    );

    public static IEnumerable<object[]> Steps => PowerSteps.All.Select(step => new object[] { step.Name() });

    [TestMethod]
    [DynamicData(nameof(Steps))]
    public void EachStepIsJudgedAtBothEndsOfItsLimit(string step)
    {
        Sequence(step, 3.996).Finds("");
        Sequence(step, 8.004).Finds("");
        Sequence(step, 8.006).Finds($"power.{step}");
        Finding finding = Sequence(step, 3.994).Finds($"power.{step}");
        Assert.AreEqual(("3.994 ms", "4 to 8 ms"), (finding.Measured, finding.Limit));
    }

    [TestMethod]
    public void MeasurementsKeepTheFirstAndTheWorstAndAFindingCountsItsRecurrences()
    {
        var script = new Script();
        foreach (double rise in new[] { 2, 11, 30, 12 })
        {
            script
                .Up(Pins.Vccs10)
                .Wait(rise)
                .Up(Pins.Vccs90)
                .Wait(1)
                .Down(Pins.Vccs90)
                .Wait(1)
                .Down(Pins.Vccs10)
                .Wait(500);
        }

        Assert.MatchesRegex("was 11 ms.*3 times", script.Finds("power.t1").Message);
        CollectionAssert.AreEqual(
            new (double, Severity?)[] { (2, null), (30, Severity.Error) },
            script
                .Result.Measurements.Where(each => each.Rule == "power.t1")
                .Select(each => (each.Value, each.Breach))
                .ToArray()
        );
    }

    [TestMethod]
    [DataRow(80, 50, "")]
    [DataRow(79, 49, "power.t8? power.t9?")]
    public void ABacklightOnAuxIsJudgedAndARecommendationOnlyWarns(int t8, int t9, string rules) =>
        new Script()
            .PowerOn()
            .Train()
            .StartVideo()
            .Wait(t8)
            .Write(0x720, "01")
            .Wait(9)
            .Write(0x720, "00")
            .Wait(t9)
            .StopVideo()
            .PowerOff()
            .Finds(rules);

    [TestMethod]
    public void ASpikeOnHpdIsNotItsRise() =>
        Assert.AreEqual(
            "211 ms",
            new Script()
                .Up(Pins.Vccs90)
                .Wait(10)
                .Sink(Script.Black)
                .Up(Pins.Hpd)
                .Wait(1)
                .Down(Pins.Hpd)
                .Wait(200)
                .Up(Pins.Hpd)
                .Train()
                .Finds("power.t3")
                .Measured
        );

    [TestMethod]
    public void EachBreachOfTheOrderIsNamed()
    {
        static void Names(string words, Script script) =>
            Assert.Contains(words, script.Wait(1).Up(Pins.CabcEn).Finds("power.order").Message);
        static Script Lit() => new Script().Streaming().Up(Pins.LedVccs90).Wait(2).Pwm(true).Up(Pins.LedEn).Wait(9);
        Names("AUX request went to an unpowered", new Script().Aux("90000000", null).PowerOn());
        Names("driven into an unpowered", new Script().Send(LinkPattern.Idle).PowerOn());
        Names("before HPD", new Script().Up(Pins.Vccs90).Train().Up(Pins.Hpd));
        Names("not been trained", new Script().PowerOn().Send(LinkPattern.Video));
        Names("without valid video", new Script().PowerOn().Train().Up(Pins.LedEn));
        Names("with the backlight on", Lit().StopVideo());
        Names("while video was running", new Script().Streaming().Down(Pins.Vccs90).Sink(0));
        Names("while the main link was driven", new Script().PowerOn().BeginTraining().Down(Pins.Vccs90).Sink(0));
        Names("LED_EN rose before LED_VCCS", new Script().Streaming().Up(Pins.LedEn).Wait(1).Up(Pins.LedVccs90));
        Names("LED_EN rose before PWM", new Script().Streaming().Up(Pins.LedVccs90).Up(Pins.LedEn).Wait(2).Pwm(true));
        Names("PWM ran while", new Script().Streaming().Pwm(true).Wait(1).Up(Pins.LedVccs90));
        Names("PWM stopped while", Lit().Pwm(false));
        Names("fell while PWM", Lit().Down(Pins.LedEn).Down(Pins.LedVccs90));
    }

    [TestMethod]
    public void PollingBeforeHpdIsAllowed() =>
        new Script().Up(Pins.Vccs90).Aux("90000000", null).Wait(40).Up(Pins.Hpd).Train().Finds("");

    [TestMethod]
    public void PinsThatNeverMoveAreNotJudged() =>
        new Script()
            .Train()
            .StartVideo()
            .Wait(80)
            .Up(Pins.LedEn)
            .Wait(9)
            .Down(Pins.LedEn)
            .Wait(50)
            .StopVideo()
            .Finds("");

    [TestMethod]
    [DataRow(4, "")]
    [DataRow(6, "power.order")]
    public void PwmEdgesGetTheBenefitOfOneCycle(int lead, string rules) =>
        new Script()
            .Streaming()
            .Up(Pins.LedVccs90)
            .Wait(1)
            .Up(Pins.LedEn)
            .Wait(lead)
            .Cycles(210, 50)
            .Down(Pins.LedEn)
            .Down(Pins.LedVccs90)
            .Finds(rules);

    [TestMethod]
    public void PwmEdgesStillShowAShortTd() =>
        new Script().Streaming().Up(Pins.LedVccs90).Wait(1).Cycles(2000, 50).Down(Pins.LedVccs90).Finds("power.tD");

    private static Script Sequence(string odd, double length)
    {
        double T(string step) => step == odd ? length : 6;
        if (odd is "t6" or "t7" or "t8" or "t9" or "t10")
        {
            return Video(new Script(Strict), T);
        }

        var script = new Script(Strict).Up(Pins.Vccs10).Wait(T("t1")).Up(Pins.Vccs90);
        script =
            T("t2") < T("t3")
                ? script.Wait(T("t2")).Sink(Script.Black).Wait(T("t3") - T("t2")).Up(Pins.Hpd).Wait(T("t4"))
                : script
                    .Wait(T("t3"))
                    .Up(Pins.Hpd)
                    .Wait(T("t2") - T("t3"))
                    .Sink(Script.Black)
                    .Wait(T("t4") + T("t3") - T("t2"));
        script
            .Send(LinkPattern.Tps1)
            .Sink(Script.Locked | Script.Black)
            .Wait(T("t5"))
            .Send(LinkPattern.Idle)
            .Up(Pins.LedVccs10)
            .Wait(T("tA"))
            .Up(Pins.LedVccs90)
            .Wait(T("tC"))
            .Pwm(true);

        // The self test lets the backlight come on without video, which keeps its steps apart from t8 and t9.
        return script
            .Wait(T("tE"))
            .Sink(Script.Locked | SinkStatus.ShowsSelfTest)
            .Up(Pins.LedEn)
            .Wait(9)
            .Down(Pins.LedEn)
            .Wait(T("tF"))
            .Pwm(false)
            .Wait(T("tD"))
            .Down(Pins.LedVccs90)
            .Wait(T("tB"))
            .Down(Pins.LedVccs10)
            .Silence()
            .Down(Pins.Vccs90)
            .Wait(T("t11"))
            .Down(Pins.Vccs10)
            .Wait(T("t12"))
            .Up(Pins.Vccs10);
    }

    private static Script Video(Script script, Func<string, double> t)
    {
        script
            .Up(Pins.Vccs90)
            .Send(LinkPattern.Tps1)
            .Wait(6)
            .Sink(Script.Locked | Script.Black)
            .Send(LinkPattern.Idle)
            .Wait(t("t6"))
            .Send(LinkPattern.Video)
            .Sink(Script.Locked | SinkStatus.VideoValid);
        script =
            t("t7") < t("t8")
                ? script.Wait(t("t7")).Sink(Script.Showing).Wait(t("t8") - t("t7")).Up(Pins.LedEn)
                : script.Wait(t("t8")).Up(Pins.LedEn).Wait(t("t7") - t("t8")).Sink(Script.Showing);
        return script.Wait(9).Down(Pins.LedEn).Wait(t("t9")).StopVideo().Silence().Wait(t("t10")).Down(Pins.Vccs90);
    }
}
