using LinkSim.Formats.Pictures;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;
using Microsoft.Extensions.Logging;

namespace LinkSim.Tests.Suite;

/// <summary>The public way to drive a panel by hand.</summary>
[TestClass]
public sealed class ManualBenchTests
{
    private static readonly LinkConfiguration Link = new(2, LinkRate.Hbr);

    // Its frames last 1.8 ms.
    private static readonly Panel Slow = TinyPanels.Parse(TinyPanels.Text(vBlank: 188));

    private static VideoMode Mode => Slow.VideoModes[0];

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void StartingChangingAndStoppingVideoTakeNoFrame(string board)
    {
        Surroundings.NeedBoard(board);
        using ManualBench bench = Trained(new BenchOptions { Board = board });
        SourcePort port = bench.Port;
        void AtOnce(Action step)
        {
            TimeSpan before = port.Now;
            step();
            Assert.IsLessThan(board == "sim" ? 1 : 200, (port.Now - before).TotalMicroseconds);
        }

        AtOnce(() => port.StartVideo(Mode, Picture.Pattern("white")));
        Assert.AreEqual(Flat(255), port.WaitForFrame());
        AtOnce(() => port.StartVideo(Mode, Picture.Pattern("black")));
        port.WaitForFrame();
        Assert.AreEqual(Flat(0), port.WaitForFrame());
        AtOnce(port.StopVideo);
        Assert.IsTrue(port.IsSendingVideo);
        port.Delay(TimeSpan.FromMilliseconds(2));
        Assert.IsFalse(port.IsSendingVideo);
        Assert.AreEqual((Verdict.Pass, Link), (bench.Finish().Clean().Verdict, bench.Finish().TrainedLink));
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void ManyPicturesWithinOneFrameDisturbNeitherItNorTheLastOfThem(string board)
    {
        Surroundings.NeedBoard(board);
        using ManualBench bench = Trained(new BenchOptions { Board = board });
        for (int grey = 1; grey <= 60; grey++)
        {
            byte[] pixels = [.. Enumerable.Repeat((byte)grey, 3 * Mode.Width * Mode.Height)];
            bench.Port.StartVideo(Mode, Picture.FromPixels(pixels, Mode.Width, Mode.Height));
            bench.Port.Delay(TimeSpan.FromMicroseconds(100));
        }

        bench.Port.WaitForFrame();
        Assert.AreEqual(Flat(60), bench.Port.WaitForFrame());
        Assert.AreEqual(0, bench.Finish().Clean().FramesMismatched);
    }

    [TestMethod]
    public void RetrainingCutsAFrameShortAtOnceAndThatFrameIsNotMissed()
    {
        using ManualBench bench = Trained();
        bench.Port.StartVideo(Mode, Picture.Pattern("white"));
        bench.Port.WaitForFrame();
        bench.Port.Delay(TimeSpan.FromMicroseconds(500));
        TimeSpan before = bench.Port.Now;
        bench.Port.SetPattern(TrainingPattern.Tps1);
        Assert.AreEqual(before, bench.Port.Now);
        Train(bench.Port);
        bench.Port.StartVideo(Mode with { Bpc = 6 }, Picture.Pattern("black"));
        Assert.AreEqual(default(FrameCrc), bench.Port.WaitForFrame());
        bench.Finish().Clean();
    }

    [TestMethod]
    [DataRow(PixelLayout.Rgb888, 8)]
    [DataRow(PixelLayout.Rgb888, 6)]
    [DataRow(PixelLayout.Xrgb8888, 8)]
    [DataRow(PixelLayout.Xrgb8888, 10)]
    [DataRow(PixelLayout.Xrgb2101010, 10)]
    [DataRow(PixelLayout.Xrgb2101010, 8)]
    public void ACallersOwnPixelsArriveWithTheCrcOfTheDefinition(PixelLayout layout, int bpc)
    {
        int bits = layout == PixelLayout.Xrgb2101010 ? 10 : 8;
        int size = layout == PixelLayout.Rgb888 ? 3 : 4;
        int stride = (size * Mode.Width) + 5;
        byte[] pixels = Seeded.Bytes(stride * Mode.Height, bpc);
        IEnumerable<int> samples =
            from y in Enumerable.Range(0, Mode.Height)
            from x in Enumerable.Range(0, Mode.Width)
            from component in Enumerable.Range(0, 3)
            let at = (y * stride) + (x * size)
            let given = size == 3
                ? pixels[at + component]
                : (BitConverter.ToInt32(pixels, at) >> (bits * (2 - component))) & ((1 << bits) - 1)
            select bpc <= bits ? given >> (bits - bpc) : (given << 2) | (given >> 6);
        using ManualBench bench = Trained();
        bench.Port.StartVideo(
            Mode with
            {
                Bpc = bpc,
            },
            Picture.FromPixels(pixels, Mode.Width, Mode.Height, layout, stride)
        );
        Assert.AreEqual(Definitions.FrameCrc([.. samples], bpc), bench.Port.WaitForFrame());
    }

    [TestMethod]
    [DataRow(10, 5)]
    [DataRow(200, 31)]
    [DataRow(132, 11)]
    public void PixelsAreCentredAsAFileIs(int width, int height)
    {
        using var folder = new TempFolder();
        var frame = new Frame(width, height, new PixelFormat(8));
        Seeded.Bytes(frame.Pixels.Length, width).CopyTo(frame.Pixels, 0);
        using (FileStream file = File.Create(folder["a.png"]))
        {
            PngWriter.Write(frame, file);
        }

        var canvas = new Canvas(131, 12, frame.Format);
        Assert.AreEqual(
            Picture.Load(folder["a.png"]).Crc(canvas),
            Picture.FromPixels(frame.Pixels, width, height).Crc(canvas)
        );
    }

    [TestMethod]
    public void ABufferThatDoesNotFitItsSizeIsRefused()
    {
        Assert.Contains(
            "takes 12 bytes",
            Assert.Throws<InputException>(() => Picture.FromPixels(new byte[11], 2, 2)).Message
        );
        Assert.Contains(
            "stride",
            Assert.Throws<InputException>(() => Picture.FromPixels(new byte[99], 2, 2, stride: 5)).Message
        );
        Assert.Contains("8192", Assert.Throws<InputException>(() => Picture.FromPixels([], 0, 2)).Message);
    }

    [TestMethod]
    public void LaneStatusAndRegistersHaveNames()
    {
        using ManualBench bench = Trained(
            new BenchOptions { Scenario = Rig.Set("sink.lock=[{lanes=[1],reach=\"clock-recovery\",ask_swing=2}]") }
        );
        LinkStatus status = bench.Port.ReadLinkStatus();
        Assert.AreEqual(new LaneStatus(true, true, true, default), status[0]);
        Assert.AreEqual(new LaneStatus(true, false, false, new DriveLevel(2, 0)), status[1]);
        Assert.AreEqual((true, false), (status.HasClockRecovery(2), status.IsTrained(2)));
        Assert.AreEqual((0x202, "LANE0_1_STATUS"), (DpcdAddress.Parse("lane0_1_status"), DpcdAddress.NameOf(0x202)));
        Assert.AreEqual((Verdict.Fail, null), (bench.Finish().Verdict, bench.Finish().TrainedLink));
    }

    [TestMethod]
    public void TheTraceComesAsTypedEventsLiveAndFromItsFile()
    {
        using var folder = new TempFolder();
        List<TraceEvent> live = [],
            saved = [];
        using (ManualBench bench = Trained(new BenchOptions { OnEvent = live.Add, OutputFolder = folder.Path }))
        {
            bench.Port.StartVideo(Mode, Picture.Pattern("white"));
            bench.Port.WaitForFrame();
        }

        TraceEvent.Replay(folder.Path, saved.Add);
        Assert.AreSequenceEqual(live.Select(e => (e.GetType(), e.Time)), saved.Select(e => (e.GetType(), e.Time)));
        Assert.AreSequenceEqual(["vccs_10", "vccs_90", "hpd"], live.OfType<PinChanged>().Select(e => e.Name));
        Assert.AreEqual(
            "0A02",
            Convert.ToHexString(live.OfType<DpcdAccess>().First(e => e.Address == 0x100).Bytes.Span)
        );
        Assert.Contains(e => e.Link == Link && e.Pattern == TrainingPattern.Tps2, live.OfType<TransmitterChanged>());
        Assert.Contains(e => e.Status.IsTrained(2) && e.HasVideo, live.OfType<SinkChanged>());
        Assert.AreEqual(Flat(255), live.OfType<FrameReceived>().First().Crc);
        Assert.IsTrue(File.Exists(folder["frame.png"]));
    }

    [TestMethod]
    public void LogEventsHaveIdsAndNamedValues()
    {
        var log = new Log();
        Trained(new BenchOptions { Logger = log }).Dispose();
        var (id, values) = log.First(each => each.Id.Name == "Aux");
        Assert.AreEqual(
            (5, 0x100, "LINK_BW_SET", "0a 02"),
            (id.Id, values["Address"], values["Register"], values["Bytes"])
        );
        string manual = File.ReadAllText(Path.Combine(Surroundings.Root, "docs", "reference", "api.md"));
        Assert.IsEmpty(
            log.Where(each => !manual.Contains($"| {each.Id.Id} | `{each.Id.Name}` |", StringComparison.Ordinal))
        );
    }

    [TestMethod]
    public void CancellingEndsALongWaitAndLeavesTheResultIncomplete()
    {
        using var stop = new CancellationTokenSource();
        var options = new BenchOptions
        {
            Cancellation = stop.Token,
            OnEvent = e => Cancel(e is PinChanged { Name: "hpd" }),
        };
        using var bench = ManualBench.Open(Slow, options);
        bench.Port.SetPin(PanelPin.Vccs, true);
        Assert.Throws<OperationCanceledException>(() => bench.Port.Delay(TimeSpan.FromHours(1)));
        Assert.IsLessThan(1, bench.Port.Now.TotalSeconds);
        Assert.AreEqual(Verdict.Incomplete, bench.Finish().Verdict);

        using var reference = Bench.Open(Slow, options);
        Assert.Throws<OperationCanceledException>(() => reference.Train());

        void Cancel(bool isDue)
        {
            if (isDue)
            {
                stop.Cancel();
            }
        }
    }

    [TestMethod]
    public void TheSuiteFailsASourceThatDoesNothingAndStopsOneThatNeverEnds()
    {
        SuiteScenario scenario = SuiteScenario.Load("training.on-plug");
        scenario.Run(_ => { }).Error("test.outcome");
        scenario.Run(port => port.WaitForHpd(TimeSpan.MaxValue)).Error("run.time-limit");
        Assert.Throws<DivideByZeroException>(() => scenario.Run(_ => throw new DivideByZeroException()));
    }

    private static FrameCrc Flat(int level) =>
        Definitions.FrameCrc([.. Enumerable.Repeat(level, 3 * Mode.Width * Mode.Height)], 8);

    private static ManualBench Trained(BenchOptions options = null)
    {
        var bench = ManualBench.Open(Slow, options);
        bench.Port.SetPin(PanelPin.Vccs, true);
        Assert.IsTrue(bench.Port.WaitForHpd(TimeSpan.FromMilliseconds(5)));
        bench.Port.WriteDpcd(DpcdAddress.LinkBwSet, 0x0A, 2);
        bench.Port.SetLink(Link);
        Train(bench.Port);
        return bench;
    }

    internal static void Train(SourcePort port)
    {
        foreach (TrainingPattern pattern in new[] { TrainingPattern.Tps1, TrainingPattern.Tps2 })
        {
            port.SetPattern(pattern);
            port.WriteDpcd(DpcdAddress.TrainingPattern, (byte)(0x20 | (int)pattern));
            port.Delay(TimeSpan.FromMicroseconds(400));
            port.ReadLinkStatus();
        }

        port.WriteDpcd(DpcdAddress.TrainingPattern, 0);
        port.SetPattern(TrainingPattern.None);
        port.Delay(TimeSpan.FromMicroseconds(200));
    }

    private sealed class Log : List<(EventId Id, Dictionary<string, object> Values)>, ILogger
    {
        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        void ILogger.Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception exception,
            Func<TState, Exception, string> formatter
        ) => Add((eventId, new((IEnumerable<KeyValuePair<string, object>>)state)));
    }
}
