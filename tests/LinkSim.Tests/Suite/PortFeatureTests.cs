using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Suite;

/// <summary>What the port sends for each modern feature, as the sink sees it. CRCs come from the definition.</summary>
[TestClass]
public sealed class PortFeatureTests : IDisposable
{
    private const int Width = 128;
    private const int Height = 12;
    private const int Lines = 200;
    private const int LineBytes = 3 * Width;
    private static readonly LinkConfiguration Link = new(4, LinkRate.Hbr);
    private static readonly byte[] First = Seeded.Bytes(LineBytes * Height, 1);
    private static readonly byte[] Second = Seeded.Bytes(LineBytes * Height, 2);

    private readonly TraceLog trace = new();
    private readonly TempFolder folder = new();
    private ManualBench bench;

    private SourcePort Port => bench.Port;

    private VideoMode Mode => Port.Panel.VideoModes[0];

    public void Dispose()
    {
        bench?.Dispose();
        folder.Dispose();
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void ThePanelKeepsAnEntrysFrameWithTheLinkOffAndResynchronisesOnExit(string board)
    {
        Enter(board, PsrConfiguration.On | PsrConfiguration.ChecksCrc);
        Port.SetLink(null);
        Port.Delay(TimeSpan.FromMilliseconds(5));
        Assert.AreEqual((0, 2), (Port.ReadDpcd(PsrAddress.Errors)[0], Port.ReadDpcd(PsrAddress.State)[0]));
        Assert.AreEqual(Crc(First), trace.Of<ShownEvent>().Single().Crc);

        Wake();
        Port.ExitSelfRefresh();
        Port.StartVideo(Mode, PictureOf(Second));
        Port.Delay(TimeSpan.FromMilliseconds(20));

        Assert.AreEqual(0, Port.ReadDpcd(PsrAddress.State)[0]);
        Assert.AreEqual(Crc(Second), Port.WaitForFrame());
        Assert.IsEmpty(Errors());
    }

    [TestMethod]
    [DataRow("sim", 0, 4)]
    [DataRow("sim", 8, 4)]
    [DataRow("rtl", 4, 4)]
    public void ASelectiveUpdateChangesItsLinesAlone(string board, int top, int lines)
    {
        EnterPsr2(board);
        byte[] patched = [.. First];
        Second.AsSpan(top * LineBytes, lines * LineBytes).CopyTo(patched.AsSpan(top * LineBytes));

        Port.UpdateSelfRefresh(PictureOf(patched), top, lines);
        Port.Delay(TimeSpan.FromMilliseconds(120));

        Assert.AreEqual(lines, trace.Of<FrameReceivedEvent>()[^1].Frame.ActiveLines);
        Assert.AreEqual(Crc(patched), trace.Of<ShownEvent>()[^1].Crc);
        Assert.AreEqual(0, Port.ReadDpcd(PsrAddress.Errors)[0]);
        Assert.IsEmpty(Errors());
    }

    [TestMethod]
    public void AnUpdateCanBeginAndEndWithinARunOfEqualLines()
    {
        EnterPsr2("sim");
        byte[] patched = [.. First];
        patched.AsSpan(4 * LineBytes, 4 * LineBytes).Fill(255);

        Port.UpdateSelfRefresh(Picture.Pattern("white"), top: 4, lines: 4);

        Assert.AreEqual(Crc(patched), trace.Of<ShownEvent>()[^1].Crc);
    }

    [TestMethod]
    public void ATornPictureIsCaughtAndSavedThoughALaterOneIsRight()
    {
        EnterPsr2("sim");
        Port.UpdateSelfRefresh(PictureOf(Second), top: 0, lines: 4);
        Port.Delay(TimeSpan.FromMilliseconds(120));
        Port.UpdateSelfRefresh(PictureOf(Second));

        CollectionAssert.AreEqual((string[])["psr.picture"], Errors());
        byte[] torn = [.. Second[..(4 * LineBytes)], .. First[(4 * LineBytes)..]];
        CollectionAssert.AreEqual(torn, SavedFrame());
    }

    [TestMethod]
    [DataRow(90, false)]
    [DataRow(110, true)]
    public void APictureThatIsOnlyMeantGoesStale(int milliseconds, bool isStale)
    {
        Enter("sim", PsrConfiguration.On);
        Port.IntendPicture(PictureOf(Second));
        Port.Delay(TimeSpan.FromMilliseconds(milliseconds));
        Port.UpdateSelfRefresh(PictureOf(Second));

        Assert.AreEqual(isStale, Errors().Contains("psr.picture"));
        CollectionAssert.AreEqual(isStale ? First : Second, SavedFrame());
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void APacketChangesBetweenTwoFramesHoweverOftenItIsSet(string board)
    {
        Start(board);
        for (int value = 1; value <= 40; value++)
        {
            Port.SetPacket([0, 0x04, 0, 0, .. Enumerable.Repeat((byte)value, 32)]);
            Port.Delay(TimeSpan.FromMicroseconds(290));
        }

        Port.Delay(TimeSpan.FromMilliseconds(4));
        Port.ClearPackets();
        Port.WaitForFrame();
        List<PacketEvent> packets = trace.Of<PacketEvent>();
        Port.Delay(TimeSpan.FromMilliseconds(4));

        Assert.IsTrue(packets.All(each => each.IsIntact && each.Packet.Payload.ToArray().Distinct().Count() == 1));
        Assert.AreEqual(40, packets[^1].Packet.Payload[0]);
        Assert.HasCount(packets.Count, trace.Of<PacketEvent>());
        Assert.AreEqual(1, bench.Finish().FramesFresh);
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void AFrameWaitsForTheNextPictureButNotBeyondTheSlowestRate(string board)
    {
        Start(board);
        Port.SetAdaptiveSync(Mode.RefreshHz / 2.001);
        Port.Delay(TimeSpan.FromMilliseconds(12));
        Assert.AreEqual(2 * Lines, trace.Of<FrameReceivedEvent>()[^1].Frame.TotalLines);

        TimeSpan line = TimeSpan.FromSeconds(1 / Mode.RefreshHz / Lines);
        Port.WaitForFrame();
        Port.Delay(trace.Of<FrameReceivedEvent>()[^1].Time.ToTimeSpan() + (100 * line) - Port.Now);
        Port.StartVideo(Mode, PictureOf(Second));

        Assert.AreEqual(Crc(Second), Port.WaitForFrame());
        Assert.AreEqual(Lines + 100, trace.Of<FrameReceivedEvent>()[^1].Frame.TotalLines, delta: 5);
    }

    [TestMethod]
    [DataRow(2, 0, 4, "0 1 4 5 2 3 6 7")]
    [DataRow(2, 0, 2, "0 4 1 5 2 6 3 7")]
    [DataRow(4, 0, 4, "0 2 4 6 1 3 5 7")]
    [DataRow(2, 2, 2, "0 2 1 3 2 4 3 5 4 6 5 7")]
    public void EachLinkCarriesItsOwnStrip(int segments, int overlap, int lanes, string columns) =>
        Assert.AreEqual(columns, string.Join(' ', new StreamShape(segments, overlap).Columns(8, lanes)));

    [TestMethod]
    public void CallsThatCannotBeCarriedOutSayWhy()
    {
        void Refused(Action call, string words) => Assert.Contains(words, Assert.Throws<InputException>(call).Message);
        Open("sim");
        Refused(Port.EnterSelfRefresh, "start video first");
        Refused(() => Port.IntendPicture(PictureOf(First)), "start video first");
        Refused(() => Port.SetPacket(0, 7, 2, 8), "1 to 128 of payload");
        Refused(() => Port.SetSegments(3), "1, 2 or 4 segments");
        Refused(() => Port.SetAdaptiveSync(double.NaN), "1 to 1000 Hz");
        Refused(() => Port.SetCompression(new byte[5]), "128 bytes");
        Refused(() => Port.SetCompression(new byte[128]), "slices a line");
        Port.StartVideo(Mode, PictureOf(First));
        Refused(() => Port.UpdateSelfRefresh(PictureOf(First), top: 8, lines: 5), "within the picture's 12 lines");
        for (byte type = 1; type <= 4; type++)
        {
            Port.SetPacket(0, type, 0, 0, 0);
        }

        Refused(() => Port.SetPacket(0, 5, 0, 0, 0), "at most 4 types");
        Port.SetSegments(2);
        Refused(() => Port.StartVideo(Mode, PictureOf(First)), "stop it first");
    }

    private static FrameCrc Crc(byte[] pixels) => Definitions.FrameCrc(Definitions.Samples(pixels, 8), 8);

    private static Picture PictureOf(byte[] pixels) => Picture.FromPixels(pixels, Width, Height);

    private string[] Errors() =>
        [.. bench.Finish().Findings.Where(each => each.Severity == Severity.Error).Select(each => each.Rule)];

    private byte[] SavedFrame() =>
        Picture.Load(folder["frame.png"]).Render(new Canvas(Width, Height, new PixelFormat(8))).Pixels;

    private void Open(string board)
    {
        Surroundings.NeedBoard(board);
        var options = new BenchOptions
        {
            Board = board,
            Scenario = Scenario.Ideal.With("sink.psr", "2"),
            Observer = trace,
            OutputFolder = folder[""],
        };
        bench = ManualBench.Open(TinyPanels.Parse(TinyPanels.Text(width: Width, vBlank: Lines - Height)), options);
        Port.SetPin(PanelPin.Vccs, true);
        Assert.IsTrue(Port.WaitForHpd(TimeSpan.FromMilliseconds(5)));
        Port.WriteDpcd(DpcdAddress.LinkBwSet, 0x0A, 4);
        Port.SetLink(Link);
        ManualBenchTests.Train(Port);
    }

    private void Start(string board)
    {
        Open(board);
        Port.StartVideo(Mode, PictureOf(First));
        Assert.AreEqual(Crc(First), Port.WaitForFrame());
    }

    private void Enter(string board, PsrConfiguration configuration)
    {
        Start(board);
        Port.WriteDpcd(PsrAddress.AlpmConfiguration, (byte)(configuration.HasFlag(PsrConfiguration.Psr2) ? 1 : 0));
        Port.WriteDpcd(PsrAddress.Configuration, (byte)configuration);
        Port.EnterSelfRefresh();
    }

    private void EnterPsr2(string board) =>
        Enter(board, PsrConfiguration.On | PsrConfiguration.Psr2 | PsrConfiguration.ChecksCrc);

    // With patterns alone, as Intel's hardware does.
    private void Wake()
    {
        Port.SetLink(Link);
        foreach (TrainingPattern pattern in new[] { TrainingPattern.Tps1, TrainingPattern.Tps2, TrainingPattern.None })
        {
            Port.SetPattern(pattern);
            Port.Delay(TimeSpan.FromMicroseconds(100));
        }
    }
}
