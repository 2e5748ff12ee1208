using System.Xml.Linq;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Lab.Suite;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Scenarios;
using LinkSim.Tests.Support;
using LinkSim.Tests.Watching;

namespace LinkSim.Tests.Suite;

[TestClass]
public sealed class TestCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    public void ItSavesJUnitAndAReportForEachScenarioWhichCheckJudgesAlike()
    {
        Outcome outcome = Linksim
            .Run(
                "test",
                "--filter",
                "EDID.*read",
                "--filter",
                "aux.defer",
                "--filter",
                "hpd.glitch",
                "--without",
                "hpd",
                "--set",
                "source.bugs=skips-edid",
                "--out",
                folder.Path
            )
            .Expect(1);
        Assert.Contains("1 passed, 1 failed, 1 skipped", outcome.Out);
        XElement[] cases = [.. XDocument.Load(folder["junit.xml"]).Descendants("testcase")];
        Assert.AreSequenceEqual(
            ["aux.defer ", "edid.read failure", "hpd.glitch skipped"],
            cases.Select(each => $"{each.Attribute("name").Value} {each.Elements().FirstOrDefault()?.Name}")
        );
        Assert.Contains("href='./edid.read/report.html'", File.ReadAllText(folder["report.html"]));
        Assert.Contains("test.edid", File.ReadAllText(folder["edid.read/report.html"]));
        Assert.AreEqual(
            File.ReadAllText(folder["edid.read/result.json"]),
            Linksim.Run("check", folder["edid.read"], "--json").Expect(1).Out.ReplaceLineEndings("\n")
        );
        Linksim.Run("check", folder["aux_.defer"]).Expect(0);
    }

    [TestMethod]
    public void ASourceThatNeverMeetsTheFaultIsSkippedNotPassed()
    {
        var json = Linksim
            .Run("test", "--scenario", "training.lower-rate-from-max-swing", "--set", "sink.max_rate=1.62", "--json")
            .Expect(4)
            .Json;
        Assert.AreEqual("skip", (string)json["scenarios"][0]["verdict"]);
    }

    [TestMethod]
    public void APowerFaultFailsOnlyTheScenariosThatAreAboutIt()
    {
        var json = Linksim
            .Run(
                "test",
                "--filter",
                "edp.power-sequence",
                "--filter",
                "training.on-plug",
                "--set",
                "source.t1=20ms",
                "--json"
            )
            .Expect(1)
            .Json;
        Assert.AreSequenceEqual(["fail", "pass"], json["scenarios"].AsArray().Select(each => (string)each["verdict"]));
    }

    [TestMethod]
    public void OnAnotherPanelAScenarioThatDoesNotSuitItIsSkipped()
    {
        var json = Linksim
            .Run(
                "test",
                "--panel",
                "N133HCE-EP2",
                "--filter",
                "aux.defer",
                "--filter",
                "lower-rate-from-lost",
                "--filter",
                "switch-refresh",
                "--json"
            )
            .Expect(0)
            .Json;
        Assert.AreSequenceEqual(
            ["pass", "skip", "skip"],
            json["scenarios"].AsArray().Select(each => (string)each["verdict"])
        );
    }

    [TestMethod]
    public void ASourceThatDoesNotServeHpdIsSparedItsSpike() =>
        Assert.AreEqual(
            "skip",
            (string)
                Linksim
                    .Run("test", "--filter", "hpd-spike", "--filter", "aux.defer", "--without", "hpd", "--json")
                    .Expect(0)
                    .Json["scenarios"][1]["verdict"]
        );

    [TestMethod]
    public void AnInterruptedSuiteListsWhatItDidNotRun()
    {
        using var interrupt = new CancellationTokenSource();
        var run = new SuiteRun(new ReferenceUnderTest(), new BenchOptions(), null, default);
        var cases = SuiteRun.Select(["aux.defer", "edid.read"], [], [], []);
        var json = System.Text.Json.Nodes.JsonNode.Parse(
            run.Run(cases, 1, _ => interrupt.Cancel(), interrupt.Token).ToJson()
        );
        Assert.AreEqual((true, 1, 1), ((bool)json["interrupted"], (int)json["passed"], (int)json["skipped"]));
        Assert.AreEqual("incomplete", (string)json["verdict"]);
        Assert.AreEqual("The run was interrupted.", (string)json["scenarios"][1]["reason"]);
    }

    [TestMethod]
    public void AUsersOwnFileIsATestToo()
    {
        string path = folder.Write(
            "mine.toml",
            "format = 1\ndescription = '<b>'\nbase = 'many-defers'\n[test]\n"
                + "reads = ['SINK_STATUS', '0x400']\nadvice = 'Read <it>.'"
        );
        Outcome outcome = Linksim.Run("test", "--scenario", path, "--out", folder["out"]).Expect(1);
        Assert.Contains("never read 400h", outcome.Out);
        Assert.DoesNotContain("<it>", File.ReadAllText(folder["out/report.html"]));
    }

    [TestMethod]
    [DataRow("--filter trainnig", "No scenario matches")]
    [DataRow("--without vidoe", "choose from edid")]
    [DataRow("--filter aux.defer --exclude aux", "no scenario to run")]
    [DataRow("--scenario aux.defer --scenario AUX.DEFER", "Two scenarios")]
    [DataRow("--set test.outcome=either", "only in a scenario file")]
    [DataRow("--timeout soon", "--timeout must be")]
    [DataRow("--fliter aux", "the nearest is --filter")]
    [DataRow("-- ./no-such-driver", "cannot be started")]
    public void BadUsageIsRefused(string line, string cause) =>
        Linksim.Run(["test", .. line.Split(' ')]).ExpectRefusal(cause);

    [TestMethod]
    [OSCondition(OperatingSystems.Linux | OperatingSystems.OSX)]
    public void ACommandThatCrashesHangsOrDoesNothingFailsOnlyItsScenario()
    {
        const string Script =
            "case $LINKSIM_SCENARIO in aux.defer) echo last words; kill -SEGV $$;; aux.no-reply) sleep 600;; esac";
        var json = Linksim
            .Run(
                "test",
                "--filter",
                "aux.defer",
                "--filter",
                "aux.no-reply",
                "--filter",
                "edid.read",
                "--timeout",
                "3s",
                "--jobs",
                "3",
                "--out",
                folder.Path,
                "--json",
                "--",
                "sh",
                "-c",
                Script
            )
            .Expect(1)
            .Json;
        string[] messages = [.. json["scenarios"].AsArray().Select(each => (string)each["findings"][0]["message"])];
        Assert.AreEqual("The command was ended by signal 11 (SIGSEGV). Its last words were 'last words'.", messages[0]);
        Assert.Contains("still running after 3 s", messages[1]);
        Assert.Contains("exited with 0 without opening", messages[2]);
        Assert.Contains("test.command", Linksim.Run("check", folder["aux_.defer"]).Expect(1).Out);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux | OperatingSystems.OSX)]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void AGpuOnTheConnectorIsTestedWithAHook(string board)
    {
        Surroundings.NeedBoard(board);
        string[] scenarios = ["aux.defer", "training.more-swing", "edp.power-sequence", "training.on-plug"];
        Panel panel = TinyPanels.Default;
        var gpus = new List<TestGpu>();
        var output = new StringWriter();
        var terminal = new Terminal(output, new StringWriter(), () => null, false, default)
        {
            Plug = connector =>
            {
                gpus.Add(new TestGpu(panel) { Bugs = GpuBugs.IgnoresRequests });
                connector.Plug(gpus[^1]);
            },
        };
        string hook =
            $"echo $LINKSIM_SCENARIO $LINKSIM_ACTION >> '{folder["calls"]}'; "
            + "test $LINKSIM_SCENARIO != training.on-plug || kill -ABRT $$";
        string[] args =
        [
            "test",
            .. scenarios.SelectMany(name => new[] { "--scenario", name }),
            "--panel",
            folder.Write("tiny.toml", panel.FileText),
            "--board",
            board,
            "--settle",
            "15ms",
            "--json",
            "--",
            "sh",
            "-c",
            hook,
        ];
        Assert.AreEqual(1, Host.Cli.Run(args, terminal));
        gpus.ForEach(gpu => gpu.Dispose());
        Assert.AreSequenceEqual(
            ["pass ", "fail training.requests", "skip ", "fail test.command"],
            System
                .Text.Json.Nodes.JsonNode.Parse(output.ToString())["scenarios"]
                .AsArray()
                .Select(each => $"{each["verdict"]} {each["findings"].AsArray().FirstOrDefault()?["rule"]}")
        );
        Assert.AreSequenceEqual(
            ["aux.defer none", "training.more-swing none", "training.on-plug none"],
            File.ReadAllLines(folder["calls"])
        );
    }

    [TestMethod]
    public void EventsCanCountFromTheEndOfTrainingOnBothBoards() =>
        Story.OnBothBoards(
            "source.t4=6ms; source.t6=3ms; sink.events_from=training; "
                + "sink.event=[{ at = \"2ms\", action = \"glitch\" }]",
            story =>
            {
                var trained = story.Events.OfType<AuxEvent>().Last(e => e.Bytes is [0x80, 0x01, 0x02, 0x00, 0x00]).Time;
                Assert.AreEqual(2000, (story.Edges(Pins.Hpd, false)[0] - trained).Microseconds, 30);
            }
        );

    [TestMethod]
    public void TheManualHasEveryGroupFeatureAndBug()
    {
        string manual =
            File.ReadAllText(Path.Combine(Surroundings.Root, "docs/reference/suite.md"))
            + File.ReadAllText(Path.Combine(Surroundings.Root, "docs/reference/scenarios.md"));
        IEnumerable<string> names = Scenario
            .SuiteNames.Select(name => name.Split('.')[0])
            .Concat(SuiteWords.Features)
            .Concat(SourceReader.BugNames);
        Assert.IsEmpty(names.Where(name => !manual.Contains($"`{name}`", StringComparison.Ordinal)));
        Assert.Contains($"{Scenario.SuiteNames.Count} scenarios", manual);
    }
}
