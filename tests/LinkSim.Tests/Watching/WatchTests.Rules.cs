using LinkSim.Tests.Support;

namespace LinkSim.Tests.Watching;

// Which rules a watch judges, and what breaks each.
public sealed partial class WatchTests
{
    // Only one lane works, and the link drops once it has run for a while.
    private const string FallbackAndLoss = """
        format = 1

        [[sink.lock]]
        lanes = [1]
        reach = "nothing"

        [[sink.event]]
        at = "13.5ms"
        action = "lose-lock"
        """;

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void AWiredSourceHasItsPowerSequenceJudged(string board)
    {
        using var gpu = new TestGpu(Tiny) { DrivesPins = true, ShowsFor = 1500 };
        Outcome outcome = Watch(board, gpu, "--wired", "all", "--pattern", "white", "--duration", "12ms").Expect(0);
        Assert.IsTrue(gpu.IsDone);
        Assert.IsEmpty(Rules(outcome));
        Assert.AreSequenceEqual(
            ["link.rate", "link.lanes", "link.bandwidth", "video.untrained", "edid.read", "frame.missing"],
            outcome
                .Json["notJudged"]
                .AsArray()
                .Where(each => !((string)each["reason"]).StartsWith("The run had no", StringComparison.Ordinal))
                .Select(each => (string)each["rule"])
        );
        CollectionAssert.IsSubsetOf(
            new[] { "power.t1", "power.t8", "power.tA", "power.order" },
            outcome.Json["held"].AsArray().Select(each => (string)each).ToArray()
        );
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void TheSourceFallsBackAndServesAnIrq(string board)
    {
        using var gpu = new TestGpu(Tiny);
        string scenario = folder.Write("faults.toml", FallbackAndLoss);
        Outcome outcome = Watch(board, gpu, "--scenario", scenario, "--pattern", "white", "--duration", "17ms")
            .Expect(0);
        Assert.AreSequenceEqual(["link.lost"], Rules(outcome));
        Assert.Contains("the source retrained it", outcome.Out);
        Assert.Contains("Training 2 on 2 x 1.62 Gb/s", outcome.Error);
        Assert.AreEqual(
            2,
            outcome
                .Error.Split('\n')
                .Count(line => line.EndsWith(": lane 1 had no clock recovery", StringComparison.Ordinal)),
            outcome.Error
        );
        Assert.AreEqual(
            """{"trained":true,"lanes":1,"rateMbps":2700,"symbolErrors":0}""",
            outcome.Json["link"].ToJsonString()
        );
    }

    [TestMethod]
    [DataRow("sim", nameof(GpuBugs.IgnoresRequests), "--set channel.loss=20dB", "training.requests", 10)]
    [DataRow("rtl", nameof(GpuBugs.IgnoresRequests), "--set channel.loss=20dB", "training.requests", 7)]
    [DataRow("sim", nameof(GpuBugs.NeverFallsBack), "--scenario faults.toml", "link.training", 10)]
    [DataRow("sim", nameof(GpuBugs.IgnoresIrq), "--scenario faults.toml", "hpd.irq", 130)]
    [DataRow("sim", nameof(GpuBugs.NoRetryAfterDefer), "--scenario many-defers", "aux.retries", 40)]
    [DataRow("sim", nameof(GpuBugs.SkipsTrainingWait), "", "training.wait", 10)]
    [DataRow("sim", nameof(GpuBugs.ForgetsAssr), "", "link.scrambler", 10)]
    [DataRow("sim", nameof(GpuBugs.BacklightBeforeVideo), "", "power.order", 10)]
    [DataRow("sim", nameof(GpuBugs.SteepRamp), "", "power.t1", 10)]
    [DataRow("rtl", nameof(GpuBugs.SteepRamp), "", "power.t1", 7)]
    [DataRow("sim", nameof(GpuBugs.SendsNoVideo), "", "video.none", 10)]
    [DataRow("sim", nameof(GpuBugs.WrongTotals), "", "video.totals", 10)]
    public void EachBugBreaksItsRule(string board, string bug, string options, string rule, int milliseconds)
    {
        if (milliseconds > 100)
        {
            Surroundings.Slow();
        }

        string scenario = folder.Write("faults.toml", FallbackAndLoss);
        string[] args =
        [
            "--wired",
            "all",
            "--duration",
            $"{milliseconds}ms",
            .. options
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word == "faults.toml" ? scenario : word),
        ];
        using var broken = new TestGpu(Tiny) { DrivesPins = true, Bugs = Enum.Parse<GpuBugs>(bug) };
        Assert.Contains(rule, Rules(Watch(board, broken, args).Expect(1)));

        using var sound = new TestGpu(Tiny) { DrivesPins = true };
        args[3] = $"{milliseconds + 10}ms";
        Watch("sim", sound, args).Expect(0);
    }

    [TestMethod]
    [DataRow("all", "backlight.frequency power.order power.t1", "")]
    [DataRow("vccs", "power.t1", "backlight.frequency power.order")]
    [DataRow("none", "", "backlight.frequency power.order power.t1")]
    public void OnlyWiredPinsAreJudged(string wired, string broken, string notJudged)
    {
        using var gpu = new TestGpu(Tiny)
        {
            DrivesPins = true,
            PwmHertz = 800,
            Bugs = GpuBugs.SteepRamp | GpuBugs.BacklightBeforeVideo,
        };
        Outcome outcome = Watch("sim", gpu, "--wired", wired, "--duration", "10ms");
        Assert.AreEqual(broken, string.Join(' ', Rules(outcome).Order(StringComparer.Ordinal)));
        Assert.AreEqual(
            notJudged,
            string.Join(
                ' ',
                ((string[])["backlight.frequency", "power.order", "power.t1"]).Intersect(Rules(outcome, "notJudged"))
            )
        );
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void APanelThatIsOnAlreadyBreaksNoRule(string board)
    {
        using var gpu = new TestGpu(Tiny) { DrivesPins = true, StartsPowered = true };
        Outcome outcome = Watch(board, gpu, "--wired", "all", "--frames", "3").Expect(0);
        Assert.IsEmpty(Rules(outcome));
        Assert.Contains("power.t1", Rules(outcome, "notJudged"));
    }

    [TestMethod]
    [DataRow(2, "")]
    [DataRow(1, "test.outcome")]
    public void AScenariosPassConditionIsApplied(int lanes, string broken)
    {
        using var gpu = new TestGpu(Tiny);
        string scenario = folder.Write("test.toml", $"format = 1\n[test]\nlanes = {lanes}\n");
        Assert.AreEqual(broken, string.Join(' ', Rules(Watch("sim", gpu, "--scenario", scenario, "--frames", "3"))));
    }

    [TestMethod]
    public void ATrainingThatTheEndCutsShortIsNotBlamed()
    {
        using var gpu = new TestGpu(Tiny);
        Outcome outcome = Watch("sim", gpu, "--duration", "4.7ms");
        Assert.AreSequenceEqual(["video.none"], Rules(outcome));
        Assert.Contains("link.training", Rules(outcome, "notJudged"));
    }

    [TestMethod]
    public void SwitchingTheOutputOffIsNoLossOfTheLink()
    {
        using var gpu = new TestGpu(Tiny) { ShowsFor = 1000 };
        Outcome outcome = Watch("sim", gpu, "--duration", "300ms").Expect(0);
        Assert.IsEmpty(Rules(outcome));
        Assert.Contains("Link down", outcome.Error);
    }
}
