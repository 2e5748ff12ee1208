using System.Text.Json.Nodes;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Import;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Panels;

/// <summary>What the keys of a panel file and of a scenario make a sink serve.</summary>
[TestClass]
public sealed class OfferTests
{
    private const string Plain = "N133HCE-GP2";

    [TestMethod]
    [DataRow(Plain, "", "007=00 02e=00 060=00 070=00 340=00 701=83 702=01 703=00 7a4=00 2214=00")]
    [DataRow(Plain, "psr=1", "02e=00 070=01 071=08 700=02 2009=02")]
    [DataRow(Plain, "psr=2; psr_setup=330us; psr_resync=8", "02e=01 070=03 071=10 700=04 2009=08")]
    [DataRow(Plain, "psr=2; psr_granularity=2; psr_early_update=true", "071=38 072=04 074=02 3f0=01")]
    [DataRow(Plain, "psr_setup=55us", "070=00 071=00")]
    [DataRow(
        Plain,
        "psr=2; dpcd.0x70=04 11; dpcd.0xb0=03; dpcd.0x90=01; dpcd.0x2210=0a",
        "070=03 071=10 0b0=00 090=00 2210=08"
    )]
    [DataRow(Plain, "backlight_control=vesa", "701=83 702=07 724=0a 725=0a 726=0a 340=00")]
    [DataRow(Plain, "backlight_control=vesa; backlight_enable=aux; backlight_bits=8", "701=85 702=03 724=08")]
    [DataRow(
        Plain,
        "backlight_control=vesa; backlight_bits=8,12; backlight_faults=bit-count-zero",
        "702=27 724=00 725=08 726=0c"
    )]
    [DataRow(Plain, "backlight_control=luminance,intel", "702=01 703=10 340=01 341=10 342=01")]
    [DataRow(Plain, "aux_backlight=true; psr=1", "701=87 702=07 724=10 725=10 726=10")]
    [DataRow(Plain, "refresh_range=true; max_rate=8.1", "007=40 2207=40 2214=01")]
    [DataRow(Plain, "dsc=true; dsc_slices=2,16; dsc_max_bpp=20", "060=01 061=21 064=02 067=40 068=01 06d=01 700=03")]
    [DataRow(Panel.ModernName, "psr=1", "02e=00 070=01 071=28")]
    [DataRow(
        Panel.ModernName,
        "psr=0; dsc=false; refresh_range=false; backlight_control=pin",
        "007=00 060=00 070=00 340=00 702=05 703=00"
    )]
    [DataRow(Panel.SplitName, "", "700=03 7a4=02")]
    public void KeysSetTheBitsThatDriversRead(string panel, string keys, string expected)
    {
        ServedSink sink = Serve(panel, keys);
        IEnumerable<string> served = expected
            .Split(' ')
            .Select(each => each.Split('=')[0])
            .Select(address => $"{address}={sink[Convert.ToInt32(address, 16)]:x2}");
        Assert.AreEqual(expected, string.Join(' ', served));
    }

    [TestMethod]
    public void ARealDecodersBytesAreReadAndWrittenBack()
    {
        byte[] bytes = Convert.FromHexString("012100000b0101800001060608000004");
        CompressionOffer offer = CompressionOffer.Read(address => bytes[address - 0x60]);
        Assert.AreEqual("DSC 1.2, 1, 2 or 4 slices to a line, up to 8 bpp", offer.ToString());
        Assert.AreEqual(
            (10, 600, 2560, 16),
            (offer.LineBufferBits, offer.SliceMegapixels, offer.MaxSliceWidth, offer.BppStepSixteenths)
        );
        var written = new Dictionary<int, byte>();
        offer.WriteTo(written);
        Assert.AreSequenceEqual(bytes, Enumerable.Range(0x60, 16).Select(written.At));
    }

    [TestMethod]
    public void EveryPanelTakesEveryFeatureAndKeepsASoundEdid()
    {
        foreach (string name in Panel.BuiltInNames)
        {
            Panel panel = Panel.Load(name);
            ServedSink sink = Serve(name, "refresh_range=30,360; refresh_lengthen=2.5ms; backlight_nits=800");
            Assert.AreEqual("30 to 360 Hz, a frame at most 2.5 ms longer than the last", $"{sink.RefreshRange}", name);
            Assert.AreEqual(800, sink.Luminance?.MaxNits, name);
            Assert.IsEmpty(EdidFaults.Of(sink.Edid), name);
            Assert.AreSequenceEqual(new EdidTimings(panel.Edid.Span).All, new EdidTimings(sink.Edid).All, name);
            Assert.AreEqual(Segmentation.Of(panel.Edid.Span), Segmentation.Of(sink.Edid), name);

            // Linux reads only the descriptor.
            Assert.AreEqual(new RefreshRange(30, 360), RefreshRange.Of(sink.Edid.AsSpan(0, 128)), name);
            Assert.IsNull(Serve(name, "refresh_range=false").RefreshRange, name);
            Assert.AreSequenceEqual(panel.Edid.ToArray(), Serve(name, "psr=2; dsc=true").Edid, name);
        }

        Assert.AreEqual(new RefreshRange(40, 60), Serve("N133DCE-GP2", "refresh_range=true").RefreshRange);
        Assert.AreEqual(new RefreshRange(48, 120), Serve(Panel.ModernName, "refresh_range=true").RefreshRange);
    }

    [TestMethod]
    public void StepsAreReadFromDisplayIdInQuartersOfAMillisecond() =>
        Assert.AreEqual(
            "60 to 165 Hz, a frame at most 4.25 ms longer than the last, a frame at most 2 ms shorter than the last",
            $"{RefreshRange.Of(Samples.With(Samples.DisplayIdBlock("2b0006 27 11 3c a400 08")))}"
        );

    // The figures are those of AUO1013.
    [TestMethod]
    public void TheWholePanelIsItsSegmentsSideBySide()
    {
        Segmentation segments = Segmentation.Of(Samples.With(Samples.DisplayIdBlock("7e0005 3a0292 00 20"))).Value;
        var segment = new VideoTiming(112_210, new(1128, 1208, 24, 16, true), new(1504, 1548, 3, 6, false));
        VideoTiming whole = segments.Whole(segment);
        Assert.AreEqual(
            (2256, 1504, 2416, 224_420),
            (whole.Width, whole.Height, whole.Horizontal.Total, whole.PixelClockKhz)
        );
        Assert.AreEqual(segment, segments.Segment(whole));
    }

    [TestMethod]
    public void TheModernPanelShowsWhatItOffers()
    {
        JsonNode json = Linksim.Run("panel", "show", Panel.ModernName, "--json").Expect(0).Json;
        string[] fields = ["segments", "refreshRange", "psr", "dsc", "backlightControl", "notModelled", "warnings"];
        Assert.AreEqual(
            """1 {"minHz":48,"maxHz":120} {"version":2,"setupUs":110,"resyncFrames":2} """
                + """{"version":"1.2","slices":[1,2,4],"maxBpp":12} ["vesa","luminance","intel"] [] []""",
            string.Join(' ', fields.Select(field => json[field].ToJsonString()))
        );
        Assert.AreSequenceEqual([false, true], json["modes"].AsArray().Select(mode => (bool)mode["needsCompression"]));
        Assert.Contains("PSR2, updates in steps of 4 lines", Linksim.Run("panel", "show", Panel.ModernName).Out);
    }

    [TestMethod]
    [DataRow("psr=3", "must be 0, 1 or 2")]
    [DataRow("psr_setup=100us", "multiple of 55us")]
    [DataRow("psr_setup=385us", "up to 330us")]
    [DataRow("psr_faults=stale", "nearest is")]
    [DataRow("psr_faults_until=ready", "must name a [[sink.latch]]")]
    [DataRow("backlight_control=vessa", "nearest is vesa")]
    [DataRow("backlight_ignores=pin", "must be vesa, luminance or intel")]
    [DataRow("backlight_bits=12,8", "the least and the most")]
    [DataRow("refresh_range=60", "as in [48, 120]")]
    [DataRow("refresh_range=60,48", "as in [48, 120]")]
    [DataRow("refresh_range=48,511", "1 to 510")]
    [DataRow("refresh_shorten=0.3ms", "multiple of 0.25ms")]
    [DataRow("dsc_slices=3", "must be 1, 2, 4")]
    [DataRow("dsc_slices=[]", "at least")]
    [DataRow("latch=[{name='a',on='read'}]", "needs a value for address")]
    [DataRow("latch=[{name='a',on='read',address=1,value=1}]", "no meaning")]
    [DataRow("latch=[{name='a',on='write',address=1,value=3,mask=1}]", "outside the mask")]
    [DataRow("latch=[{name='a',on='write',address=1,after='a'}]", "an earlier")]
    [DataRow("latch=[{name='a',on='power-on',delay='17s'}]", "16.7s")]
    [DataRow("latch=[{name='a',on='power-on'},{name='A',on='power-on'}]", "no other latch")]
    public void AWrongValueIsRefusedWithItsKey(string key, string words) =>
        Linksim.Run("run", "--set", $"sink.{key}").ExpectRefusal($"sink.{key.Split('=')[0]}", words);

    [TestMethod]
    [DataRow("segments = 4", 2, 128, "each segment needs a lane")]
    [DataRow("segments = 2", 4, 131, "do not divide by 2")]
    [DataRow("segments = 2", 4, 130, "65 pixels does not divide among its 2 lanes")]
    [DataRow("segment_overlap = 2", 4, 128, "needs segments")]
    public void SegmentsThatCannotBeSentAreRefused(string keys, int lanes, int width, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<InputException>(() => TinyPanels.Parse($"{keys}\n{TinyPanels.Text(lanes, width: width)}"))
                .Message
        );

    private static ServedSink Serve(string panel, string keys) =>
        ServedSink.Of(
            Panel.Load(panel),
            Rig.Set(
                string.Join(';', keys.Split("; ", StringSplitOptions.RemoveEmptyEntries).Select(key => $"sink.{key}"))
            ).Sink
        );
}
