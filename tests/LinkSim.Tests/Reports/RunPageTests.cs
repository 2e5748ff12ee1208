using System.Text.RegularExpressions;
using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Reports;
using LinkSim.Tests.Support;
using StbImageSharp;

namespace LinkSim.Tests.Reports;

[TestClass]
public sealed partial class RunPageTests
{
    [TestMethod]
    public void TrainingShowsEachAttemptWithLevelsAndRequests()
    {
        using var folder = new TempFolder();
        SavedRun.Run(folder, prepare: rig =>
            SinkTables.LoadLocks(rig.Client, new(4, LinkRate.Hbr), (rate, lane, level) => rate == LinkRate.Hbr
                    ? new(LockEntry.None, level)
                : lane == 1 && level.Swing == 0 ? new(LockEntry.None, level with { Swing = 1 })
                : new(LinkStatus.Locked, level))
        );
        string page = folder.Page();
        Assert.MatchesRegex("Attempt 1: 4 x 2.7 Gb/s <[^>]*>failed</span> <small>5 rounds", page);
        Assert.MatchesRegex("Attempt 2: 4 x 1.62 Gb/s <[^>]*>trained</span> <small>3 rounds", page);
        Assert.AreEqual(1, Regex.Count(page, "class='change'>&rarr; S1 P0"));
        Assert.IsLessThan(
            page.IndexOf("id='power'", StringComparison.Ordinal),
            page.IndexOf("link.fallback", StringComparison.Ordinal)
        );
    }

    [TestMethod]
    public void TheAuxLogShowsSilenceRetriesAndFields()
    {
        using var folder = new TempFolder();
        SavedRun.MakeUp(folder, trace =>
        {
            trace.Aux(1, "90000100", null);
            trace.Aux(2, "90000100", "20");
            trace.Aux(3, "90000100", "0014");
            trace.Aux(4, "90", null);
        });
        Assert.Contains("4 requests: 2 unanswered, 1 refused or deferred, 2 repeated.", folder.Page());
        Assert.MatchesRegex(
            "(?s)>no reply<.*>retry 1<.*>DEFER<.*>retry 2<.*>ACK<.*MAX_LINK_RATE.*5.4 Gb/s.*malformed",
            folder.Page()
        );
    }

    [TestMethod]
    public void ALongTraceIsCutAndThePageSaysSo()
    {
        using var folder = new TempFolder();
        SavedRun.MakeUp(folder, trace =>
        {
            trace.Pin(0, Pins.Vccs10, true);
            for (int i = 0; i < 10_000; i++)
            {
                trace.Pin(10 * i, Pins.LedEn, i % 2 == 0);
                trace.Aux((10 * i) + 1, i % 2 == 0 ? "8001020021" : "8001020000", "00");
            }
        });
        string page = folder.Page();
        Assert.Contains("8000 entries are left out", page);
        Assert.Contains("4980 attempts left out", page);
        Assert.Contains("shows only its first and last", page);
        Assert.IsLessThan(1_000_000, page.Length);
    }

    [TestMethod]
    public void TheDiagramShowsThePowerCycleThatBrokeALimit()
    {
        using var folder = new TempFolder();
        Measurement Rise(double from, double length, Severity? breach) =>
            new("power.t1", SavedRun.Ms(from), SavedRun.Ms(from + length), length, "ms", new(0.5, 10), breach);
        SavedRun.MakeUp(folder, trace => Array.ForEach([0, 1000, 2000], start =>
                {
                    trace.Pin(start, Pins.Vccs10, true);
                    trace.Pin(start + (start == 1000 ? 12 : 2), Pins.Vccs90, true);
                    trace.Pin(start + 100, Pins.Vccs90, false);
                    trace.Pin(start + 102, Pins.Vccs10, false);
                }), new RunResult([]) { Measurements = [Rise(0, 2, null), Rise(1000, 12, Severity.Error)] });
        string page = folder.Page();
        Assert.Contains("power cycle 2 of 3", page);
        Assert.Contains(
            "<g class='step breach'><title>t1, VCCS rising, 10 % to 90 %: 12 ms; limit 0.5 to 10 ms</title>",
            page
        );
        Assert.DoesNotContain("<g class='step'>", page);
        Assert.DoesNotContain("NaN", page);
    }

    [TestMethod]
    public void ARecordingHasOnlyTheSectionsThatItCanFill()
    {
        using var folder = new TempFolder();
        using (var output = new OutputFolder(folder.Path, new TraceHeader(null, "sim", null)))
        {
            output.Trace.Add(new RecordingEvent(default, 2, null, false));
            output.Save(new RunResult([]), new Frame(8, 8, new PixelFormat(8)), null);
        }

        Assert.AreEqual(1, Regex.Count(folder.Page(), "<section"));
        Assert.Contains("<section id='frame'>", folder.Page());
    }

    [TestMethod]
    [DataRow(6)]
    [DataRow(8)]
    [DataRow(10)]
    public void OneWrongBitInANoisyFrameIsCountedAndMarkedInASmallPage(int bpc)
    {
        using var folder = new TempFolder();
        var format = new PixelFormat(bpc);
        Frame received = new(1920, 1080, format),
            expected = new(1920, 1080, format);
        Seeded.Bytes(received.Pixels.Length, bpc).CopyTo(received.Pixels, 0);
        received.Pixels.CopyTo(expected.Pixels, 0);
        format.SetPixel(received.Line(700), 1001, 5, 6, 7);
        format.SetPixel(expected.Line(700), 1001, 5, 6, 6);
        SavedRun.MakeUp(folder, null, null, received, expected);
        string page = folder.Page();
        Assert.Contains(">1 wrong pixel<", page);
        Assert.Contains(
            "<td>1001</td><td>700</td><td class='code'>(5, 6, 7)</td><td class='code'>(5, 6, 6)</td>",
            page
        );
        Assert.MatchesRegex("class='outline' d='M980 680h20[^']*M1020 740h20'", page);
        Assert.IsLessThan(1_500_000, page.Length);

        var map = ImageResult.FromMemory(
            Convert.FromBase64String(Png().Matches(page)[1].Groups[1].Value),
            ColorComponents.RedGreenBlue
        );
        int factor = 1920 / map.Width;
        Assert.AreEqual(
            (700 / factor * map.Width) + (1001 / factor),
            map.Data.Chunk(3).Index().Single(pixel => pixel.Item is [255, 0, 255]).Index
        );

        Linksim.Run("report", folder.Path).Expect(0);
        Assert.Contains(">1 wrong pixel<", folder.Page());
    }

    [TestMethod]
    public void TheExpectedPictureIsSavedOnlyIfItDiffers()
    {
        using var folder = new TempFolder();
        var frame = new Frame(4, 4, new PixelFormat(8));
        SavedRun.MakeUp(folder, null, null, frame, new Frame(5, 3, new PixelFormat(10)));
        Assert.Contains(">7 wrong pixels</span> against expected.png, which is 5x3.", folder.Page());
        Assert.AreEqual(5, ImageFiles.Read(folder["expected.png"]).Width);
        SavedRun.MakeUp(folder, null, null, frame, frame);
        Assert.Contains("No pixel differs", folder.Page());
        Assert.IsFalse(File.Exists(folder["expected.png"]));
    }

    [GeneratedRegex("base64,([^\"]+)")]
    private static partial Regex Png();
}
