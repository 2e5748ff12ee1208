using System.Diagnostics;
using System.Text.RegularExpressions;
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
        Assert.AreSequenceEqual(Exported().Matches(Source("Exports.cs")).Select(match => match.Groups[1].Value).Order(), Declared().Matches(Source("linksim.h")).Select(match => match.Groups[1].Value).Order());
    }

    [TestMethod]
    public void TheExamplePassesEveryScenario()
    {
        var json = Linksim.Run("test", "--jobs", "2", "--timeout", "300s", "--json", "--", Compile("examples/c-driver/driver.c")).Expect(0).Json;
        Assert.AreEqual((Scenario.SuiteNames.Count, 0), ((int)json["passed"], (int)json["skipped"]));
    }

    [TestMethod]
    [DataRow("attempt < 32", "attempt < 1", "aux.defer", "aux.retries")]
    [DataRow("follow(status, lanes, set + 1);", "", "training.more-swing", "training.requests")]
    [DataRow("linksim_delay_us(sim, 500000);", "", "edp.power-cycle", "power.t12")]
    [DataRow("if (low_us < 250) continue;", "continue;", "hpd.lost-lock", "hpd.irq")]
    [DataRow("same == 5 || round == 10 ||", "", "training.give-up-at-min-swing", "run.time-limit")]
    [DataRow("if (!dpcd_read(0x202, status, sizeof status)) return false;", "for (;;) dpcd_read(0x202, status, sizeof status);", "training.on-plug", "run.time-limit")]
    [DataRow("ok = dpcd_set(0x102, 0) && ok;", "*(volatile int *)8 = 0;", "training.on-plug", "test.command")]
    [DataRow("int verdict = linksim_close(sim, argc > 1 ? argv[1] : NULL);", "int verdict = 0;", "training.on-plug", "test.command")]
    public void TheExampleFailsOnceItIsBroken(string text, string replacement, string scenario, string rule)
    {
        string source = File.ReadAllText(Path.Combine(Surroundings.Root, "examples", "c-driver", "driver.c"));
        Assert.Contains(text, source);
        string driver = Compile(folder.Write("broken.c", source.Replace(text, replacement, StringComparison.Ordinal)), "-w");
        Outcome outcome = Linksim.Run("test", "--scenario", scenario, "--time-limit", "2s", "--timeout", "300s", "--", driver).Expect(1);
        Assert.Contains($"  {rule}: ", outcome.Out);
    }

    [TestMethod]
    public void AScenarioWithoutAConditionFailsADriverThatNeverTrains()
    {
        string driver = Compile(folder.Write("idle.c", "#include <linksim.h>\nint main(void) { return linksim_close(linksim_open(0, 0), 0); }\n"));
        Assert.Contains("never trained the link", Linksim.Run("test", "--scenario", "many-defers", "--timeout", "300s", "--", driver).Expect(1).Out);
    }

    [TestMethod]
    public void MisuseGivesErrorsAndTwoHandlesWorkSideBySide()
    {
        Outcome outcome = Start(Compile("tests/c/misuse.c", "-pthread"), folder["a"], folder["b"]).Expect(0);
        Assert.AreEqual(("done\n", ""), (outcome.Out, outcome.Error));
        Assert.AreEqual("N133BGE-E51", (string)Linksim.Run("check", folder["a"], "--json").Expect(0).Json["panel"]);
        Assert.Contains("power.order", Linksim.Run("check", folder["b"]).Expect(1).Out);
    }

    private static Outcome Start(string program, params string[] args) =>
        Process.Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true }).Finish();

    [GeneratedRegex("EntryPoint = \"(\\w+)\"")]
    private static partial Regex Exported();

    [GeneratedRegex(@"^\w[\w *]*?(linksim_\w+)\(", RegexOptions.Multiline)]
    private static partial Regex Declared();

    private string Compile(string source, params string[] flags)
    {
        string library = Environment.GetEnvironmentVariable("LINKSIM_C_LIBRARY");
        Surroundings.Need(string.IsNullOrEmpty(library) ? "Run 'dotnet publish src/LinkSim.CApi', and set LINKSIM_C_LIBRARY to the full path of artifacts/c." : null);
        Start("cc", ["-std=c11", "-Wall", "-Wextra", "-Werror", .. flags, Path.Combine(Surroundings.Root, source), $"-I{library}", $"-L{library}", "-llinksim", $"-Wl,-rpath,{library}", "-o", folder["program"]]).Expect(0);
        return folder["program"];
    }
}
