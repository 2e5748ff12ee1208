using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Usb;

/// <summary>The 4K panel on sim, behind 230 MB/s of USB.</summary>
[TestClass]
public sealed class BandwidthTests
{
    [TestMethod]
    [DataRow("bars")]
    [DataRow("squares")]
    public void StillPatternsHaveEveryFrameOnTime(string pattern)
    {
        Outcome run = Linksim
            .Run("run", "--usb-rate", "230", "--pattern", pattern, "--frames", "10", "--json")
            .Expect(0);
        Assert.AreEqual(
            (10, 0, 18),
            ((int)run.Json["frames"]["fresh"], (int)run.Json["frames"]["late"], (int)run.Json["frames"]["received"])
        );
    }

    [TestMethod]
    public void NoiseComesAsFastAsUsbAllowsAndSaysSo()
    {
        // 24.9 MB takes 108 ms, which is 6.5 frames.
        Outcome run = Linksim.Run("run", "--usb-rate", "230MB/s", "--pattern", "noise", "--frames", "6").Expect(0);
        Assert.MatchesRegex(
            @"totals 4000x2222, 533.28 MHz(?s:.*)6 fresh, 0 mismatched(?s:.*)"
                + @"Repeats +22 while waiting for USB, which brought 9.2 pictures of 24.9\d* MB a second \(230 MB/s\)",
            run.Out
        );
    }

    [TestMethod]
    public void AnAuxReadAnywhereInAnUploadWaitsUnder2Milliseconds()
    {
        var (trace, waits) = (new TraceLog(), new List<double>());
        using var bench = Bench.Open(
            Panel.Load("N133DCE-GP2"),
            new BenchOptions { Observer = trace, BoardOptions = new BoardOptions(UsbBytesPerSecond: 230e6) }
        );
        bench.Send(
            new Interrupting(() =>
            {
                BoardTime asked = bench.Client.Now;
                Assert.AreEqual(0x12, bench.ReadDpcd(0)[0]);
                waits.Add((bench.Client.Now - asked).Milliseconds);
            }),
            3
        );
        bench.Finish().Clean();
        Assert.IsInRange(1, 2, waits.Max());
        Assert.HasCount(3 * 22, waits);
        var starts = trace.Of<FrameSentEvent>();
        Assert.IsEmpty(
            starts
                .Zip(starts.Skip(1), (first, next) => (next.Time - first.Time).Microseconds)
                .Where(period => period != 16666)
        );
    }

    [TestMethod]
    public void TheSameCommandGivesTheSameTrace()
    {
        using var folder = new TempFolder();
        string[] command =
        [
            "run",
            "--usb-rate",
            "100",
            "--panel",
            folder.Write("tiny.toml", TinyPanels.Text(width: 900, height: 200, clockKhz: 250_000)),
            "--pattern",
            "noise",
            "--frames",
            "8",
            "--out",
        ];
        Linksim.Run([.. command, folder["a"]]).Expect(0);
        Linksim.Run([.. command, folder["b"]]).Expect(0);
        Assert.AreEqual(File.ReadAllText(folder["a/trace.jsonl"]), File.ReadAllText(folder["b/trace.jsonl"]));
    }

    /// <summary>Noise that does something else on every hundredth line, between the messages of its upload.</summary>
    private sealed class Interrupting(Action interruption) : Picture("noise")
    {
        internal override bool Moves => true;

        internal override void Draw(Span<byte> line, Canvas canvas, long frame, int y)
        {
            new NoisePattern(0).Draw(line, canvas, frame, y);
            if (y % 100 == 0)
            {
                interruption();
            }
        }
    }
}
