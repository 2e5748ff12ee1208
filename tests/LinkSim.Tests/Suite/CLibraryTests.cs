using System.Diagnostics;
using System.Text.RegularExpressions;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Suite;

/// <summary>C programs against the native library, which LINKSIM_C_LIBRARY names the folder of.</summary>
[TestClass]
public sealed partial class CLibraryTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    public void TheHeaderDeclaresExactlyWhatIsExported()
    {
        string Source(string name) => File.ReadAllText(Path.Combine(Surroundings.Root, "src", "LinkSim.CApi", name));
        Assert.AreSequenceEqual(
            Exported()
                .Matches(Source("Exports.cs") + Source("Exports.Features.cs"))
                .Select(match => match.Groups[1].Value)
                .Order(),
            Declared().Matches(Source("linksim.h")).Select(match => match.Groups[1].Value).Order()
        );
    }

    [TestMethod]
    public void TheExamplePassesEveryScenarioThatApplies()
    {
        Surroundings.Slow();
        var json = Linksim
            .Run("test", "--jobs", "2", "--timeout", "300s", "--json", "--", Compile("examples/c-driver/driver.c"))
            .Expect(0)
            .Json;

        // It uses none of the optional features.
        int optional = Scenario.SuiteNames.Count(name =>
            (Scenario.Load(name).Test.Needs & SourceFeatures.Optional) != 0
        );
        Assert.AreEqual((Scenario.SuiteNames.Count - optional, optional), ((int)json["passed"], (int)json["skipped"]));
    }

    /// <summary>Its source is kept as that release had it, under a name that spares it the checks of layout.</summary>
    [TestMethod]
    public void TheExampleOfRelease1StillBuildsAndPasses()
    {
        string driver = Compile("tests/LinkSim.Tests/Release1/driver.c.txt", "-xc");
        string[] names = ["edid.checksum", "edp.power-cycle", "hpd.lost-lock", "video.switch-refresh"];
        string[] scenarios = [.. names.SelectMany(name => new[] { "--scenario", name })];

        Outcome outcome = Linksim.Run(["test", .. scenarios, "--timeout", "300s", "--json", "--", driver]);

        Assert.AreEqual(names.Length, (int)outcome.Expect(0).Json["passed"]);
    }

    [TestMethod]
    [DataRow("attempt < 32", "attempt < 1", "aux.defer", "aux.retries")]
    [DataRow("follow(status, lanes, set + 1);", "", "training.more-swing", "training.requests")]
    [DataRow("linksim_delay_us(sim, 500000);", "", "edp.power-cycle", "power.t12")]
    [DataRow("if (low_us < 250) continue;", "continue;", "hpd.lost-lock", "hpd.irq")]
    [DataRow("same == 5 || round == 10 ||", "", "training.give-up-at-min-swing", "run.time-limit")]
    [DataRow(
        "if (!dpcd_read(0x202, status, sizeof status)) return false;",
        "for (;;) dpcd_read(0x202, status, sizeof status);",
        "training.on-plug",
        "run.time-limit"
    )]
    [DataRow("ok = dpcd_set(0x102, 0) && ok;", "*(volatile int *)8 = 0;", "training.on-plug", "test.command")]
    [DataRow(
        "int verdict = linksim_close(sim, argc > 1 ? argv[1] : NULL);",
        "int verdict = 0;",
        "training.on-plug",
        "test.command"
    )]
    public void TheExampleFailsOnceItIsBroken(string text, string replacement, string scenario, string rule)
    {
        Surroundings.Slow();
        string source = File.ReadAllText(Path.Combine(Surroundings.Root, "examples", "c-driver", "driver.c"));
        Assert.Contains(text, source);
        string driver = Compile(
            folder.Write("broken.c", source.Replace(text, replacement, StringComparison.Ordinal)),
            "-w"
        );
        Outcome outcome = Linksim
            .Run("test", "--scenario", scenario, "--time-limit", "2s", "--timeout", "300s", "--", driver)
            .Expect(1);
        Assert.Contains($"  {rule}: ", outcome.Out);
    }

    [TestMethod]
    public void AScenarioWithoutAConditionFailsADriverThatNeverTrains()
    {
        string driver = Compile(
            folder.Write(
                "idle.c",
                "#include <linksim.h>\nint main(void) { return linksim_close(linksim_open(0, 0), 0); }\n"
            )
        );
        Assert.Contains(
            "never trained the link",
            Linksim.Run("test", "--scenario", "many-defers", "--timeout", "300s", "--", driver).Expect(1).Out
        );
    }

    [TestMethod]
    public void MisuseGivesErrorsAndTwoHandlesWorkSideBySide()
    {
        Outcome outcome = Start(Compile("tests/c/misuse.c", "-pthread"), folder["a"], folder["b"]).Expect(0);
        Assert.AreEqual(("done\n", ""), (outcome.Out, outcome.Error));
        Assert.AreEqual("N133BGE-E51", (string)Linksim.Run("check", folder["a"], "--json").Expect(0).Json["panel"]);
        Assert.Contains("power.order", Linksim.Run("check", folder["b"]).Expect(1).Out);
    }

    /// <summary>Each does what some real driver does. Findings are in order, with "?" after a warning.</summary>
    [TestMethod]
    [DataRow("asleep", null, 1, "link.asleep link.training test.outcome", "write 1 to 600h")]
    [DataRow("echo-101h", null, 0, "", "holds 1")]
    [DataRow("i2c-restart", null, 0, "aux.failed?", "(pass)")]
    [DataRow("idle-gap", null, 0, "", "status 07")]
    [DataRow("late-framing", null, 0, "", "0 \n")]
    [DataRow("link-too-slow", null, 1, "link.bandwidth source.call?", "too slow for the mode")]
    [DataRow("never-ended", null, 1, "link.training", "did not bring the link up")]
    [DataRow("never-trains", null, 0, "", "(pass)")]
    [DataRow("never-trains", "no panel", 1, "link.training", "gave up before it had begun a training ('no panel')")]
    [DataRow("slow-wait", null, 4, "scenario.unreached? training.slow?", "never tried")]
    [DataRow("top-swing-2", null, 0, "", "(pass)")]
    [DataRow("unchecked-bits", null, 0, "training.flags?", "(pass)")]
    [DataRow("doubts-itself", null, 1, "source.result", "but the link was up")]
    [DataRow("declares-limits", null, 4, "scenario.limits? link.training?", "needs more than the source's limits")]
    [DataRow("video-anyway", null, 1, "video.untrained link.training test.outcome", "after a failed training")]
    [DataRow("video-anyway", "falls back", 0, "video.untrained?", "(pass)")]
    public void WhatRealDriversDoIsJudgedFairly(string driver, string argument, int code, string rules, string words)
    {
        var start = new ProcessStartInfo(
            Compile($"tests/c/drivers/{driver}.c", "-w"),
            argument is null ? [] : [argument]
        )
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["OUT"] = folder["out"] },
        };
        Assert.Contains(words, Process.Start(start).Finish().Expect(code).Out);
        Assert.AreEqual(rules, Linksim.Run("check", folder["out"], "--json").Expect(code).Rules);
    }

    [TestMethod]
    public void ADriverThatLoopsWithinTheLibraryIsNotToldToLookOutsideIt()
    {
        Surroundings.Slow();
        string driver = Compile("tests/c/drivers/busy-loop.c", "-w");
        Outcome outcome = Linksim.Run(
            "test",
            "--filter",
            "give-up-at-min-swing",
            "--timeout",
            "8s",
            "--time-limit",
            "3600s",
            "--",
            driver
        );
        Assert.Contains("training.give-up", outcome.Expect(1).Out);
        Assert.Contains("it was calling the library to the last", outcome.Out);
    }

    [TestMethod]
    public void FramesComeFromABufferAndNeedNotBeWaitedFor()
    {
        Outcome outcome = Start("env", $"OUT={folder["out"]}", Compile("tests/c/frames.c", "-w")).Expect(0);
        Assert.StartsWith("0 us", outcome.Out);
        FrameCrc white = Definitions.FrameCrc([.. Enumerable.Repeat(63, 3 * 1366 * 768)], 6);
        Outcome check = Linksim.Run("check", folder["out"], "--json").Expect(0);
        Assert.AreEqual((3, $"{white}"), ((int)check.Json["frames"]["fresh"], check.LastCrc));
    }

    [TestMethod]
    public void ADriverGoesThroughPsr1AndASelectiveUpdateAndSendsAPacket()
    {
        Surroundings.Slow();

        Start("env", $"OUT={folder["out"]}", Compile("tests/c/self-refresh.c", "-w")).Expect(0);

        Outcome check = Linksim.Run("check", folder["out"], "--json").Expect(0);
        Assert.AreEqual((2, 2), ((int)check.Json["psr"]["entries"], (int)check.Json["psr"]["exits"]));
        Assert.Contains("psr.picture", check.Json["held"].AsArray().Select(rule => (string)rule));
        string page = File.ReadAllText(Path.Combine(folder["out"], "report.html"));
        Assert.Contains("HDR metadata: PQ, mastered at 1000 nits", page);
        Assert.Contains("selective update of 8 lines from line 16", page);
    }

    [TestMethod]
    public void ADriverThatSendsTooFewLinesLeavesThePanelStale()
    {
        Surroundings.Slow();

        Outcome outcome = Start(Compile("tests/c/self-refresh.c", "-w", "-DLINES=4")).Expect(1);

        Assert.Contains("psr.picture", outcome.Out);
    }

    private static Outcome Start(string program, params string[] args) =>
        Process
            .Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true })
            .Finish();

    [GeneratedRegex("EntryPoint = \"(\\w+)\"")]
    private static partial Regex Exported();

    [GeneratedRegex(@"^\w[\w *]*?(linksim_\w+)\(", RegexOptions.Multiline)]
    private static partial Regex Declared();

    private string Compile(string source, params string[] flags)
    {
        string library = Environment.GetEnvironmentVariable("LINKSIM_C_LIBRARY");
        Surroundings.Need(
            string.IsNullOrEmpty(library)
                ? "Run 'dotnet publish src/LinkSim.CApi', and set LINKSIM_C_LIBRARY to the full path of artifacts/c."
                : null
        );
        Start(
                "cc",
                [
                    "-std=c11",
                    "-Wall",
                    "-Wextra",
                    "-Werror",
                    .. flags,
                    Path.Combine(Surroundings.Root, source),
                    $"-I{library}",
                    $"-L{library}",
                    "-llinksim",
                    $"-Wl,-rpath,{library}",
                    "-o",
                    folder["program"],
                ]
            )
            .Expect(0);
        return folder["program"];
    }
}
