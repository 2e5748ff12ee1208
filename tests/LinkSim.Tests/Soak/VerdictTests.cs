using System.Text.Json.Nodes;
using System.Xml.Linq;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Soak;

/// <summary>A soak passes only for what it has played and judged.</summary>
[TestClass]
public sealed class VerdictTests
{
    private const string TwoLanes = "format = 1\n[test]\nlanes = 2\n";

    [TestMethod]
    [DataRow(TwoLanes, "", 1)]
    [DataRow("format = 1\n[test]\nlanes = 4\n", "", 0)]
    [DataRow("edid.read", "source.bugs=[\"skips-edid\"]", 1)]
    [DataRow("edid.read", "", 0)]
    [DataRow("training.give-up-at-max-swing", "", 0)]
    public void RunAndSoakAgreeOnAPassCondition(string scenario, string setting, int code)
    {
        using var rig = new SoakRig("");
        string origin = scenario.Contains('\n', StringComparison.Ordinal)
            ? rig.Folder.Write("t.toml", scenario)
            : scenario;
        string[] options = ["--scenario", origin, .. setting.Length > 0 ? ["--set", setting] : Array.Empty<string>()];
        string[] run = ["run", "--panel", rig.Folder["it's tiny.toml"], "--frames", "1", "--json"];
        JsonNode alone = Linksim.Run([.. run, .. options]).Expect(code).Json;
        JsonNode soak = rig.Soak("a.db", 1, options).Expect(code).Json;
        if (code == 1)
        {
            Assert.AreEqual((string)alone["findings"][0]["rule"], (string)soak["failures"][0]["rule"]);
            Assert.Contains("--scenario", (string)soak["failures"][0]["replay"]);
            string smallest = rig.Folder.Write("smallest.toml", (string)soak["failures"][0]["smallestScenario"]);
            Linksim.Run([.. run, "--scenario", smallest]).Expect(1);
        }

        // The condition is kept in the database.
        File.Delete(rig.Folder["t.toml"]);
        JsonNode resumed = Linksim
            .Run("soak", "--db", rig.Folder["a.db"], "--resume", "--iterations", "2", "--json")
            .Json;
        Assert.AreEqual(2 * code, (int)resumed["failed"]);
    }

    [TestMethod]
    public void AFaultBringsItsPassCondition()
    {
        const string GivesUp = "[[fault]]\nname = 'a'\nchance = '100%'\nscenario = 'training.give-up-at-max-swing'\n";
        using var alone = new SoakRig(GivesUp);
        Assert.DoesNotContain("warning", alone.Soak("a.db", 2).Expect(0).Error);
        using var two = new SoakRig(GivesUp + "[[fault]]\nname = 'b'\nchance = '1%'\nscenario = 'edid.read'\n");
        Assert.Contains("condition of the fault 'a' is left out when 'b'", two.Soak("a.db", 1).Error);
    }

    [TestMethod]
    public void ShardsAreJudgedAgainstTheHighestTarget()
    {
        using var rig = new SoakRig("");
        rig.Soak("1.db", 2, "--shard", "1/2").Expect(0);
        rig.Soak("2.db", 10, "--shard", "2/2").Expect(0);
        string[] report = ["report", rig.Folder["1.db"], rig.Folder["2.db"], "--json"];
        JsonNode json = Linksim.Run(report).Expect(4).Json;
        Assert.AreEqual(("incomplete", false), ((string)json["verdict"], (bool)json["shards"][0]["finished"]));
        XElement failure = XDocument.Load(rig.Folder["1-report/junit.xml"]).Descendants("failure").Single();
        Assert.StartsWith("Shard 1/2 is unfinished, at 20 %", failure.Attribute("message").Value);

        rig.Soak("1.db", 10, "--resume").Expect(0);
        Linksim.Run(report).Expect(0);
    }

    [TestMethod]
    public void AShardWithNothingToDoDoesNotPassButTheWholeMay()
    {
        using var rig = new SoakRig("");
        Outcome idle = rig.Soak("2.db", 1, "--shard", "2/2").Expect(4);
        Assert.Contains("Nothing was run", idle.Error);
        Assert.AreEqual("incomplete", (string)idle.Json["verdict"]);
        rig.Soak("1.db", 1, "--shard", "1/2").Expect(0);
        Assert.Contains(
            "the reference source",
            Linksim.Run("report", rig.Folder["1.db"], rig.Folder["2.db"]).Expect(0).Out
        );
    }

    [TestMethod]
    public void AnIterationLastsUntilItsFaultsHaveCome()
    {
        using var rig = new SoakRig();
        string[] options = ["--panel", "N133BGE-E51", "--frames", "1", "--iterations", "25", "--seed", "3"];
        Linksim.Run(["soak", "--db", rig.Folder["a.db"], .. options]).Expect(0);
        foreach (string fault in new[] { "retraining", "sleep" })
        {
            string trainings = $"SELECT DISTINCT trainings > 1 FROM iterations WHERE faults LIKE '%{fault}%'";
            Assert.AreSequenceEqual(["1"], rig.Query("a.db", trainings));
        }
    }

    [TestMethod]
    [DataRow(0, false)]
    [DataRow(200, true)]
    public void AnAuxFaultThatWasNeverMetIsWarnedOf(int skip, bool warns)
    {
        using var rig = new SoakRig($"sink.aux = [{{ action = 'defer', skip = {skip}, count = 1 }}]");
        string error = rig.Soak("a.db", 2).Expect(0).Error;
        Assert.AreEqual(warns, error.Contains("In 2 iterations the source made no request", StringComparison.Ordinal));
    }

    [TestMethod]
    public void TheReplayIsAsLongAsTheIteration()
    {
        using var rig = new SoakRig("[source]\nsleep_after = 9\n[channel]\ndead = 0");
        Assert.Contains("--frames 10 ", (string)rig.Soak("a.db", 1).Expect(1).Json["failures"][0]["replay"]);
    }

    [TestMethod]
    public void AFaultThatNeverCameIsNeitherPlayedNorPassed()
    {
        using var rig = new SoakRig(
            """
            [[fault]]
            name = "late"
            chance = "100%"
            sink.event = [{ at = "59s", action = "unplug" }]

            [[fault]]
            name = "cable"
            chance = "100%"
            channel.loss = "3dB"
            """
        );
        Outcome soak = rig.Soak("a.db", 2).Expect(4);
        Assert.AreEqual("incomplete", (string)soak.Json["verdict"]);
        Assert.AreEqual((0, 2), ((int)soak.Json["failed"], (int)soak.Json["incomplete"]));
        Assert.Contains("Iteration 1 is incomplete: scenario.unreached", soak.Error);
        Assert.AreSequenceEqual(["cable|0"], rig.Query("a.db", "SELECT DISTINCT faults, passed FROM iterations"));
        Linksim.Run("report", rig.Folder["a.db"]).Expect(4);
    }
}
