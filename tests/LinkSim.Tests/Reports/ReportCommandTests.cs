using LinkSim.Formats.Traces;
using LinkSim.Protocol.Wire;
using LinkSim.Reports;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Reports;

[TestClass]
public sealed class ReportCommandTests
{
    private static readonly string[] Names = ["report.html", "junit.xml", "pins.vcd", "aux-channel.pcap"];

    [TestMethod]
    [DataRow(6)]
    [DataRow(8)]
    [DataRow(10)]
    public void ItRemakesTheFilesOfARunByteForByte(int bpc)
    {
        using TempFolder run = new(),
            again = new();
        SavedRun.Run(run, TinyPanels.Parse(TinyPanels.Text(bpc: bpc)));
        Assert.AreEqual(
            again["report.html"],
            Linksim.Run("report", run["trace.jsonl"], "--out", again.Path).Expect(0).Out.TrimEnd()
        );

        // Only the run knows that the frame was as expected.
        string Content(TempFolder folder, string name) =>
            File.ReadAllText(folder[name], System.Text.Encoding.Latin1)
                .Replace(
                    "<p><span class='tag ok'>No pixel differs</span> from the picture expected.</p>",
                    "",
                    StringComparison.Ordinal
                );
        Array.ForEach(Names, name => Assert.AreEqual(Content(run, name), Content(again, name), name));
    }

    [TestMethod]
    public void SeveralRunsAreWrittenInPlaceAndAFailedOneStillExitsWithZero()
    {
        using TempFolder good = new(),
            bad = new();
        SavedRun.Run(good, Panel.Load("N133BGE-E51"));
        SavedRun.Run(bad, prepare: rig => rig.Client.Write(Register.Wiring, 0x0101));
        File.Delete(bad["report.html"]);
        var reports = Linksim.Run("report", good.Path, bad.Path, "--json").Expect(0).Json["reports"].AsArray();
        Assert.AreEqual(
            $"{good["report.html"]} pass, {bad["report.html"]} fail",
            string.Join(", ", reports.Select(report => $"{report["path"]} {report["verdict"]}"))
        );
        Assert.Contains("link.lane-order", bad.Page());
    }

    [TestMethod]
    public void BadInputIsRefusedInOneSentence()
    {
        using var folder = new TempFolder();
        Linksim.Run("report", folder.Path).ExpectRefusal("trace.jsonl");
        Linksim.Run("report", folder.Write("notes.txt", "hello")).ExpectRefusal("not a LinkSim trace");
        SavedRun.Run(folder);
        Linksim.Run("report", folder.Path, folder.Path, "--out", folder["both"]).ExpectRefusal("--out", "2 paths");
        Linksim.Run("report", folder.Path, "--out", folder["notes.txt"]).ExpectRefusal("it is a file, not a folder");
        folder.Write("frame.png", "hello");
        Linksim.Run("report", folder.Path).ExpectRefusal("frame.png");
    }

    [TestMethod]
    public void AnEarlierRunsFilesGoBeforeTheNextOneStarts()
    {
        using var folder = new TempFolder();
        Linksim.Run("aux", "read", "0", "--out", folder.Path).Expect(0);
        folder.Write("mine.txt", "old");
        using var output = new OutputFolder(folder.Path, new TraceHeader(null, "sim", null));
        IEnumerable<string> shown = Directory
            .GetFiles(folder.Path)
            .Select(Path.GetFileName)
            .Where(name => name[0] != '.');
        Assert.AreEqual("mine.txt trace.jsonl", string.Join(' ', shown.Order(StringComparer.Ordinal)));
    }
}
