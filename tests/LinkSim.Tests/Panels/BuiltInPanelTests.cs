using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Edid;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Panels;

[TestClass]
public sealed class BuiltInPanelTests
{
    /// <summary>From the datasheets: panel, Hz, width, height, totals, kHz, bpc, lanes, Mb/s.</summary>
    public static IEnumerable<(string, int, int, int, int, int, int, int, int, int)> Modes =>
        [
            ("N133BGE-E51", 60, 1366, 768, 1592, 800, 76420, 6, 1, 2700),
            ("N133BGE-E51", 40, 1366, 768, 1592, 800, 50950, 6, 1, 2700),
            ("N133HCE-GP2", 60, 1920, 1080, 2080, 1112, 138780, 8, 2, 2700),
            ("N133HCE-GP2", 40, 1920, 1080, 2080, 1112, 92520, 8, 2, 2700),
            ("N133HCE-EP2", 60, 1920, 1080, 2250, 1132, 152840, 8, 2, 2700),
            ("N133HCE-EP2", 50, 1920, 1080, 2250, 1132, 127350, 8, 2, 2700),
            ("N133HCE-EP2", 48, 1920, 1080, 2250, 1132, 122260, 8, 2, 2700),
            ("N133HCG-G52", 60, 1920, 1080, 2250, 1132, 152840, 8, 2, 2700),
            ("N133HCG-G52", 48, 1920, 1080, 2250, 1415, 152840, 8, 2, 2700),
            ("N133DCE-GP2", 60, 3840, 2160, 4000, 2222, 533280, 8, 4, 5400),
            ("N133DCE-GP2", 48, 3840, 2160, 4000, 2777, 533280, 8, 4, 5400),
        ];

    [TestMethod]
    [DynamicData(nameof(Modes))]
    public void EachModeCarriesARandomPictureAtTheDatasheetsTiming(
        string panel,
        int hertz,
        int width,
        int height,
        int hTotal,
        int vTotal,
        int khz,
        int bpc,
        int lanes,
        int mbps
    ) => AssertCarriesARandomPicture("sim", (panel, hertz, width, height, hTotal, vTotal, khz, bpc, lanes, mbps));

    [TestMethod]
    public void EveryTimingInAnEdidIsAmongItsPanelsModes()
    {
        Panel[] panels = [.. Panel.BuiltInNames.Select(Panel.Load)];
        Assert.AreEqual((5, 11), (panels.Length, panels.Sum(panel => panel.Modes.Count)));
        Assert.AreEqual(9, panels.Sum(panel => new EdidTimings(panel.Edid.Span).All.Count));
        foreach (Panel panel in panels)
        {
            Assert.IsTrue(EdidBlocks.HasValidChecksum(panel.Edid.Span), panel.Name);
            Assert.IsEmpty(
                new EdidTimings(panel.Edid.Span).All.Except(panel.Modes.Select(mode => mode.Timing)),
                panel.Name
            );
        }
    }

    [TestMethod]
    public void LimitsAreTheDatasheets()
    {
        Panel uhd = Panel.Load("n133dce-gp2"),
            hd = Panel.Load("N133BGE-E51");
        Assert.AreEqual(new PowerLimit(new Bounds(80, null), Recommended: true), uhd.Limit(PowerStep.T8));
        Assert.AreEqual(new PowerLimit(new Bounds(0.5, 10)), uhd.Limit(PowerStep.T11));
        Assert.AreEqual(
            (default(PowerLimit), new Bounds(1, null)),
            (hd.Limit(PowerStep.T8), hd.Limit(PowerStep.TE).Milliseconds)
        );
        Assert.AreEqual(
            (new Bounds(530_620, 535_950), new Bounds(2773, 2781)),
            (uhd.Mode(48).PixelClockKhz, uhd.Mode(48).VTotal)
        );
        Assert.AreEqual(
            new BacklightLimits(new Bounds(190, 2000), new Bounds(1, 100), 1000, 0.1),
            Panel.Load("N133HCE-EP2").Backlight
        );
    }

    internal static void AssertCarriesARandomPicture(
        string board,
        (string, int, int, int, int, int, int, int, int, int) mode
    )
    {
        var (panel, hertz, width, height, hTotal, vTotal, khz, bpc, lanes, mbps) = mode;
        using var folder = new TempFolder();
        byte[] pixels = Seeded.Bytes(3 * width * height, hertz);
        string picture = folder.Write("in.bmp", ImageFiles.Encode("bmp", pixels, width, height));
        Outcome run = Linksim
            .Run(
                "run",
                "--board",
                board,
                "--panel",
                panel,
                "--refresh",
                $"{hertz}",
                "--image",
                picture,
                "--frames",
                "2",
                "--json",
                "--out",
                folder["out"]
            )
            .Expect(0);

        Assert.AreEqual(
            $$"""{"width":{{width}},"height":{{height}},"hTotal":{{hTotal}},"vTotal":{{vTotal}},"pixelClockKhz":{{khz}},"bpc":{{bpc}}}""",
            run.Json["mode"].ToJsonString()
        );
        Assert.AreEqual(
            $$"""{"trained":true,"lanes":{{lanes}},"rateMbps":{{mbps}},"symbolErrors":0}""",
            run.Json["link"].ToJsonString()
        );
        Assert.AreEqual(
            ("pass", 2, 0, 0),
            (
                (string)run.Json["verdict"],
                (int)run.Json["frames"]["fresh"],
                (int)run.Json["frames"]["mismatched"],
                run.Json["findings"].AsArray().Count
            )
        );
        Assert.AreEqual(run.Out.ReplaceLineEndings("\n"), File.ReadAllText(folder["out/result.json"]));
        Assert.AreEqual(Definitions.FrameCrc(Definitions.Samples(pixels, bpc), bpc).ToString(), run.LastCrc);
        Seeded.AssertSame(
            bpc == 8 ? pixels : [.. pixels.Select(sample => (byte)((sample & 0xFC) | (sample >> 6)))],
            ImageFiles.Read(folder["out/frame.png"]).Data
        );
    }
}
