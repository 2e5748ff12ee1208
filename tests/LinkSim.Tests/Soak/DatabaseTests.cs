using System.Xml.Linq;
using LinkSim.Soak.Store;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Soak;

[TestClass]
public sealed class DatabaseTests : IDisposable
{
    private readonly SoakRig rig = new("");

    public void Dispose() => rig.Dispose();

    [TestMethod]
    [DataRow("--iterations 5", "carry on with --resume")]
    [DataRow("--resume --seed 8", "the seed 7, not 8")]
    [DataRow("--resume --plan steady", "the plan plan.toml, not steady")]
    [DataRow("--resume --plan PLAN --frames 2", "another plan")]
    [DataRow("--resume --plan PLAN --set channel.loss=1dB", "another plan")]
    [DataRow("--resume --shard 1/2", "the shard 1/1, not 1/2")]
    [DataRow("--resume -- true", "the reference source, not a command")]
    public void AnotherSoakLeavesADatabaseAsItWas(string line, string cause)
    {
        rig.Soak("a.db", 2).Expect(0);
        byte[] before = File.ReadAllBytes(rig.Folder["a.db"]);
        Linksim
            .Run([
                "soak",
                "--db",
                rig.Folder["a.db"],
                .. line.Split(' ').Select(word => word == "PLAN" ? rig.Plan : word),
            ])
            .ExpectRefusal(cause);
        Seeded.AssertSame(before, File.ReadAllBytes(rig.Folder["a.db"]));
    }

    [TestMethod]
    public void APlanMayBeRewordedButItsPanelMayNotChange()
    {
        rig.Soak("a.db", 2).Expect(0);
        File.WriteAllText(
            rig.Plan,
            "# A comment.\r\n" + File.ReadAllText(rig.Plan).Replace("frames", "FRAMES", StringComparison.Ordinal),
            System.Text.Encoding.Unicode
        );
        Assert.AreEqual(3, (int)rig.Soak("a.db", 3, "--resume").Expect(0).Json["iterations"]);
        rig.Folder.Write("it's tiny.toml", TinyPanels.Text(height: 13));
        Linksim.Run("soak", "--db", rig.Folder["a.db"], "--resume").ExpectRefusal("another plan");
    }

    [TestMethod]
    public void OtherFilesAreNeverWrittenTo()
    {
        rig.Query("other.db", "CREATE TABLE notes (text)");
        rig.Soak("later.db", 1).Expect(0);
        Linksim.Run("check", rig.Folder["later.db"]).ExpectRefusal("'linksim report' sums up a soak");
        rig.Query("later.db", "PRAGMA user_version = 2");
        foreach (
            var (name, cause) in new[]
            {
                ("plan.toml", "not a LinkSim soak database"),
                ("other.db", "not a LinkSim soak database"),
                ("later.db", "upgrade LinkSim"),
            }
        )
        {
            byte[] before = File.ReadAllBytes(rig.Folder[name]);
            Assert.Contains(cause, rig.Soak(name, 1, "--resume").Expect(2).Error);
            Seeded.AssertSame(before, File.ReadAllBytes(rig.Folder[name]));
        }
    }

    [TestMethod]
    [DataRow("", "needs --iterations")]
    [DataRow("--iterations 1 --duration 1h", "not both")]
    [DataRow("--duration 20s min", "put -- before it")]
    [DataRow("--duration 240", "with its unit")]
    [DataRow("--iterations 1 --shard 0/4", "from 1 to N")]
    [DataRow("--iterations 1 --shard 5/4", "from 1 to N")]
    [DataRow("--iterations 1 --trace-budget lots", "--trace-budget")]
    [DataRow("--iterations 1 --lanes 1 --rate rbr", "cannot be played")]
    [DataRow("--iterations 1 --plan stedy", "choose default, steady")]
    public void BadUsageMakesNoDatabase(string line, string cause)
    {
        Linksim
            .Run(["soak", "--db", rig.Folder["a.db"], .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)])
            .ExpectRefusal(cause);
        Assert.IsEmpty(Directory.GetFiles(rig.Folder.Path, "a.db*"));
    }

    [TestMethod]
    public void TwoSoaksCannotWriteToOneButAReportCanReadIt()
    {
        rig.Soak("a.db", 2).Expect(0);
        using (new ClaimedDatabase(rig.Folder["a.db"], resumes: true))
        {
            Assert.Contains(
                "Another soak is writing",
                Linksim.Start(rig.Arguments("a.db", 3, "--resume")).Finish().Expect(2).Error
            );
            Assert.AreEqual(2, (int)Linksim.Run("report", rig.Folder["a.db"], "--json").Expect(0).Json["iterations"]);
        }

        rig.Soak("a.db", 3, "--resume").Expect(0);
    }

    [TestMethod]
    public void ADurationCountsOverAllResumes()
    {
        long first = (long)
            Linksim
                .Run("soak", "--db", rig.Folder["a.db"], "--plan", rig.Plan, "--duration", "0.2s", "--json")
                .Expect(0)
                .Json["iterations"];
        Assert.AreEqual(
            first,
            (long)
                Linksim
                    .Run("soak", "--db", rig.Folder["a.db"], "--resume", "--duration", "0.2s", "--json")
                    .Expect(0)
                    .Json["iterations"]
        );
        Assert.AreSequenceEqual(
            ["1|1"],
            rig.Query(
                "a.db",
                "SELECT sum(seconds) >= 0.2, total(seconds) FILTER (WHERE number < (SELECT max(number) FROM "
                    + "iterations)) < 0.2 FROM iterations"
            )
        );
    }

    [TestMethod]
    public void AMissingDoubledOrForeignShardIsNoticed()
    {
        Array.ForEach([1, 2, 4], index => rig.Soak($"{index}.db", 8, "--shard", $"{index}/4").Expect(0));
        Linksim
            .Run("soak", "--db", rig.Folder["3.db"], "--plan", rig.Plan, "--iterations", "8", "--shard", "3/4")
            .Expect(0);
        File.Copy(rig.Folder["2.db"], rig.Folder["copy.db"]);
        Outcome Report(params string[] names) =>
            Linksim.Run(["report", .. names.Select(name => rig.Folder[$"{name}.db"]), "--out", rig.Folder["out"]]);
        Report("1", "2", "copy", "4").ExpectRefusal("Shard 2/4 is doubled");
        Report("1", "2", "3", "4").ExpectRefusal("the seed 0, not 7");
        Assert.Contains("Shard 3 of 4 is missing", Report("1", "2", "4").Expect(2).Error);
        Assert.AreEqual(
            "Shard 3 of 4 is missing.",
            XDocument.Load(rig.Folder["out/junit.xml"]).Descendants("failure").Single().Attribute("message").Value
        );
    }

    [TestMethod]
    public void TracesAreKeptForFailuresOnlyAndWithinTheBudget()
    {
        rig.Soak("passes.db", 3).Expect(0);
        Assert.IsEmpty(rig.Query("passes.db", "SELECT * FROM failures"));
        rig.Soak("a.db", 3, "--set", "channel.dead=0", "--trace-budget", "12kB").Expect(1);
        rig.Soak("a.db", 9, "--set", "channel.dead=0", "--trace-budget", "12kB", "--resume").Expect(1);
        long[] kept =
        [
            .. rig.Query("a.db", "SELECT count(*), count(trace), sum(length(trace)) FROM failures")[0]
                .Split('|')
                .Select(long.Parse),
        ];
        Assert.AreEqual(9, kept[0]);
        Assert.IsInRange(1, 8, kept[1]);
        Assert.IsInRange(1, 12_000, kept[2]);
    }

    /// <summary>The file is a dump of what the first release of the format saved. Never regenerate it.</summary>
    [TestMethod]
    public void AVersion1DatabaseOpensWholeAndResumes()
    {
        rig.Query(
            "old.db",
            File.ReadAllText(Path.Combine(Surroundings.Root, "tests", "LinkSim.Tests", "Soak", "version-1.sql"))
        );
        var json = Linksim.Run("report", rig.Folder["old.db"], "--json").Expect(1).Json;
        Assert.AreEqual(
            (3, 1, "link.training"),
            ((int)json["iterations"], (int)json["failed"], (string)json["failures"][0]["rule"])
        );
        Assert.Contains(
            "link.training",
            Linksim.Run("check", rig.Folder[$"old-report/iteration-{json["failures"][0]["iteration"]}"]).Expect(1).Out
        );

        // With its iterations taken out, it draws the same ones again.
        List<string> drawn = rig.Query(
            "old.db",
            "SELECT number, panel, faults, replay FROM iterations LEFT JOIN failures USING (number)"
        );
        rig.Query("old.db", "DELETE FROM iterations; DELETE FROM failures");
        Linksim.Run("soak", "--db", rig.Folder["old.db"], "--resume").Expect(1);
        Assert.AreSequenceEqual(
            drawn,
            rig.Query(
                "old.db",
                "SELECT number, panel, faults, replay FROM iterations LEFT JOIN failures USING (number)"
            )
        );
    }
}
