using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;
using static LinkSim.Tests.Rules.ModernScript;

namespace LinkSim.Tests.Rules;

/// <summary>Packets, adaptive sync, segments and compression.</summary>
[TestClass]
public sealed class ModernStreamRuleTests
{
    private const string Steps =
        "[sink]\nrefresh_range = [48, 120]\nrefresh_lengthen = \"2ms\"\nrefresh_shorten = \"1ms\"";

    // Two chunks of 720 bytes, on two lanes.
    private const int ChunkedBytes = 720;

    private static readonly SecondaryPacket Hdr = new HdrPacket(TransferFunction.Pq, 1000, 800, 400).ToPacket();

    private static readonly Panel Split = TinyPanels.Parse(
        TinyPanels
            .Text(lanes: 2, width: 2880, height: 960, hBlank: 304, vBlank: 40, clockKhz: 192_000)
            .Replace("[[mode]]", "segments = 2\nsegment_overlap = 8\n[[mode]]")
            .Split("[power]")[0]
    );

    [TestMethod]
    public void DamagedPacketsAreCountedAndNamed()
    {
        Live().Packet(Hdr).Holds("packet.damaged").Finds("");

        Script run = Live().Packet(Hdr).Packet(Hdr, PacketFaults.Payload).Packet(Hdr, PacketFaults.Header);
        Assert.Contains("2 packets of 3", run.Finds("packet.damaged").Message);
        Assert.Contains("HDR metadata with a damaged payload", run.Result.Findings[0].Message);
        Assert.AreEqual(2, run.Result.Packets.Damaged);
        Assert.AreEqual(
            new PacketCount("HDR metadata", 2, 1, "HDR metadata: PQ, mastered at 1000 nits, MaxCLL 800, MaxFALL 400"),
            run.Result.Packets.Types.Single()
        );
    }

    [TestMethod]
    public void OnALinkWithSymbolErrorsADamagedPacketIsASymptom()
    {
        Script run = Live().Packet(Hdr, PacketFaults.Payload);
        run.Add(new CountersEvent(run.Now, new SinkCounters(1, 0, 0, 0, 1000, 0, 0)))
            .Finds("link.symbols packet.damaged?");
    }

    [TestMethod]
    public void FramesMayVaryOnlyUnder107hBit7()
    {
        Live().Whole(A, total: 1100).Finds("video.msa video.totals");

        Script run = Varying().Whole(A).Whole(A, total: 1250).Whole(A, total: 1100);
        run.Holds("vrr.offered", "vrr.range", "vrr.line", "video.msa", "video.totals").Finds("");
        Assert.AreEqual("48 to 60 Hz", $"{run.Result.FrameRates}");
        Assert.AreEqual(VTotal, run.Result.Mode.VTotal);
    }

    [TestMethod]
    public void TheFrameUnderWayMayStillVaryWhenTheBitIsCleared()
    {
        Varying().Write(0x107, "00").Whole(A, total: 1100).Finds("");
        Varying().Write(0x107, "00").Whole(A, total: 1300).Finds("vrr.range");
        Varying().Write(0x107, "00").Whole(A).Whole(A, total: 1100).Finds("video.msa video.totals");
        Varying().Backlight(false).Write(0x107, "00").Whole(A).Whole(A, total: 1100).Finds("");
    }

    [TestMethod]
    [DataRow(true, "dsc.enable")]
    [DataRow(false, "")]
    public void DecompressionMayEndEarlyOnlyInTheDark(bool isLit, string rules) =>
        Chunked(Compressed(Pps()).Backlight(true).Backlight(isLit).Write(0x160, "00"), 2, ChunkedBytes).Finds(rules);

    [TestMethod]
    public void ACompressedTestPatternIsNotPassed() =>
        Compressed(Pps(), scenario: "[test]\npattern = \"ramp\"").Finds("scenario.unreached?");

    [TestMethod]
    [DataRow(1000, "vrr.offered?")]
    [DataRow(1001, "vrr.offered video.totals")]
    public void AdaptiveSyncMustBeOffered(int total, string rules) =>
        Varying("[sink]\nrefresh_range = false").Whole(A, total).Finds(rules);

    [TestMethod]
    [DataRow(1250, "")]
    [DataRow(1251, "vrr.range")]
    [DataRow(1000, "")]
    [DataRow(999, "vrr.range")]
    public void EachFrameMustBeInTheRange(int total, string rules) =>
        Varying("[sink]\nrefresh_range = [48, 60]").Whole(A, total).Finds(rules);

    [TestMethod]
    [DataRow(1120, 1060, "")]
    [DataRow(1121, 1121, "vrr.step?")]
    [DataRow(1120, 1059, "vrr.step?")]
    public void StepsShouldKeepToTheLimits(int second, int third, string rules) =>
        Varying(Steps).Whole(A).Whole(A, second).Whole(A, third).Finds(rules);

    [TestMethod]
    [DataRow(4500.008, "")]
    [DataRow(4501.0, "vrr.line")]
    public void LinesMustKeepTheirLength(double symbols, string rules) =>
        Varying().Whole(A).Whole(A, lineSymbols: symbols).Finds(rules);

    [TestMethod]
    public void TheModeOfASegmentedPanelIsTheWholeOne()
    {
        Script run = Segments(1448).Holds("mso.segments", "video.totals", "video.clock", "video.msa");
        run.Finds("");
        Assert.AreEqual(new MeasuredMode(2880, 960, 3184, 1000, 192_000, 8), run.Result.Mode);
    }

    [TestMethod]
    public void ASegmentWithoutItsOverlapIsNamed() =>
        Assert.Contains(
            "1440 pixels, but each of the 2 segments has 1448",
            Segments(1440).Finds("mso.segments video.totals").Message
        );

    [TestMethod]
    [DataRow(1, "")]
    [DataRow(2, "mso.segments")]
    public void OneStreamOverAllLanesBringsNoMsa(int frames, string rules) =>
        Powered(panel: Split).Train().Repeat(frames, run => run.Arrives(A, flags: FrameFlags.None)).Finds(rules);

    [TestMethod]
    public void CompressedFramesAreReceivedButTheirPictureIsNotJudged()
    {
        Script run = Compressed(Pps()).Holds("dsc.enable", "dsc.pps", "dsc.limits", "dsc.chunks", "frame.missing");
        run.Finds("");
        Assert.AreEqual((2, null), (run.Result.FramesReceived, run.Result.LastCrc));
        Assert.IsNull(run.Result.FramesMismatched);
        Assert.AreEqual(new CompressionSummary(2, 8), run.Result.Compression);
        Assert.Contains("not decoded", run.WhyNotJudged("frame.crc"));
    }

    [TestMethod]
    public void ACompressedStreamThatTheSinkWasNotToldOfIsNoScramblerFault()
    {
        Script run = Compressed(Pps(), enable: "00");
        run.Add(new CountersEvent(run.Now, new SinkCounters(0, 0, 0, 0, 2000, 900, 0)));
        Assert.Contains("160h bit 0", run.Finds("dsc.enable").Message);
    }

    [TestMethod]
    public void CompressionMustBeOfferedAndUsedWhileItIsOn()
    {
        Compressed(Pps(), scenario: "[sink]\ndsc = false").Finds("dsc.enable");
        Live("[sink]\ndsc = false").Write(0x160, "01").Finds("dsc.enable?");
        Live().Write(0x160, "01").Whole(A).Finds("dsc.enable?");
    }

    [TestMethod]
    public void OneWrongBitInAVbIdMakesNoCompressedStream() =>
        Assert.IsNull(Live().Arrives(default, flags: FrameFlags.Compressed).Result.Compression);

    [TestMethod]
    public void APpsMustComeFirstAndBeRight()
    {
        byte[] miscounted = Pps();
        miscounted[35]++;

        Assert.Contains("no intact PPS", Compressed(null).Finds("dsc.pps").Message);
        Assert.Contains("final offset", Compressed(miscounted).Finds("dsc.pps").Message);
        Assert.Contains("1440x840", Compressed(Pps(height: 840)).Finds("dsc.pps").Message);
    }

    [TestMethod]
    [DataRow(2, 12, "")]
    [DataRow(2, 13, "dsc.limits")]
    [DataRow(4, 8, "")]
    [DataRow(6, 8, "dsc.limits")]
    public void APpsMustSuitTheSink(int slices, int bpp, string rules) =>
        Compressed(Pps(slices, bpp), slices, 1440 * bpp / 8 / 2).Finds(rules);

    [TestMethod]
    [DataRow(1, ChunkedBytes)]
    [DataRow(2, ChunkedBytes - 1)]
    [DataRow(2, ChunkedBytes + 1)]
    public void ALineMustHoldTheChunksOfThePps(int chunks, int bytes) =>
        Compressed(Pps(), chunks, bytes).Finds("dsc.chunks");

    private static Script Varying(string scenario = "") => Live(scenario).Write(0x107, "80");

    private static Script Segments(int width) =>
        Powered(panel: Split)
            .Train()
            .StartVideo()
            .Msa(Timing with { Horizontal = Timing.Horizontal with { Active = width } })
            .BeginFrame(A)
            .Wait(16)
            .Arrives(A, laneBytes: 3 * width);

    private static byte[] Pps(int slices = 2, int bpp = 8, int height = Height) =>
        PictureParameters.For(1440, height, slices, sliceHeight: 120, bpc: 8, 16 * bpp).Bytes.ToArray();

    private static Script Compressed(
        byte[] pps,
        int chunks = 2,
        int bytes = ChunkedBytes,
        string enable = "01",
        string scenario = ""
    )
    {
        Script run = Powered(scenario).Write(0x160, enable).Train().StartVideo().Msa(Timing);
        run = pps is null ? run : run.Packet(SecondaryPacket.OfPictureParameters(pps));
        return run.Repeat(2, each => Chunked(each, chunks, bytes));
    }

    private static Script Chunked(Script run, int chunks, int bytes) =>
        run.BeginFrame(content: FrameContent.Compressed)
            .Wait(16)
            .Arrives(default, laneBytes: bytes, flags: FrameFlags.Compressed | (FrameFlags)(chunks << 8));
}
