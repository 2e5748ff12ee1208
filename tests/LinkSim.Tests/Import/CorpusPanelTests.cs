using System.Globalization;
using System.Text.Json.Nodes;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Import;

/// <summary>Real panels, against what edid-decode reports for them.</summary>
[TestClass]
public sealed class CorpusPanelTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    public void EveryPanelHasTheListedDepthAndTimings()
    {
        foreach (var (name, hex, bpc, timings, tags) in Rows())
        {
            JsonNode panel = Linksim.Run("panel", "show", folder.Write(name, hex), "--json").Expect(0).Json;
            string[] found = [.. EdidPanelTests.Timings(panel).Select(whole => Segment(whole, (int)panel["segments"]))];
            Assert.AreEqual((hex, bpc), ((string)panel["edid"], $"{panel["bpc"]}"), name);

            // edid-decode goes on past the blocks that the base block announces.
            Assert.AreSequenceEqual(
                tags.Contains("length-mismatch", StringComparison.Ordinal) ? timings[..found.Length] : timings,
                found,
                name
            );
            Assert.IsTrue(panel["warnings"].AsArray().Count > 0 || !IsFaulty(tags), name);
            Seeded.AssertSame(
                Convert.FromHexString(hex),
                Panel.Load(folder.Write(name, Convert.FromHexString(hex))).Edid.Span,
                name
            );
        }
    }

    [TestMethod]
    public void EveryPanelTakesARangeAndNitsAndCanCompressWhatItMust()
    {
        SinkSettings keys = Rig.Set("sink.refresh_range=30,90; sink.refresh_shorten=1ms; sink.backlight_nits=200").Sink;
        foreach (CorpusPanel row in Rows())
        {
            Panel panel = Panel.Load(folder.Write(row.Name, row.Hex));
            ServedSink sink = ServedSink.Of(panel, keys);
            Assert.AreEqual(
                (30, 90, 200),
                (sink.RefreshRange?.MinHz, sink.RefreshRange?.MaxHz, sink.Luminance?.MaxNits),
                row.Name
            );
            Assert.AreSequenceEqual(new EdidTimings(panel.Edid.Span).All, new EdidTimings(sink.Edid).All, row.Name);
            Assert.IsEmpty(EdidFaults.Of(sink.Edid).Except(EdidFaults.Of(panel.Edid.Span)), row.Name);
            foreach (VideoTiming mode in panel.Modes.Select(mode => mode.Timing).Where(panel.NeedsCompression))
            {
                var link = new LinkConfiguration(panel.Lanes, panel.MaxRate);
                Assert.IsNotNull(
                    PictureParameters.Choose(mode, panel.SentBpc(mode), link, panel.Compression),
                    row.Name
                );
            }
        }
    }

    [TestMethod]
    public void OnePanelWithEachOddityRuns() =>
        AssertRun(Rows().Where(row => IsFaulty(row.Tags)).DistinctBy(row => row.Tags.Split(',')[^1]));

    [TestMethod]
    public void EveryPanelRuns()
    {
        Surroundings.Slow();
        AssertRun(Rows());
    }

    [TestMethod]
    public void TheSwappedHexdumpIsAValidEdidWithItsTimingsInDisplayId()
    {
        Outcome shown = Linksim
            .Run("panel", "show", Surroundings.Corpus("logs/edid-hexdump-swapped.txt"), "--json")
            .Expect(0);
        Assert.AreEqual(2 * 384, ((string)shown.Json["edid"]).Length);
        Assert.StartsWith("ATNA40HQ08", (string)shown.Json["name"]);
        Assert.AreSequenceEqual(
            ["2880x1800", "2880x1800"],
            EdidPanelTests.Timings(shown.Json).Select(timing => timing.Split('@')[0])
        );
        Assert.AreEqual("", shown.Error);
    }

    [TestMethod]
    public void TheKernelsDumpIsAnInvalidEdid() =>
        Assert.Contains(
            "invalid: block 0 has a wrong checksum",
            Linksim.Run("panel", "show", Surroundings.Corpus("logs/edid-dmesg-bad-checksum.log")).Expect(0).Error
        );

    // edid-decode lists one segment's timing. None of these panels has an overlap.
    private static string Segment(string whole, int segments)
    {
        int[] values = [.. whole.Split('x', '@', '/').Select(value => int.Parse(value, CultureInfo.InvariantCulture))];
        return $"{values[0] / segments}x{values[1]}@{values[2] / segments}/{values[3] / segments}/{values[4]}";
    }

    private static bool IsFaulty(string tags) =>
        tags.Split(',')
            .Any(tag =>
                tag
                    is "length-mismatch"
                        or "base-block-repeated"
                        or "negative-porch"
                        or "displayid-section-checksum-bad"
            );

    private static List<CorpusPanel> Rows()
    {
        static IEnumerable<string[]> Table(string name) =>
            File.ReadLines(Surroundings.Corpus($"edid/{name}.tsv")).Skip(1).Select(line => line.Split('\t'));
        var tags = Table("sources").ToDictionary(row => row[0], row => row[3]);
        var rows = Table("panels")
            .Select(row => new CorpusPanel(
                Name: row[0],
                Hex: row[1],
                Bpc: row[2],
                Timings: row[3].Split(';'),
                Tags: tags[row[0]]
            ))
            .ToList();
        Assert.IsNotEmpty(rows);
        return rows;
    }

    private void AssertRun(IEnumerable<CorpusPanel> rows)
    {
        foreach (var (name, hex, _, timings, _) in rows)
        {
            Outcome run = Linksim.Run(
                "run",
                "--panel",
                folder.Write(name, hex),
                "--frames",
                "1",
                "--pattern",
                "bars",
                "--json"
            );
            Assert.AreEqual(0, run.Code, $"{name}: {run.Out}");
            Assert.AreEqual(timings[0].Split('x', '@')[1], $"{run.Json["mode"]["height"]}", name);

            // Four lanes at 8.1 Gb/s carry 25,920 Mb/s, which is 1080 MHz at 8 bpc.
            bool fits = int.Parse(timings[0].Split('@', '/')[1], CultureInfo.InvariantCulture) <= 1_080_000;
            Assert.AreEqual(fits, run.Json["compression"] is null, name);
            if (Panel.Load(folder[name]).Segments.Count == 1)
            {
                Assert.AreEqual(timings[0].Split('@', '/')[1], $"{run.Json["mode"]["pixelClockKhz"]}", name);
            }
        }
    }

    private sealed record CorpusPanel(string Name, string Hex, string Bpc, string[] Timings, string Tags);
}
