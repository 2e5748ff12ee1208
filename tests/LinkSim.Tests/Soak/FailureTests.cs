using System.Diagnostics.Metrics;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Soak;
using LinkSim.Soak.Plans;
using LinkSim.Soak.Running;
using LinkSim.Soak.Store;
using LinkSim.Tests.Support;
using LinkSim.Tests.Watching;

namespace LinkSim.Tests.Soak;

/// <summary>What a soak draws, counts and says of a failure.</summary>
[TestClass]
public sealed class FailureTests
{
    // Of its three parts only the second is beyond a good source.
    private const string Planted = """
        [[fault]]
        name = "<b>planted"
        chance = "2%"
        sink.wake = "500us"
        sink.aux = [{ action = "defer", on = "i2c-read", count = 2 }, { action = "silence", address = "0x102" }]

        """;

    [TestMethod]
    [OSCondition(OperatingSystems.Linux | OperatingSystems.OSX)]
    public void APlantedFaultIsFoundReplayedAndShrunkToItsOneCause()
    {
        using var rig = new SoakRig(
            SoakRig
                .Faults.Replace("50%", "100%", StringComparison.Ordinal)
                .Replace("10%", "0%", StringComparison.Ordinal) + Planted
        );
        JsonNode soak = rig.Soak("a.db", 150, "--out", rig.Folder["out"]).Expect(1).Json,
            failure = soak["failures"][0];
        Assert.AreSequenceEqual(
            rig.Query("a.db", "SELECT number FROM iterations WHERE faults LIKE '%planted%'"),
            soak["failures"].AsArray().Select(each => $"{each["iteration"]}")
        );
        Assert.AreEqual(("aux.failed", "<b>planted"), ((string)failure["rule"], (string)failure["cause"]));

        // The commands go through a real shell, as a user would paste them.
        string replay = (string)failure["replay"],
            folder = rig.Folder[$"out/iteration-{failure["iteration"]}"];
        Assert.Contains("channel.loss", replay);
        Assert.Contains((string)failure["message"], Shell.Run($"{replay} --out '{rig.Folder["again"]}'").Expect(1).Out);
        Seeded.AssertSame(
            File.ReadAllBytes(Path.Combine(folder, "trace.jsonl")),
            File.ReadAllBytes(rig.Folder["again/trace.jsonl"])
        );
        Assert.MatchesRegex(
            """--frames 1 --seed \d+ --set 'sink.aux=\[\{ action = "silence", address = "0x102" \}\]'$""",
            (string)failure["smallestReplay"]
        );
        Assert.Contains("aux.failed", Shell.Run((string)failure["smallestReplay"]).Expect(1).Out);
        Assert.Contains(
            "aux.failed",
            Linksim
                .Run(
                    "run",
                    "--panel",
                    rig.Folder["it's tiny.toml"],
                    "--scenario",
                    Path.Combine(folder, "smallest.toml")
                )
                .Expect(1)
                .Out
        );

        Assert.DoesNotContain("<b>planted", File.ReadAllText(rig.Folder["out/report.html"]));
        Assert.AreSequenceEqual(
            ["iterations", "aux.failed"],
            XDocument
                .Load(rig.Folder["out/junit.xml"])
                .Descendants("failure")
                .Select(each => each.Parent.Attribute("name").Value)
        );
    }

    [TestMethod]
    public void TheDefaultPlanPasses()
    {
        Surroundings.Slow();
        using var folder = new TempFolder();
        Assert.AreEqual(
            0,
            (int)
                Linksim
                    .Run("soak", "--db", folder["a.db"], "--iterations", "30", "--seed", "3", "--json")
                    .Expect(0)
                    .Json["failed"]
        );
    }

    [TestMethod]
    public void DrawsFollowTheWeightsAndChances()
    {
        // Within four standard deviations of 3000 draws.
        SoakPlan plan = PlanFile.Read(PlanSource.Load("default"));
        Iteration[] drawn = [.. Enumerable.Range(1, 3000).Select(number => plan.Draw(1, number))];
        int With(string fault) => drawn.Count(each => each.Ingredients.Any(ingredient => ingredient.Fault == fault));
        Assert.AreEqual(3000 * 8 / 15, drawn.Count(each => each.Panel.Origin == "N133BGE-E51"), 110);
        Assert.AreEqual(900, With("long cable"), 100);
        Assert.AreEqual(3000 * 0.85 * 0.25, With("retraining"), 90);
        Assert.IsEmpty(
            drawn.Where(each =>
                each.Faults.Contains("sleep", StringComparison.Ordinal)
                && each.Faults.Contains("retraining", StringComparison.Ordinal)
            )
        );
        Assert.AreSequenceEqual(Enumerable.Range(2, 7), drawn.Select(each => each.Frames).Distinct().Order());
        Assert.AreSequenceEqual(drawn[1234].RunArguments, plan.Draw(1, 1235).RunArguments);
        Assert.IsEmpty(drawn.Select(each => each.Misfit()).OfType<string>());
    }

    [TestMethod]
    public void TheModernPlanDrawsEachOfItsFaultsAndOnlyWhatCanBePlayed()
    {
        SoakPlan plan = PlanFile.Read(PlanSource.Load("modern"));
        Iteration[] drawn = [.. Enumerable.Range(1, 200).Select(number => plan.Draw(1, number))];
        CollectionAssert.AreEquivalent(
            plan.Faults.Select(fault => fault.Name).ToList(),
            drawn.SelectMany(each => each.Ingredients).Select(each => each.Fault).Distinct().ToList()
        );
        Assert.IsEmpty(drawn.Select(each => each.Misfit()).OfType<string>());
    }

    [TestMethod]
    [DataRow(
        "[[fault]]\nname = 'a'\nchance = '5%'\nchannel.los = '3dB'",
        "line 5: fault 'a' cannot be played",
        "nearest is channel.loss"
    )]
    [DataRow("[[fault]]\nname = 'a'\nchance = '5%'\nchannel.loss = '<50..70>dB'", "cannot be played", "70dB")]
    [DataRow("[[fault]]\nname = 'a'\nchance = 0.05\nchannel.loss = '3dB'", "chance must be", "100%")]
    [DataRow("[[fault]]\nname = 'a'\nchance = '5%'", "needs a scenario", "line 5")]
    [DataRow(
        "[[fault]]\nname = 'a'\nchance = '5%'\nunless = 'b'\nscenario = 'many-defers'",
        "must name an earlier fault",
        "'b'"
    )]
    [DataRow("falut = 1", "nearest is fault", "line 5")]
    public void AWrongPlanIsRefusedWithItsCause(string text, string cause, string more)
    {
        using var rig = new SoakRig(text);
        Linksim.Run("soak", "--plan", rig.Plan, "--show-plan").ExpectRefusal(cause, more);
    }

    [TestMethod]
    public void FaultsThatDoNotGoTogetherFailTheirIterationAndNotTheSoak()
    {
        using var rig = new SoakRig(
            "[[fault]]\nname = 'a'\nchance = '50%'\nsource.swing = 2\n[[fault]]\nname = 'b'\n"
                + "chance = '50%'\nsource.pre_emphasis = 2"
        );
        JsonNode json = rig.Soak("a.db", 12).Expect(1).Json;
        Assert.AreEqual(
            (12, "plan.invalid"),
            ((int)json["iterations"], (string)json["rules"].AsArray().Single()["rule"])
        );
    }

    /// <summary>Half the 95 % point of chi-squared with 2(n + 1) degrees of freedom, from published tables.</summary>
    [TestMethod]
    [DataRow(0, 2.9957)]
    [DataRow(1, 4.7439)]
    [DataRow(10, 16.962)]
    [DataRow(49, 62.171)]
    [DataRow(499, 537.34)]
    [DataRow(999, 1052.58)]
    public void TheUpperBoundIsPoissons(int errors, double mean) =>
        Assert.AreEqual(mean, new ErrorRate(errors, 1_000_000).UpperBound.Value * 1e6, mean * 5e-5);

    [TestMethod]
    public void ASteadyPlanMeasuresTheRateThatWasPutIn()
    {
        using var rig = new SoakRig();
        JsonNode json = Linksim
            .Run(
                "soak",
                "--db",
                rig.Folder["a.db"],
                "--plan",
                "steady",
                "--panel",
                rig.Folder["it's tiny.toml"],
                "--frames",
                "200",
                "--set",
                "channel.ber=1e-6",
                "--iterations",
                "3",
                "--json"
            )
            .Expect(1)
            .Json;

        // Three times 200 frames of 16 lines of 231 pixels at 25.175 MHz, on 4 x 2.7 Gb/s; the
        // link is up a little longer.
        Assert.IsInRange(1.0, 1.25, (long)json["bits"] / (600 * 16 * 231 / 25.175e6 * 10.8e9));

        // A flipped bit spoils its code group or the disparity of a later one, and sometimes both.
        Assert.IsInRange(0.9e-6, 1.5e-6, (double)json["bitErrorRate"]);
    }

    [TestMethod]
    public void TheMetricsCountWhatIsSaved()
    {
        using var rig = new SoakRig();
        using var metrics = new SoakMetrics();
        var sums = new Dictionary<string, long>();
        using var listener = new MeterListener
        {
            InstrumentPublished = (instrument, self) =>
                (instrument.Meter == metrics.Meter ? self : null)?.EnableMeasurementEvents(instrument),
        };
        listener.SetMeasurementEventCallback<long>(
            (instrument, value, _, _) => sums[instrument.Name] = sums.GetValueOrDefault(instrument.Name) + value
        );
        listener.Start();
        SoakPlan plan = PlanFile.Read(PlanSource.Load(rig.Plan));
        using (var claimed = new ClaimedDatabase(rig.Folder["a.db"], resumes: false))
        {
            var store = new SoakWriter(
                claimed,
                new SoakHeader(plan.Source, plan.Id, 7, Shard.Whole, "sim", null, new SoakTarget(40, null)),
                0
            );
            using var progress = new Host.Output.SoakProgress(
                new Terminal(TextWriter.Null, TextWriter.Null, () => null, false, default),
                store,
                false
            );
            new SoakRun(plan, new Player(new ReferenceUnderTest(), new BenchOptions(), []), store, metrics, progress)
            {
                Patience = default,
                ProbeBoard = () => { },
            }.Run(default);
        }

        Assert.IsGreaterThan(0, sums["linksim.symbol_errors"]);
        Assert.AreEqual(
            rig.Query("a.db", "SELECT sum(frames), sum(symbol_errors), sum(trainings) FROM iterations")[0],
            $"{sums["linksim.frames"]}|{sums["linksim.symbol_errors"]}|{sums["linksim.trainings"]}"
        );
    }

    [TestMethod]
    public void TheGatewareIsSoakedToo()
    {
        Surroundings.NeedBoard("rtl");
        using var rig = new SoakRig();
        JsonNode json = rig.Soak("a.db", 2, "--board", "rtl", "--set", "channel.dead=0").Expect(1).Json;
        Assert.AreEqual((2, null), ((int)json["failed"], (string)json["failures"][0]["smallestReplay"]));
        Assert.EndsWith("--board rtl", (string)json["failures"][0]["replay"]);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux | OperatingSystems.OSX)]
    public void WithAHookTheSourceIsTheGpuOnTheConnector()
    {
        using var rig = new SoakRig(
            "[[fault]]\nname = 'weak'\nchance = '50%'\n"
                + "sink.lock = [{ swing_below = 1, reach = 'nothing', ask_swing = 1 }]"
        );
        var (gpus, output) = (new List<TestGpu>(), new StringWriter());
        var terminal = new Terminal(output, TextWriter.Null, () => null, false, default)
        {
            Plug = connector =>
            {
                gpus.Add(new TestGpu(TinyPanels.Default) { Bugs = GpuBugs.IgnoresRequests });
                connector.Plug(gpus[^1]);
            },
        };
        Assert.AreEqual(1, Host.Cli.Run(rig.Arguments("a.db", 8, "--settle", "15ms", "--", "true"), terminal));
        gpus.ForEach(gpu => gpu.Dispose());
        Assert.AreSequenceEqual(
            ["|1|1", "weak|0|0"],
            rig.Query("a.db", "SELECT DISTINCT faults, passed, frames > 0 AND bits > 0 FROM iterations ORDER BY faults")
        );
        Assert.MatchesRegex(
            "^linksim test --scenario .* --set 'sink.lock=.* --settle 15ms -- true$",
            (string)JsonNode.Parse(output.ToString())["failures"][0]["replay"]
        );
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux | OperatingSystems.OSX)]
    [DataRow("a\tb.toml")]
    [DataRow("a\nb \r\n\u00e9%s\\.toml")]
    [DataRow("a\n'b\u0085\n\n")]
    public void AReplayRunsWhateverItsPanelIsCalled(string name)
    {
        using var rig = new SoakRig("");
        Outcome soak = rig.Soak(
            "a.db",
            1,
            "--panel",
            rig.Folder.Write(name, TinyPanels.Text()),
            "--set",
            "channel.dead=0"
        );
        string replay = (string)soak.Expect(1).Json["failures"][0]["replay"];
        Assert.IsFalse(replay.Any(char.IsControl));
        Assert.Contains("link.training", Shell.Run(replay).Expect(1).Out);
    }
}
