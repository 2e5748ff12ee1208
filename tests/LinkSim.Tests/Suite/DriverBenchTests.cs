using LinkSim.Lab;
using LinkSim.Lab.Drivers;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Suite;

/// <summary>What lies behind the C library, without the native build.</summary>
[TestClass]
public sealed class DriverBenchTests
{
    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void TheTransmitterFollowsWhatTheDriverTellsTheSink(string board)
    {
        Surroundings.NeedBoard(board);
        using DriverBench bench = Powered(board);
        Train(bench);
        bench.Transmitter.StartVideo(bench.Panel.Modes[0].Timing, new PixelFormat(8), Picture.Pattern("white"));
        bench.Delay(BoardTime.FromMilliseconds(1));
        bench.Transmitter.SetLink(0, 0);

        // The sink's IRQ at losing the link is the driver's own doing, and needs no answer.
        bench.Delay(BoardTime.FromMilliseconds(110));
        Assert.AreEqual(
            Definitions.FrameCrc([.. Enumerable.Repeat(255, 3 * 131 * 12)], 8),
            bench.Finish(null).Clean().LastCrc
        );
    }

    [TestMethod]
    public void ADriverThatChoosesItsOwnFramingIsHeldToIt()
    {
        using DriverBench bench = Powered();
        bench.Transmitter.SetFraming(enhanced: true, assr: false);
        Train(bench);
        Assert.Throws<InputException>(() => bench.Transmitter.SetFraming(true, true));
        bench.Delay(BoardTime.FromMilliseconds(5));
        Assert.Contains("the sink uses ASSR and the source does not", bench.Finish(null).Error("link.scrambler"));
    }

    [TestMethod]
    [DataRow("sink.lock=[{ reach = \"clock-recovery\" }]", true, "did not bring the link up")]
    [DataRow("", false, "never ended it")]
    public void ATrainingThatFailsOrIsLeftOpenFailsTheRun(string settings, bool ends, string cause)
    {
        using DriverBench bench = Powered(settings: settings);
        Train(bench, ends);
        Assert.Contains(cause, bench.Finish(null).Error("link.training"));
    }

    [TestMethod]
    [DataRow(null, "")]
    [DataRow(0, "Warning power.order")]
    [DataRow(2, "Error power.order")]
    public void PowerMayFallUnderTheIdlePatternWithAWarning(int? pattern, string findings)
    {
        using DriverBench bench = Powered();
        Train(bench);
        bench.Delay(BoardTime.FromMilliseconds(1));
        if (pattern is { } tps)
        {
            bench.Transmitter.SetPattern(tps);
        }
        else
        {
            bench.Transmitter.SetLink(0, 0);
        }

        bench.SetPin("vccs", false);
        bench.Delay(BoardTime.FromMilliseconds(5));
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
        using DriverBench bench = DriverVariables.Open(null, scenario, _ => null);
        Finding finding = bench.Finish(null).Findings.Single(each => each.Rule == "source.absent");
        Assert.IsFalse(bench.Finish(null).Passed);
        Assert.AreEqual(("source.absent", severity), (finding.Rule, finding.Severity));
        Assert.Contains("never raised VCCS", finding.Message);
    }

    [TestMethod]
    public void PulsesAreMeasuredAndKeptUntilAskedFor()
    {
        using DriverBench bench = Powered(
            settings: "sink.event=[{ at = \"5ms\", action = \"irq\" }, { at = \"20ms\", action = \"unplug\" }]"
        );
        bench.Delay(BoardTime.FromMilliseconds(10));
        Assert.AreSequenceEqual(
            [750, 0, 10_000, 0],
            new[] { 0, 1, 100, 100 }.Select(ms => (int)bench.AwaitHpdPulse(BoardTime.FromMilliseconds(ms)).Microseconds)
        );
    }

    [TestMethod]
    public void ALoopThatNeverWaitsStillMeetsTheTimeLimit()
    {
        using DriverBench bench = Powered(settings: "sink.hpd=absent");
        bench.TimeLimit = BoardTime.FromMilliseconds(20);
        Assert.Throws<LinkException>(() =>
        {
            while (!bench.Call(bench.Hpd)) { }
        });
        Assert.AreEqual(20, bench.Now.Milliseconds, 0.1);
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
        using DriverBench own = DriverVariables.Open(null, "never-locks", variables.GetValueOrDefault);
        using DriverBench first = DriverVariables.Open(null, null, variables.GetValueOrDefault),
            second = DriverVariables.Open("N133HCG-G52", null, variables.GetValueOrDefault);
        Assert.AreSequenceEqual(
            ["N133HCE-GP2", "N133BGE-E51", "N133HCG-G52"],
            new[] { own, first, second }.Select(bench => bench.Panel.Name)
        );
        Array.ForEach([first, second, own], bench => bench.Finish(null));
        Assert.AreEqual("N133BGE-E51", (string)Linksim.Run("check", folder.Path, "--json").Expect(1).Json["panel"]);
    }

    private static DriverBench Powered(string board = "sim", string settings = "")
    {
        var bench = new DriverBench(
            TinyPanels.Default,
            new BenchOptions { Board = board, Scenario = Rig.Set(settings) },
            BoardTime.FromMilliseconds(1000)
        );
        bench.SetPin("vccs", true);
        bench.Delay(BoardTime.FromMilliseconds(1));
        return bench;
    }

    // The transmitter starts before the sink is told of enhanced framing and ASSR, as some drivers have it.
    private static void Train(DriverBench bench, bool ends = true)
    {
        bench.Transmitter.SetLink(2, 2700);
        bench.Transmitter.SetPattern(1);
        bench.Aux(Convert.FromHexString("800100010a82"));
        bench.Aux(Convert.FromHexString("80010a0001"));
        foreach (int tps in new[] { 1, 2 })
        {
            bench.Transmitter.SetPattern(tps);
            bench.Aux(Convert.FromHexString($"800102002{tps}"));
            bench.Delay(BoardTime.FromMicroseconds(400));
            bench.Aux(Convert.FromHexString("90020205"));
        }

        if (ends)
        {
            bench.Aux(Convert.FromHexString("8001020000"));
            bench.Transmitter.SetPattern(0);
        }
    }
}
