using LinkSim.Lab;
using LinkSim.Lab.Drivers;
using LinkSim.Protocol;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Suite;

/// <summary>What lies behind the C library, without the native build.</summary>
[TestClass]
public sealed class LinkedDriverTests
{
    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void TheTransmitterFollowsWhatTheDriverTellsTheSink(string board)
    {
        Surroundings.NeedBoard(board);
        using LinkedDriver bench = Powered(board);
        Train(bench);
        bench.StartVideo(bench.Port.Panel.VideoModes[0], Picture.Pattern("white"));
        bench.Port.Delay(TimeSpan.FromMilliseconds(1));
        bench.SetLink(0, 0);

        // The sink's IRQ at losing the link is the driver's own doing, and needs no answer.
        bench.Port.Delay(TimeSpan.FromMilliseconds(110));
        Assert.AreEqual(
            Definitions.FrameCrc([.. Enumerable.Repeat(255, 3 * 131 * 12)], 8),
            bench.Finish(null).Clean().LastCrc
        );
    }

    [TestMethod]
    public void ADriverThatChoosesItsOwnFramingIsHeldToIt()
    {
        using LinkedDriver bench = Powered();
        bench.Port.SetFraming(enhanced: true, assr: false);
        Train(bench);
        Assert.Throws<InputException>(() => bench.Port.SetFraming(true, true));
        bench.Port.Delay(TimeSpan.FromMilliseconds(5));
        Assert.Contains("the sink uses ASSR and the source does not", bench.Finish(null).Error("link.scrambler"));
    }

    [TestMethod]
    [DataRow("sink.lock=[{ reach = \"clock-recovery\" }]", true, "did not bring the link up")]
    [DataRow("", false, "never ended it")]
    public void ATrainingThatFailsOrIsLeftOpenFailsTheRun(string settings, bool ends, string cause)
    {
        using LinkedDriver bench = Powered(settings: settings);
        Train(bench, ends);
        Assert.Contains(cause, bench.Finish(null).Error("link.training"));
    }

    [TestMethod]
    [DataRow(null, "")]
    [DataRow(0, "Warning power.order")]
    [DataRow(2, "Error power.order")]
    public void PowerMayFallUnderTheIdlePatternWithAWarning(int? pattern, string findings)
    {
        using LinkedDriver bench = Powered();
        Train(bench);
        bench.Port.Delay(TimeSpan.FromMilliseconds(1));
        if (pattern is { } tps)
        {
            bench.SetPattern((TrainingPattern)tps);
        }
        else
        {
            bench.SetLink(0, 0);
        }

        bench.SetPin("vccs", false);
        bench.Port.Delay(TimeSpan.FromMilliseconds(5));
        Assert.AreEqual(
            findings,
            string.Join(
                ", ",
                bench
                    .Finish(null)
                    .Findings.Where(each => each.Rule == "power.order")
                    .Select(each => $"{each.Severity} {each.Rule}")
            )
        );
    }

    [TestMethod]
    [DataRow("many-defers", Severity.Warning)]
    [DataRow("field.aux-silent", Severity.Error)]
    public void ADriverThatDoesNothingIsToldSo(string scenario, Severity severity)
    {
        using LinkedDriver bench = DriverVariables.Open(null, scenario, _ => null);
        Finding finding = bench.Finish(null).Findings.Single(each => each.Rule == "source.absent");
        Assert.IsFalse(bench.Finish(null).Passed);
        Assert.AreEqual(("source.absent", severity), (finding.Rule, finding.Severity));
        Assert.Contains("never raised VCCS", finding.Message);
    }

    [TestMethod]
    public void PulsesAreMeasuredAndKeptUntilAskedFor()
    {
        using LinkedDriver bench = Powered(
            settings: "sink.event=[{ at = \"5ms\", action = \"irq\" }, { at = \"20ms\", action = \"unplug\" }]"
        );
        bench.Port.Delay(TimeSpan.FromMilliseconds(10));
        Assert.AreSequenceEqual(
            [750, 0, 10_000, 0],
            new[] { 0, 1, 100, 100 }.Select(ms =>
                (int)bench.Port.WaitForHpdPulse(TimeSpan.FromMilliseconds(ms)).TotalMicroseconds
            )
        );
    }

    [TestMethod]
    public void ALoopThatNeverWaitsStillMeetsTheTimeLimit()
    {
        using LinkedDriver bench = Powered(settings: "sink.hpd=absent");
        bench.Port.TimeLimit = TimeSpan.FromMilliseconds(20);
        Assert.Throws<LinkException>(() =>
        {
            while (!bench.Port.Hpd) { }
        });
        Assert.AreEqual(20, bench.Port.Now.TotalMilliseconds, 0.1);
        Assert.Contains("give each of its loops a limit", bench.Finish(null).Error("run.time-limit"));
    }

    [TestMethod]
    public void OnlyTheFirstBenchWithoutAScenarioOfItsOwnIsTheTests()
    {
        using var folder = new TempFolder();
        var variables = new Dictionary<string, string>
        {
            ["LINKSIM_SCENARIO"] = "edp.power-cycle",
            ["LINKSIM_OUT"] = folder.Path,
        };
        using LinkedDriver own = DriverVariables.Open(null, "never-locks", variables.GetValueOrDefault);
        using LinkedDriver first = DriverVariables.Open(null, null, variables.GetValueOrDefault),
            second = DriverVariables.Open("N133HCG-G52", null, variables.GetValueOrDefault);
        Assert.AreSequenceEqual(
            ["N133HCE-GP2", "N133BGE-E51", "N133HCG-G52"],
            new[] { own, first, second }.Select(bench => bench.Port.Panel.Name)
        );
        Array.ForEach([first, second, own], bench => bench.Finish(null));
        Assert.AreEqual("N133BGE-E51", (string)Linksim.Run("check", folder.Path, "--json").Expect(1).Json["panel"]);
    }

    private static LinkedDriver Powered(string board = "sim", string settings = "")
    {
        var bench = new LinkedDriver(
            TinyPanels.Default,
            new BenchOptions { Board = board, Scenario = Rig.Set(settings) },
            BoardTime.FromMilliseconds(1000)
        );
        bench.SetPin("vccs", true);
        bench.Port.Delay(TimeSpan.FromMilliseconds(1));
        return bench;
    }

    // The transmitter starts before the sink is told of enhanced framing and ASSR, as some drivers have it.
    private static void Train(LinkedDriver bench, bool ends = true)
    {
        bench.SetLink(2, 2700);
        bench.SetPattern((TrainingPattern)1);
        bench.Port.Aux(Convert.FromHexString("800100010a82"));
        bench.Port.Aux(Convert.FromHexString("80010a0001"));
        foreach (int tps in new[] { 1, 2 })
        {
            bench.SetPattern((TrainingPattern)tps);
            bench.Port.Aux(Convert.FromHexString($"800102002{tps}"));
            bench.Port.Delay(TimeSpan.FromMicroseconds(400));
            bench.Port.Aux(Convert.FromHexString("90020205"));
        }

        if (ends)
        {
            bench.Port.Aux(Convert.FromHexString("8001020000"));
            bench.SetPattern((TrainingPattern)0);
        }
    }
}
