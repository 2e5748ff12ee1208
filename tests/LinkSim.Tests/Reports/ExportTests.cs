using System.Xml.Linq;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Reports;

[TestClass]
public sealed class ExportTests
{
    [TestMethod]
    public void ThePcapHoldsHpdEdgesAndBothDirectionsToTheNanosecond()
    {
        using var folder = new TempFolder();
        SavedRun.MakeUp(folder, trace =>
        {
            trace.Pin(0.000_001, Pins.Hpd, true);
            trace.Pin(5, Pins.LedEn, true);
            trace.Aux(2000, "90000000", "0012");
        });
        string[] expected =
        [
            "4d3cb2a1 0200 0400 00000000 00000000 ffff0000 13010000",
            "00000000 00000000 02000000 02000000 03 00",
            "00000000 01000000 02000000 02000000 02 01",
            "02000000 00000000 06000000 06000000 00 01 90000000",
            "02000000 a0860100 04000000 04000000 00 00 0012",
            "02000000 a0860100 01000000 01000000 04",
        ];
        Assert.AreEqual(
            string.Concat(expected).Replace(" ", "", StringComparison.Ordinal),
            Convert.ToHexStringLower(File.ReadAllBytes(folder["aux-channel.pcap"]))
        );
    }

    [TestMethod]
    public void TheVcdHasEveryChangeInOrderAndNoKeywordFromThePanelsName()
    {
        using var folder = new TempFolder();
        SavedRun.MakeUp(folder, trace =>
        {
            trace.Pin(1, Pins.Vccs10, true);
            trace.Add(
                new TransmitterEvent(
                    SavedRun.Ms(3),
                    new(TransmitterState.LinkWord(new(2, LinkRate.Hbr), true, false), 0, LinkPattern.Tps1)
                )
            );
            trace.Pin(2, Pins.Hpd, true);
            trace.Add(new NoteEvent(SavedRun.Ms(9), "The end"));
        });
        string[] lines = File.ReadAllLines(folder["pins.vcd"]);
        var code = lines
            .Select(line => line.Split(' '))
            .Where(words => words[0] == "$var")
            .ToDictionary(words => words[4], words => words[3]);
        Assert.Contains("$timescale 1ns $end", lines);
        Assert.AreEqual(
            2,
            lines.Single(line => line.StartsWith("$comment", StringComparison.Ordinal)).Count(c => c == '$')
        );
        Assert.AreEqual(
            $"#1000000|1{code["vccs_10"]}|#3000000|1{code["link_training"]}|b10 {code["lanes"]}|"
                + $"b101010001100 {code["rate_mbps"]}|1{code["hpd"]}|#9000000",
            string.Join('|', lines[(Array.LastIndexOf(lines, "$end") + 1)..])
        );
    }

    [TestMethod]
    public void JUnitFailsOnErrorsPrintsWarningsAndSkipsWhatWasNotExercised()
    {
        using var folder = new TempFolder();
        SavedRun.MakeUp(
            folder,
            null,
            new RunResult([
                new("power.t1", Severity.Error, 1500, "Too <slow>\u0001\uFFFF \U0001F600.")
                {
                    Measured = "12 ms",
                    Limit = "0.5 to 10 ms",
                },
                new("power.t8", Severity.Warning, null, "Early."),
                new("run.interrupted", Severity.Warning, null, "Stopped."),
            ])
            {
                Lanes = 4,
                Held = ["link.training"],
            }
        );
        XElement suite = XDocument.Load(folder["junit.xml"]).Root.Element("testsuite");
        var cases = suite.Elements("testcase").ToDictionary(each => (string)each.Attribute("name"));
        Assert.AreEqual($"{SavedRun.HostileName} on sim, <b>scenario", (string)suite.Attribute("name"));
        Assert.AreEqual(
            (cases.Count, 1, 7),
            ((int)suite.Attribute("tests"), (int)suite.Attribute("failures"), (int)suite.Attribute("skipped"))
        );
        Assert.AreEqual(
            "error power.t1 at 1.5 ms: Too <slow> \U0001F600. Measured: 12 ms. Limit: 0.5 to 10 ms.",
            (string)cases["power"].Element("failure")
        );
        Assert.AreEqual("warning power.t8: Early.", (string)cases["power"].Element("system-out"));
        Assert.AreEqual("system-out", cases["run"].Elements().Single().Name.LocalName);
        Assert.IsFalse(cases["link"].HasElements);
        Assert.IsNotNull(cases["frame"].Element("skipped"));
    }
}
