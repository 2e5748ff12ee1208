using System.Text.Json.Nodes;
using LinkSim.Host.Output;
using LinkSim.Lab.Sweeps;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Reports;

[TestClass]
public sealed class SweepReportTests
{
    private static readonly SweepResult Plane = Sweep(
        [new("loss", ["3dB", "12dB", "20dB"]), new("rate", ["2.7", "5.4"])],
        Cell(SweepOutcome.Clean, "3dB", "2.7"),
        Cell(SweepOutcome.Unfit, "3dB", "5.4"),
        Cell(SweepOutcome.Errors, "12dB", "2.7"),
        Cell(SweepOutcome.FellBack, "12dB", "5.4"),
        Cell(SweepOutcome.Failed, "20dB", "2.7")
    );

    [TestMethod]
    public void TheTextGridHasRowsColumnsAndASummary() =>
        Assert.AreEqual(
            """
            loss \ rate  2.7                      5.4
            3dB          4x2.7 (S2 P1)            unfit
            12dB         17 errors (4x2.7 S2 P1)  fell to 4x2.7 (S2 P1)
            20dB         failed                   not run
            Tiny on sim, 5 cells: 1 clean, 1 fell back, 1 with errors, 1 failed, 1 unfit, 1 not run

            """,
            Printed(Plane)
        );

    [TestMethod]
    public void FurtherAxesAreSummedUpWithDetailsOnHover()
    {
        using var folder = new TempFolder();
        SweepResult sweep = Sweep(
            [new("loss", ["9dB"]), new("rate", ["2.7"]), new("seed", ["1", "2"])],
            Cell(SweepOutcome.Clean, "9dB", "2.7", "1"),
            Cell(SweepOutcome.Failed, "9dB", "2.7", "2")
        );
        SweepFiles.Save(sweep, folder.Path);
        Assert.Contains("1 of 2 clean (1 failed)", Printed(sweep));
        Assert.MatchesRegex(
            "<td class='failed' title='[^']*seed=1: clean[^']*seed=2: failed, no lock, at all'>\u2717 1 of 2 clean",
            folder.Page()
        );
    }

    [TestMethod]
    public void CsvAndJsonHaveEveryCell()
    {
        using var folder = new TempFolder();
        SweepFiles.Save(Plane, folder.Path);
        string[] rows = File.ReadAllLines(folder["sweep.csv"]);
        Assert.HasCount(6, rows);
        Assert.AreEqual(
            "loss,rate,outcome,linkLanes,linkRateMbps,swing,preEmphasis,trainingUs,symbolErrors,detail",
            rows[0]
        );
        Assert.AreEqual("12dB,2.7,errors,4,2700,2,1,1500,17,", rows[3]);
        Assert.AreEqual("20dB,2.7,failed,,,,,,,\"no lock, at all\"", rows[5]);
        Assert.AreEqual(SweepFiles.Json(Plane) + "\n", File.ReadAllText(folder["result.json"]));
        Assert.AreEqual(
            """{"values":["12dB","5.4"],"outcome":"fell-back","lanes":4,"rateMbps":2700,"swing":"""
                + """2,"preEmphasis":1,"trainingUs":1500,"symbolErrors":0,"detail":""}""",
            JsonNode.Parse(SweepFiles.Json(Plane))["cells"][3].ToJsonString()
        );
    }

    [TestMethod]
    [DataRow("=1+1", "\"'=1+1\"")]
    [DataRow("+A1", "\"'+A1\"")]
    [DataRow("-2+3", "\"'-2+3\"")]
    [DataRow("@SUM(A1)", "\"'@SUM(A1)\"")]
    [DataRow("\t1", "\"'\t1\"")]
    [DataRow("-1.5e-7", "-1.5e-7")]
    [DataRow("+3", "+3")]
    [DataRow("'><i a=\"b\">", "\"'><i a=\"\"b\"\">\"")]
    public void AValueStaysText(string value, string field)
    {
        using var folder = new TempFolder();
        SweepFiles.Save(
            Sweep([new(value, [value])], Cell(SweepOutcome.Clean, value)) with
            {
                Panel = value,
                Scenario = value,
            },
            folder.Path
        );
        Array.ForEach(File.ReadAllLines(folder["sweep.csv"]), row => Assert.StartsWith($"{field},", row));
        Assert.DoesNotContain("<i ", folder.Page());
    }

    [TestMethod]
    public void ClaimingClearsTheFolderOrRefusesIt()
    {
        using var folder = new TempFolder();
        SweepFiles.Save(Plane, folder.Path);
        SweepFiles.Claim(folder.Path);
        Assert.IsEmpty(Directory.GetFiles(folder.Path));
        Assert.Contains(
            "it is a file, not a folder",
            Assert.ThrowsExactly<InputException>(() => SweepFiles.Claim(folder.Write("file", ""))).Message
        );
    }

    private static SweepResult Sweep(SweepAxis[] axes, params SweepCell[] cells) =>
        new("Tiny", "sim", null, SavedRun.Ms(10), axes, cells);

    private static SweepCell Cell(SweepOutcome outcome, params string[] values) =>
        outcome is SweepOutcome.Failed or SweepOutcome.Unfit
            ? new(values, outcome, null, null, null, null, null, "no lock, at all")
            : new(
                values,
                outcome,
                new LinkConfiguration(4, LinkRate.Hbr),
                2,
                1,
                SavedRun.Ms(1.5),
                outcome == SweepOutcome.Errors ? 17 : 0,
                ""
            );

    private static string Printed(SweepResult sweep)
    {
        using var text = new StringWriter { NewLine = "\n" };
        SweepView.Print(sweep, text);
        return text.ToString();
    }
}
