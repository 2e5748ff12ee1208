using System.Text.Json.Nodes;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Import;

[TestClass]
public sealed class EdidPanelTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    internal static string[] Timings(JsonNode panel) =>
        [
            .. panel["modes"]
                .AsArray()
                .Select(mode =>
                    $"{mode["width"]}x{mode["height"]}@{mode["pixelClockKhz"]}/{mode["hTotal"]}/{mode["vTotal"]}"
                ),
        ];

    [TestMethod]
    public void TimingsComeFromEveryKindOfBlockAndTheLinkCarriesThemAll()
    {
        JsonNode panel = Show(Samples.Extended).Json;
        Assert.AreSequenceEqual(
            [
                "1920x1080@138780/2080/1112",
                "1920x1080@92520/2080/1112",
                "1280x720@74250/1650/750",
                "2560x1600@768000/2720/1711",
            ],
            Timings(panel)
        );
        Assert.AreEqual((4, 8100, 8), ((int)panel["lanes"], (int)panel["maxRateMbps"], (int)panel["bpc"]));
        Assert.AreEqual(
            (2, 2700),
            ((int)Show(Samples.Plain).Json["lanes"], (int)Show(Samples.Plain).Json["maxRateMbps"])
        );
    }

    [TestMethod]
    public void ItsPanelFileGivesTheSamePanelAndItsTraceCanBeChecked()
    {
        string edid = folder.Write("edid", Samples.Changed(90, [0, 0, 0, 0xFC, 0, .. "a\"\\\u001b# b\n     "u8])),
            toml = Linksim.Run("panel", "show", edid, "--toml").Expect(0).Out;
        Assert.AreEqual("a\"\\ # b", Panel.Load(edid).Name);
        Assert.AreEqual(
            Linksim.Run("panel", "show", edid).Out,
            Linksim.Run("panel", "show", folder.Write("panel.toml", toml)).Out
        );
        Linksim.Run("run", "--panel", edid, "--frames", "1", "--out", folder["run"]).Expect(0);
        Assert.AreEqual("a\"\\ # b", (string)Linksim.Run("check", folder["run"], "--json").Expect(0).Json["panel"]);
    }

    [TestMethod]
    [DataRow(0x95, 6, 6)]
    [DataRow(0xC5, 12, 10)]
    [DataRow(0xE5, 16, 10)]
    [DataRow(0x85, null, 8)]
    public void TheDepthIsListedAsStatedAndSentAtTenBitsOrFewer(int input, int? listed, int sent)
    {
        Assert.AreEqual(listed, (int?)Show(Samples.Changed(20, (byte)input)).Json["bpc"]);
        Assert.AreEqual(
            sent,
            (int)Linksim.Run("run", "--panel", folder["edid"], "--frames", "1", "--json").Expect(0).Json["mode"]["bpc"]
        );
    }

    [TestMethod]
    public void AModeThatNeedsCompressionIsListedAndGivenADecoder()
    {
        // 3840x2160 in 4000x2222 at 2133.12 MHz, which is 240 Hz, and at 1279.872 MHz, which is 144
        // Hz and fits only at 6 bpc.
        const string Totals = "05 ff0e 9f00 2f80 1f00 6f08 3d00 0200 0400";
        JsonNode modes = Show(Samples.With(Samples.DisplayIdBlock($"220028 7f8c20 {Totals} 7f8713 {Totals}"))).Json[
            "modes"
        ];
        Assert.AreSequenceEqual(
            [(false, 8), (false, 8), (true, 8), (true, 8)],
            modes.AsArray().Select(mode => ((bool)mode["needsCompression"], (int)mode["bpc"]))
        );
        string[] run = ["run", "--panel", folder["edid"], "--refresh", "240", "--frames", "1"];
        Assert.Contains("compressed", Linksim.Run(run).Expect(0).Error);
        Linksim.Run([.. run, "--set", "sink.dsc=false"]).ExpectRefusal("3840x2160 at 240 Hz", "compression");
        Linksim.Run("run", "--panel", folder["edid"], "--refresh", "144", "--bpc", "6", "--frames", "1").Expect(0);
    }

    [TestMethod]
    public void FaultsAreNamedAndServedUnrepaired()
    {
        (byte[] Edid, string Words)[] faulty =
        [
            ([.. Samples.Plain[..127], 0], "block 0 has a wrong checksum"),
            (Samples.Changed(3, 0x7F), "header"),
            (Samples.Extended[..256], "announces 2 extension blocks but has 1"),
            ([.. Samples.Plain, .. Samples.Cta], "announces 0 extension blocks but has 1"),
            ([.. Samples.Changed(126, 1), .. Samples.Changed(126, 1)], "is a base block again"),
            (Samples.Changed(62, 150), "negative back porch"),
            (Samples.With(Samples.DisplayIdBlock("22007f 00")), "runs past the end"),
        ];
        foreach (var (edid, words) in faulty)
        {
            Outcome shown = Show(edid);
            Assert.AreEqual(Convert.ToHexStringLower(edid), (string)shown.Json["edid"]);
            Assert.Contains(words, (string)shown.Json["warnings"].AsArray().Single());
            Assert.Contains(words, shown.Error);
            Outcome run = Linksim.Run("run", "--panel", folder["edid"], "--frames", "1", "--json").Expect(0);
            Assert.Contains(words, run.Error);
            Assert.Contains(
                words,
                (string)
                    run.Json["findings"].AsArray().Single(finding => (string)finding["rule"] == "panel.edid")["message"]
            );
        }
    }

    private Outcome Show(byte[] edid) => Linksim.Run("panel", "show", folder.Write("edid", edid), "--json").Expect(0);
}
