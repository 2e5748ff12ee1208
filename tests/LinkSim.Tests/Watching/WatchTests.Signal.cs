using LinkSim.Native.Rtl;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Watching;

// Sources and cables that are as imperfect as real ones.
public sealed partial class WatchTests
{
    private const string FourLanes = """{"trained":true,"lanes":4,"rateMbps":2700,"symbolErrors":0}""";

    [TestMethod]
    [DataRow("sim", 2)]
    [DataRow("sim", 3)]
    [DataRow("sim", 4)]
    [DataRow("rtl", 2)]
    [DataRow("rtl", 3)]
    [DataRow("rtl", 4)]
    public void ASourceWithSpreadGlitchesAndNoisyAuxTrainsAtOnce(string board, int pattern)
    {
        impairments = new ConnectorImpairments(
            SpreadPpm: 5000,
            SpreadHertz: 27_000 + (1500 * pattern),
            SpikeNanoseconds: 40,
            ChatterNanoseconds: 60
        );
        using var gpu = new TestGpu(UsePanel(lanes: 4, pattern))
        {
            Paint = Photo,
            Slowing = 0.0025,
            Cable = new CableFaults { Glitches = true, Lags = [0, 2, 5, 6] },
        };

        Outcome outcome = Watch(board, gpu, "--image", PhotoFile, "--frames", "5").Expect(0);

        Assert.IsEmpty(Rules(outcome));
        Assert.AreEqual(FourLanes, outcome.Json["link"].ToJsonString());
        Assert.AreEqual($"{Definitions.FrameCrc(PhotoSamples, 8)}", outcome.LastCrc);
        Assert.Contains($"Training 1 passed with TPS{pattern} at swing 0, pre-emphasis 0", outcome.Error);
        Assert.AreEqual(0, gpu.Unanswered);
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void AMarginalLaneIsLedToMoreDrive(string board)
    {
        impairments = new ConnectorImpairments(5000, 33_000, SpikeNanoseconds: 40, ChatterNanoseconds: 60);
        using var gpu = new TestGpu(UsePanel(lanes: 4, pattern: 3))
        {
            Paint = Photo,
            Cable = new CableFaults
            {
                Glitches = true,
                IsMarginal = (lane, level) => level.Swing + level.PreEmphasis < lane,
            },
        };

        Outcome outcome = Watch(board, gpu, "--image", PhotoFile, "--frames", "5").Expect(0);

        Assert.IsEmpty(Rules(outcome));
        Assert.AreEqual(FourLanes, outcome.Json["link"].ToJsonString());
        Assert.AreEqual($"{Definitions.FrameCrc(PhotoSamples, 8)}", outcome.LastCrc);
        Assert.AreSequenceEqual(
            [new(0, 0), new(1, 0), new(1, 1), new(2, 1)],
            gpu.Levels.Select(set => DriveLevel.FromLaneSet(set))
        );
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void ALaneThatNoLevelCuresNeverLocks(string board)
    {
        using var gpu = new TestGpu(Tiny)
        {
            Bugs = GpuBugs.NeverFallsBack,
            Cable = new CableFaults { IsMarginal = (lane, _) => lane == 1 },
        };

        Assert.Contains("link.training", Rules(Watch(board, gpu, "--duration", "9ms").Expect(1)));
        Assert.AreEqual(new DriveLevel(1, 2), DriveLevel.FromLaneSet(gpu.Levels[1]));
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void ErrorsThatAScenarioAsksForCountOnlyAfterTheTraining(string board)
    {
        using var gpu = new TestGpu(Tiny);

        Outcome outcome = Watch(board, gpu, "--set", "channel.ber=1e-4", "--duration", "7ms").Expect(1);

        Assert.Contains("link.symbols", Rules(outcome));
        Assert.Contains("Training 1 passed with TPS2 at swing 0, pre-emphasis 0", outcome.Error);
    }

    [TestMethod]
    [DataRow(0.005, "")]
    [DataRow(0.02, "video.msa video.totals")]
    public void OnlyAsMuchSlowingAsSpreadGivesIsExcused(double slowing, string broken)
    {
        using var gpu = new TestGpu(Tiny) { Slowing = slowing };

        Assert.AreEqual(broken, string.Join(' ', Rules(Watch("sim", gpu, "--frames", "5"))));
    }

    [TestMethod]
    [DataRow(0.009, "")]
    [DataRow(0.011, "video.clock")]
    [DataRow(-0.006, "video.clock")]
    public void AnMvidThatIsMeasuredAgainstASpreadClockAddsToTheTolerance(double error, string broken)
    {
        using var gpu = new TestGpu(Tiny) { ClockError = error };

        Assert.AreEqual(broken, string.Join(' ', Rules(Watch("sim", gpu, "--frames", "5"))));
    }

    [TestMethod]
    [DataRow("sim", 2, "0123", "1", "", "board.lanes", "--lane-order 0,1,2,3 --invert-lanes 1")]
    [DataRow("sim", 3, "0123", "0", "--invert-lanes 1", "board.lanes", "--lane-order 0,1,2,3 --invert-lanes 0")]
    [DataRow("sim", 4, "3210", "0", "--lane-order 3,2", "board.lanes", "--lane-order 3,2,0,1 --invert-lanes 3")]
    [DataRow("sim", 2, "1023", "", "", "link.lane-order", "--lane-order 1,0,2,3")]
    [DataRow("sim", 2, "3210", "", "--lane-order 2,3", "link.lane-order", "--lane-order 3,2,0,1")]
    [DataRow("sim", 2, "3210", "01", "", "board.lanes", "--lane-order 3,2,1,0 --invert-lanes 0,1,2,3")]
    [DataRow("rtl", 2, "0123", "1", "", "board.lanes", "--lane-order 0,1,2,3 --invert-lanes 1")]
    [DataRow("rtl", 4, "3210", "0", "--lane-order 3,2", "board.lanes", "--lane-order 3,2,0,1 --invert-lanes 3")]
    public void CrossedLanesAreNamedWithTheSettingThatCuresThem(
        string board,
        int pattern,
        string order,
        string inverted,
        string tried,
        string rule,
        string cure
    )
    {
        Panel panel = UsePanel(lanes: 2, pattern);
        var cable = new CableFaults
        {
            Order = [.. order.Select(digit => digit - '0')],
            Inverted = [.. inverted.Select(digit => digit - '0')],
        };
        using var before = new TestGpu(panel) { Cable = cable, Bugs = GpuBugs.NeverFallsBack };
        using var after = new TestGpu(panel) { Cable = cable, Paint = Photo };

        string[] options = tried.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Outcome crossed = Watch(board, before, [.. options, "--duration", "8ms"]).Expect(1);
        Outcome cured = Watch(board, after, [.. cure.Split(' '), "--image", PhotoFile, "--frames", "3"]).Expect(0);

        Assert.EndsWith(
            $"try {cure}.",
            (string)crossed.Json["findings"].AsArray().Single(each => (string)each["rule"] == rule)["message"]
        );
        Assert.IsEmpty(Rules(cured));
        Assert.AreEqual(2, (int)cured.Json["link"]["lanes"]);
    }

    [TestMethod]
    public void ALaneThatTheScenarioKillsIsNotBlamedOnTheCable()
    {
        using var gpu = new TestGpu(Tiny);
        string scenario = folder.Write("dead.toml", "format = 1\n[[sink.lock]]\nlanes = [0]\nreach = \"nothing\"\n");

        string[] rules = Rules(Watch("sim", gpu, "--scenario", scenario, "--duration", "30ms"));

        Assert.Contains("link.training", rules);
        Assert.DoesNotContain("board.lanes", rules);
    }

    /// <summary>A panel whose best training pattern is the one numbered.</summary>
    private Panel UsePanel(int lanes, int pattern)
    {
        int laneCount = lanes | (pattern > 2 ? 0xC0 : 0x80);
        int spread = pattern == 4 ? 0x81 : 0x01;
        panelText = TinyPanels.Text(lanes: lanes) + $"\n[dpcd]\n0x002 = \"{laneCount:x2} {spread:x2}\"\n";
        return TinyPanels.Parse(panelText);
    }
}
