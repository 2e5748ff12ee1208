using LinkSim.Tests.Support;

namespace LinkSim.Tests.Soak;

/// <summary>What may be given again, or otherwise, when a soak goes on.</summary>
[TestClass]
public sealed class ResumeTests : IDisposable
{
    private readonly SoakRig rig = new("");

    public void Dispose() => rig.Dispose();

    [TestMethod]
    public void AnyOfTheOptionsMayBeRepeated()
    {
        string scenario = rig.Folder.Write(
            "s.toml",
            "format = 1\npanel = 'N133BGE-E51'\nchannel.loss = '9dB'\nsink.t3 = '1ms'\n"
        );
        string[][] options =
        [
            ["--plan", rig.Plan],
            ["--frames", "2"],
            ["--scenario", scenario],
            ["--set", "channel.loss=3dB"],
            ["--set", "sink.wake=500us"],
        ];
        Linksim
            .Run(["soak", "--db", rig.Folder["a.db"], "--iterations", "1", .. options.SelectMany(each => each)])
            .Expect(0);
        for (int chosen = 0; chosen < 1 << options.Length; chosen++)
        {
            Resume([.. options.Where((_, index) => (chosen >> index & 1) == 1).SelectMany(each => each)]).Expect(0);
        }
    }

    [TestMethod]
    public void ARefusalSaysWhatDiffers()
    {
        string scenario = rig.Folder.Write("t.toml", "format = 1\n[test]\nlanes = 4\n");
        rig.Soak("a.db", 1, "--frames", "2", "--scenario", scenario).Expect(0);
        Resume("--frames", "3").ExpectRefusal("started with frames = 2, not 3");
        Resume("--set", "channel.loss=1dB").ExpectRefusal("started with no channel.loss given, not 1dB");
        Resume("--scenario", rig.Folder.Write("t.toml", "format = 1\n[test]\nlanes = 2\n"))
            .ExpectRefusal("another pass condition");
        rig.Folder.Write("it's tiny.toml", TinyPanels.Text(height: 13));
        Resume().ExpectRefusal("it's tiny.toml' had other contents");
        File.AppendAllText(rig.Plan, "lanes = 4\n");
        Resume("--plan", rig.Plan).ExpectRefusal("its plan.toml has other contents");
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux | OperatingSystems.OSX)]
    public void AnotherCommandIsWarnedOfAndBothAreCredited()
    {
        rig.Soak("a.db", 1, "--", "true").Expect(1);
        Assert.DoesNotContain("warning", rig.Soak("a.db", 2, "--resume", "--", "true").Error);
        Outcome other = rig.Soak("a.db", 3, "--resume", "--out", rig.Folder["r"], "--", "false");
        Assert.Contains("run with 'true', and from iteration 3 goes on with 'false'", other.Error);
        Assert.AreEqual("true and false", (string)other.Json["source"]);
        Assert.Contains("true and false", File.ReadAllText(rig.Folder["r/report.html"]));
        Assert.AreSequenceEqual(["3|sim|false"], rig.Query("a.db", "SELECT * FROM sources"));
    }

    /// <summary>
    /// The file is a dump of what release 1 saved, which left the pass condition out. Never regenerate it.
    /// </summary>
    [TestMethod]
    public void ADatabaseOfRelease1GoesOnWithTheLineThatStartedIt()
    {
        string dump = Path.Combine(Surroundings.Root, "tests", "LinkSim.Tests", "Soak", "version-1-options.sql");
        rig.Query("a.db", File.ReadAllText(dump));
        List<string> before = rig.Rows("a.db");
        Assert.AreEqual(2, (int)Linksim.Run("report", rig.Folder["a.db"], "--json").Expect(0).Json["iterations"]);
        Resume("--iterations", "3").Expect(0);

        string scenario = rig.Folder.Write("t.toml", "format = 1\nchannel.loss = \"3dB\"\n[test]\nlanes = 2\n");
        Outcome again = Resume(
            "--plan",
            "steady",
            "--panel",
            "N133BGE-E51",
            "--frames",
            "1",
            "--scenario",
            scenario,
            "--iterations",
            "4"
        );
        Assert.Contains("applies only from iteration 4", again.Expect(1).Error);
        Assert.AreSequenceEqual(before, rig.Rows("a.db").Take(2));
        Assert.AreSequenceEqual(["4|test.outcome"], rig.Query("a.db", "SELECT number, rule FROM failures"));
    }

    [TestMethod]
    public void AUsersFileInTheLocksPlaceStays()
    {
        rig.Folder.Write("a.db.lock", "mine");
        rig.Soak("a.db", 1).Expect(0);
        Assert.AreEqual("mine", File.ReadAllText(rig.Folder["a.db.lock"]));
    }

    private Outcome Resume(params string[] more) =>
        Linksim.Run(["soak", "--db", rig.Folder["a.db"], "--resume", .. more]);
}
