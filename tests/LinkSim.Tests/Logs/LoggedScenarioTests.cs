using System.Text.Json.Nodes;
using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Logs;

[TestClass]
public sealed class LoggedScenarioTests
{
    [TestMethod]
    public void APassTakesTheSameRounds() =>
        AssertReplay(
            MadeLog.Passing(),
            0,
            "2 x 2.7 Gb/s: TPS1 0011 asks 0010, TPS2 0017 asks 0010, TPS2 0077 asks 0010"
        );

    [TestMethod]
    public void OneLaneFailsEqualisationAfterTheSameRequests() =>
        AssertReplay(
            new MadeLog()
                .Recover()
                .Read(0x202, "71 00 80 00 04 00")
                .Write(0x103, "08 00")
                .Read(0x202, "71 00 80 00 09 00")
                .Write(0x103, "31 00")
                .Repeat(3, log => log.Read(0x202, "71 00 80 00 09 00"))
                .Write(0x102, "00"),
            1,
            "2 x 2.7 Gb/s: TPS1 0011 asks 0004, TPS2 0071 asks 0004, TPS2 0071 asks 0009"
        );

    [TestMethod]
    [DataRow("22", "TPS2")]
    [DataRow("23", "TPS3")]
    [DataRow("07", "TPS4")]
    public void LanesThatLockStillFailToAlign(string pattern, string name) =>
        AssertReplay(
            new MadeLog().Recover(pattern: pattern).Read(0x202, "77 00 80 00 00 00").Write(0x102, "00"),
            1,
            $"2 x 2.7 Gb/s: TPS1 0011 asks 0000, {name} 0077 asks 0000"
        );

    [TestMethod]
    public void ARepeatersFailureBecomesTheSinks() =>
        AssertReplay(LogStoryTests.AtRepeater(), 1, "2 x 8.1 Gb/s: TPS1 0001 asks 0010");

    [TestMethod]
    public void ClockRecoveryIsLostWithTheSamePattern() =>
        AssertReplay(LogStoryTests.ByDriver(), 1, "2 x 5.4 Gb/s: TPS1 0011 asks 0055, TPS3 0000 asks 0055");

    [TestMethod]
    public void ATableRateIsChosenByItsIndex() =>
        AssertReplay(
            LogStoryTests.ByTable(),
            0,
            "2 x 2.16 Gb/s (rate table entry 1): TPS1 0011 asks 0000, TPS2 0077 asks 0000"
        );

    [TestMethod]
    public void TheSlowestLinkStillHasAPanel() =>
        AssertReplay(
            new MadeLog()
                .Write(0x100, "06 81")
                .Write(0x102, "21 00")
                .Read(0x202, "01 00 00 00 00 00")
                .Write(0x102, "22 00")
                .Read(0x202, "07 00 01 00 00 00"),
            0,
            "1 x 1.62 Gb/s: TPS1 0001 asks 0000, TPS2 0007 asks 0000"
        );

    [TestMethod]
    public void ASilentSinkStaysSilentAndALogWithoutTrainingIsRefused()
    {
        using var folder = new TempFolder();
        Linksim
            .Run(
                "scenario",
                "import",
                folder.Write("silent", new MadeLog().Read(0, "", ret: -110).ToString()),
                "--out",
                folder["s.toml"]
            )
            .Expect(0);
        Assert.Contains(
            "aux.failed",
            MadeLog.Rules(Linksim.Run("run", "--scenario", folder["s.toml"], "--json").Expect(1).Json["findings"])
        );
        string quiet = folder.Write("quiet", new MadeLog().Read(0, MadeLog.PlainCapabilities).ToString()),
            passing = folder.Write("passing", MadeLog.Passing().ToString());
        Linksim.Run("scenario", "import", quiet).ExpectRefusal("no training");
        Linksim.Run("scenario", "import", passing, "--training", "2").ExpectRefusal("no training 2");
        Linksim.Run("scenario", "import", passing, "--out", folder["s.toml"]).ExpectRefusal("--force");
    }

    /// <summary>
    /// Imports a log and runs it. Returns the link, and each different round with its status (203h, 202h) and requests
    /// (207h, 206h).
    /// </summary>
    internal static string Replay(string log, int code)
    {
        using var folder = new TempFolder();
        Linksim.Run("scenario", "import", log, "--out", folder["s.toml"]).Expect(0);
        JsonNode json = Linksim
            .Run("run", "--scenario", folder["s.toml"], "--frames", "1", "--json", "--out", folder["run"])
            .Expect(code)
            .Json;
        Assert.AreEqual(
            code == 0 ? "" : "link.training",
            string.Join(' ', MadeLog.Rules(json["findings"]).Where(rule => !rule.EndsWith('?'))),
            $"{json["findings"]}"
        );
        var trainings = new TrainingLog(1, 1);
        using (var reader = new TraceReader(folder["run/trace.jsonl"]))
        {
            reader.Replay(trainings);
        }

        Assert.AreEqual(1, trainings.Count);
        var rounds = trainings
            .Last.Rounds.Select(round =>
                $"{round.PatternName} {round.Status.LaneNibbles:x4} asks {round.Status.Requests:x4}"
            )
            .Distinct();
        return $"{trainings.Last.Link()}: {string.Join(", ", rounds)}";
    }

    private static void AssertReplay(MadeLog log, int code, string expected)
    {
        using var folder = new TempFolder();
        Assert.AreEqual(expected, Replay(folder.Write("log", log.ToString()), code));
    }
}
