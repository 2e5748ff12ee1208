using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Edid;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Panels;

[TestClass]
public sealed class BuiltInPanelTests
{
    public static IEnumerable<(string, int)> ModeNames => DatasheetMode.All.Select(mode => (mode.Panel, mode.Hertz));

    [TestMethod]
    [DynamicData(nameof(ModeNames))]
    public void EachModeCarriesARandomPictureAtTheDatasheetsTiming(string panel, int hertz)
    {
        DatasheetMode mode = DatasheetMode.All.Single(each => each.Panel == panel && each.Hertz == hertz);
        if (mode.Active.Width > 1920)
        {
            Surroundings.Slow();
        }

        AssertCarriesARandomPicture("sim", mode);
    }

    [TestMethod]
    public void EveryTimingInAnEdidIsAmongItsPanelsModes()
    {
        Panel[] panels = [.. Panel.DatasheetNames.Select(Panel.Load)];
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

    internal static void AssertCarriesARandomPicture(string board, DatasheetMode mode)
    {
        var (width, height, bpc) = (mode.Active.Width, mode.Active.Height, mode.Bpc);
        using var folder = new TempFolder();
        byte[] pixels = Seeded.Bytes(3 * width * height, mode.Hertz);
        string picture = folder.Write("in.bmp", ImageFiles.Encode("bmp", pixels, width, height));
        Outcome run = Linksim
            .Run(
                "run",
                "--board",
                board,
                "--panel",
                mode.Panel,
                "--refresh",
                $"{mode.Hertz}",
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
            $$"""{"width":{{width}},"height":{{height}},"hTotal":{{mode.Total.Width}},"vTotal":"""
                + $$"""{{mode.Total.Height}},"pixelClockKhz":{{mode.Khz}},"bpc":{{bpc}}}""",
            run.Json["mode"].ToJsonString()
        );
        Assert.AreEqual(
            $$"""{"trained":true,"lanes":{{mode.Lanes}},"rateMbps":{{mode.Mbps}},"symbolErrors":0}""",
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
