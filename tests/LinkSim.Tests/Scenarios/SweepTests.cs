using System.Text.Json.Nodes;
using LinkSim.Lab.Sweeps;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Scenarios;

[TestClass]
public sealed class SweepTests
{
    [TestMethod]
    [DataRow("a=1,2 , 3", "1 2 3")]
    [DataRow("a=0..10dB:5", "0dB 5dB 10dB")]
    [DataRow("a=0.1ms..0.3ms:0.1ms,9s", "0.1ms 0.2ms 0.3ms 9s")]
    [DataRow("a=3..5", "3 4 5")]
    public void AnAxisIsAListOfValuesAndRanges(string text, string values) =>
        Assert.AreEqual(values, string.Join(' ', Sweep.ParseAxis(text).Values));

    [TestMethod]
    [DataRow("los=1,2", "channel.loss")]
    [DataRow("channel.loss=1,loud", "60dB")]
    [DataRow("channel.loss", "KEY=A,B,C")]
    [DataRow("seed=5..1", "rising")]
    [DataRow("seed=1..9:0", "rising")]
    [DataRow("seed=1..1000000", "100000")]
    [DataRow("lanes=3", "1, 2 or 4")]
    public void ABadAxisIsRefusedBeforeAnythingRuns(string axis, string words) =>
        Linksim.Run("sweep", "--axis", axis).ExpectRefusal(words);

    [TestMethod]
    public void EachCellIsWhatARunWithItsSettingsGives()
    {
        using var folder = new TempFolder();
        string[] common = ["--panel", "N133BGE-E51", "--refresh", "40", "--json"];
        JsonArray cells = Linksim
            .Run([
                "sweep",
                "--axis",
                "channel.loss=0,26,50",
                "--axis",
                "rate=1.62,2.7",
                "--out",
                folder.Path,
                .. common,
            ])
            .Expect(0)
            .Json["cells"]
            .AsArray();
        Assert.AreEqual(
            "clean clean clean fell-back failed failed",
            string.Join(' ', cells.Select(cell => (string)cell["outcome"]))
        );
        Assert.HasCount(1 + 6, File.ReadAllLines(folder["sweep.csv"]));
        foreach (JsonNode cell in cells)
        {
            JsonNode link = Linksim
                .Run([
                    "run",
                    "--frames",
                    "1",
                    "--set",
                    $"channel.loss={cell["values"][0]}",
                    "--rate",
                    (string)cell["values"][1],
                    .. common,
                ])
                .Json["link"];
            Assert.AreEqual((bool)link["trained"] ? (int)link["rateMbps"] : null, (int?)cell["rateMbps"]);
        }
    }

    [TestMethod]
    public void WithoutAxesItCountsErrorsAtEachDriveLevel()
    {
        JsonArray cells = Linksim
            .Run("sweep", "--scenario", "locks-too-early", "--dwell", "5ms", "--json")
            .Expect(0)
            .Json["cells"]
            .AsArray();
        Assert.AreEqual("eeeeeeeuccuucuuu", string.Concat(cells.Select(cell => ((string)cell["outcome"])[0])));
        Assert.IsGreaterThan(10, (int)cells[0]["symbolErrors"]);
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void ASweepRunsOnEitherBoard(string board)
    {
        Surroundings.NeedBoard(board);
        using var folder = new TempFolder();
        Outcome sweep = Linksim
            .Run(
                "sweep",
                "--board",
                board,
                "--panel",
                folder.Write("tiny.toml", Story.FullHdLink),
                "--axis",
                "channel.loss=0,14,50",
                "--json"
            )
            .Expect(0);
        Assert.AreEqual(
            "0 1 ",
            string.Join(' ', sweep.Json["cells"].AsArray().Select(cell => (int?)cell["preEmphasis"]))
        );
    }
}
