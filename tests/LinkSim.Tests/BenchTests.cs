using System.Text.RegularExpressions;
using LinkSim.Lab;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests;

[TestClass]
public sealed class BenchTests
{
    [TestMethod]
    public void TheReadmeShowsTheExampleThatIsCompiled()
    {
        string Read(string path) => File.ReadAllText(Path.Combine(Surroundings.Root, path));
        string shown = Regex.Match(Read("README.md"), "(?s)```csharp\n(.*?)```").Groups[1].Value;
        Assert.Contains("Bench.Open", shown);
        Assert.Contains(
            Regex.Replace(shown, @"\s+", " "),
            Regex.Replace(Read("tests/LinkSim.Tests/ReadmeExample.cs"), @"\s+", " ")
        );
    }

    [TestMethod]
    public void ABenchCanRetrainAndGoOn()
    {
        using var bench = Bench.Open(TinyPanels.Default);
        FrameCrc? bars = bench.Send(Picture.Pattern("bars"), 2);
        Assert.AreNotEqual(bars, bench.Send(Picture.Pattern("mosaic")));
        bench.Train();
        Assert.AreEqual(bars, bench.Send(Picture.Pattern("bars")));
        Assert.AreEqual(4, bench.Finish().Clean().FramesFresh);
        Assert.AreSame(bench.Finish(), bench.Finish());
        Assert.ThrowsExactly<InvalidOperationException>(() => bench.Train());
    }

    [TestMethod]
    public void DisposingSavesTheResult()
    {
        using var folder = new TempFolder();
        using (var bench = Bench.Open(TinyPanels.Default, new BenchOptions { OutputFolder = folder.Path, Bpc = 10 }))
        {
            bench.Send(Picture.Pattern("bars"));
        }

        Assert.MatchesRegex("(?s)\"pass\".*video.depth", File.ReadAllText(folder["result.json"]));
    }

    [TestMethod]
    public void ASinkThatNeverAnswersIsGivenUpOn()
    {
        using var rig = new Rig(
            "sim",
            TinyPanels.Parse(TinyPanels.Text().Replace("500us", "60s", StringComparison.Ordinal))
        );
        RunResult result = rig.Run();
        result.Error("hpd.absent");
        Assert.AreEqual("Reading DPCD 000h failed 32 times, the last with no reply.", result.Error("aux.failed"));
    }

    [TestMethod]
    public void ABadEdidIsServedUnrepairedAndWarnedOf()
    {
        using var rig = new Rig(
            "sim",
            TinyPanels.Parse(TinyPanels.Text().Replace("edid = \"00FF", "edid = \"00FE", StringComparison.Ordinal))
        );
        RunResult result = rig.Run();
        Assert.IsTrue(result.Passed);
        Assert.Contains("wrong header in each of 4 reads", result.Findings.Single().Message);
    }

    [TestMethod]
    public void ABoardThatGoesAwayFailsTheRunAndLeavesTheTrace()
    {
        using var folder = new TempFolder();
        using var rig = new Rig("sim", folder: folder.Path);
        rig.Bench.Train();
        rig.Client.Board.Input.CancelPendingRead();
        Assert.ThrowsExactly<BoardException>(() => rig.Bench.Send(Picture.Pattern("bars")));
        rig.Bench.Finish().Error("board.failed");
        Assert.Contains("Trained at", File.ReadAllText(folder["trace.jsonl"]));
    }

    [TestMethod]
    [DoNotParallelize]
    public void ARunningStreamAllocatesNothingPerFrame()
    {
        using var folder = new TempFolder();
        using var bench = Bench.Open(
            TinyPanels.Parse(TinyPanels.Text(height: 60, vBlank: 8, clockKhz: 200_000)),
            new BenchOptions { OutputFolder = folder.Path }
        );
        long Allocated(int frames)
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            bench.Send(Picture.Pattern("noise"), frames);
            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }

        // The smallest object is 24 bytes.
        // Pools grow now and then, and the test runner allocates too, so the best of three counts.
        Allocated(3000);
        Assert.IsLessThan(3000 * 8, Enumerable.Range(0, 3).Min(_ => Allocated(3100) - Allocated(100)));
    }
}
