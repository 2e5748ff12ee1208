using System.Diagnostics;
using System.Text.Json.Nodes;
using LinkSim.Lab.Sources;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Cli;

/// <summary>What only shows in a process of its own: signals, memory, logs and the runtime's switches.</summary>
[TestClass]
public sealed class ProcessTests
{
    [TestMethod]
    [OSCondition(OperatingSystems.Linux | OperatingSystems.OSX)]
    public void ASignalPowersThePanelDownAndKeepsTheResults()
    {
        // SIGTERM takes the path of Ctrl-C, and is not ignored where the tests run in the background.
        using var folder = new TempFolder();
        Process run = Linksim.Start([
            "run",
            "--panel",
            "N133BGE-E51",
            "--pattern",
            "noise",
            "--frames",
            "1000000",
            "--out",
            folder.Path,
        ]);
        while (run.StandardError.ReadLine()?.Contains("Video on", StringComparison.Ordinal) == false) { }

        Process.Start("sh", ["-c", $"kill -TERM {run.Id}"]).WaitForExit();
        Assert.Contains("Powered down", run.Finish().Expect(130).Error);
        JsonNode result = JsonNode.Parse(File.ReadAllText(folder["result.json"]));
        Assert.AreEqual("run.interrupted", (string)result["findings"].AsArray().Single()["rule"]);
        Assert.AreEqual(1366, ImageFiles.Read(folder["frame.png"]).Width);
        Assert.Contains("\"name\":\"vccs_10\",\"level\":0", File.ReadAllText(folder["trace.jsonl"]));
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux | OperatingSystems.Windows)]
    public void A4KRunStaysUnder400MegabytesHoweverLongItIs()
    {
        Surroundings.Slow();
        static long Peak(int frames)
        {
            using var folder = new TempFolder();
            Process run = Linksim.Start(["run", "--pattern", "noise", "--frames", $"{frames}", "--out", folder.Path]);
            long peak = 0;
            while (!run.WaitForExit(10))
            {
                try
                {
                    run.Refresh();
                    peak = Math.Max(peak, run.PeakWorkingSet64);
                }
                catch (InvalidOperationException)
                {
                    // It has just ended.
                }
            }

            run.Finish().Expect(0);
            return peak;
        }

        long brief = Peak(60),
            lengthy = Peak(600);
        Assert.IsInRange(50_000_000, 400_000_000, brief);

        // The runtime's own use varies by a few megabytes from run to run; one leaked frame would be 25.
        Assert.IsLessThan(brief + 12_000_000, lengthy);
    }

    [TestMethod]
    [DataRow("DOTNET_EnableAVX512", "0", 8)]
    [DataRow("DOTNET_EnableAVX2", "0", 8)]
    [DataRow("DOTNET_EnableAVX2", "0", 10)]
    [DataRow("DOTNET_EnableHWIntrinsic", "0", 10)]
    [DataRow("DOTNET_PROCESSOR_COUNT", "1", 8)]
    public void NarrowerVectorsAndFewerCoresGiveTheSameTrace(string setting, string value, int bpc)
    {
        using var folder = new TempFolder();
        string panel = folder.Write("tiny.toml", TinyPanels.Text(bpc: bpc, width: 132));
        string[] args = ["run", "--panel", panel, "--pattern", "noise", "--frames", "3", "--set", "channel.ber=1e-6"];

        // With bit errors, some blocks take the scalar twins and the rest the vector ones.
        Outcome here = Linksim.Run([.. args, "--json", "--out", folder["here"]]).Expect(1);
        Outcome there = Linksim.Start([.. args, "--json", "--out", folder["there"]], (setting, value)).Finish();

        Assert.Contains("link.symbols", here.Rules);
        Assert.AreEqual(here.Out, there.Out);
        Assert.AreEqual(File.ReadAllText(folder["here/trace.jsonl"]), File.ReadAllText(folder["there/trace.jsonl"]));
    }

    [TestMethod]
    public void WithoutVerilatorTheRtlBoardSaysWhatToInstall()
    {
        Outcome run = Linksim.Start(["run", "--board", "rtl"], ("PATH", "")).Finish().Expect(3);
        Assert.MatchesRegex("^linksim: The rtl board cannot be used: it needs Verilator[^\n]*\n$", run.Error);
    }

    [TestMethod]
    public void VerboseLogsGoToStandardErrorAndLeaveTheJsonAlone()
    {
        Outcome run = Linksim
            .Start(["run", "--panel", "N133BGE-E51", "--frames", "1", "-v", "--json"])
            .Finish()
            .Expect(0);
        Assert.Contains("AUX write 100h LINK_BW_SET: 0a 81", run.Error);
        Assert.AreEqual("pass", (string)run.Json["verdict"]);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    [DataRow("test --scenario aux.defer --panel tiny.toml --out r > /dev/full", "No space left on device")]
    [DataRow("run --panel tiny.toml --frames 1 --out r >&-", "it is closed")]
    [DataRow("run --panel tiny.toml --frames 1 --out r -v 2> /dev/full", null)]
    [DataRow("sweep --panel tiny.toml --axis seed=1 --out r >&- 2>&-", null)]
    [DataRow("soak --db a.db --plan steady --panel tiny.toml --frames 1 --iterations 2 --out r 2> /dev/full", null)]
    public void AFullOrClosedStreamStillSavesTheResults(string line, string cause)
    {
        using var folder = new TempFolder();
        folder.Write("tiny.toml", TinyPanels.Text());
        Outcome outcome = Shell.Run($"cd '{folder.Path}'; linksim {line}").Expect(2);
        Assert.IsTrue(File.Exists(folder["r/result.json"]) && File.Exists(folder["r/report.html"]));
        Assert.EndsWith(cause is null ? "" : $"linksim: Standard output cannot be written: {cause}.\n", outcome.Error);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void ACommandThatIsEndedTakesItsOrphansAlong()
    {
        using var folder = new TempFolder();
        string script = "(sleep 40 & echo $! > \"$0.new\"); mv \"$0.new\" \"$0\"; sleep 40";
        using var command = new UserCommand(["sh", "-c", script, folder["id"]], []);
        Assert.IsTrue(SpinWait.SpinUntil(() => File.Exists(folder["id"]), 30_000));

        // One that has ended but has not been reaped has no command line.
        string probe = $"grep -q . /proc/{File.ReadAllText(folder["id"]).Trim()}/cmdline";
        Shell.Run(probe).Expect(0);
        command.Stop();
        Assert.IsTrue(SpinWait.SpinUntil(() => Shell.Run(probe).Code != 0, 10_000));
    }
}
