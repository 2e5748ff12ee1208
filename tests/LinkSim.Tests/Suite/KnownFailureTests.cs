using System.Xml.Linq;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Suite;

/// <summary>The suite with a source that is not perfect, or not able.</summary>
[TestClass]
public sealed class KnownFailureTests : IDisposable
{
    private static readonly string[] Three =
    [
        "test",
        "--filter",
        "aux.defer",
        "--filter",
        "aux.no-reply",
        "--filter",
        "edid.read",
    ];
    private static readonly string[] Hasty = ["--set", "source.status_wait=50us"],
        Blind = ["--set", "source.bugs=skips-edid"];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    public void OneDefectIsOneCause()
    {
        Assert.Contains(
            "training.wait is also the cause in 2 other scenarios",
            Linksim.Run([.. Three, .. Hasty]).Expect(1).Out
        );
        var cause = Linksim.Run([.. Three, .. Hasty, "--json"]).Json["causes"].AsArray().Single();
        Assert.AreEqual(("training.wait", 3), ((string)cause["rule"], cause["scenarios"].AsArray().Count));
    }

    [TestMethod]
    public void AllowLetsOnlyItsOwnRuleThrough()
    {
        Assert.Contains(
            "3 known to fail",
            Linksim.Run([.. Three, .. Hasty, "--allow", "training.wait", "--out", folder.Path]).Expect(0).Out
        );
        Assert.IsEmpty(XDocument.Load(folder["junit.xml"]).Descendants("failure"));
        var json = Linksim.Run([.. Three, .. Hasty, .. Blind, "--allow", "TRAINING", "--json"]).Expect(1).Json;
        Assert.AreEqual(
            (1, 2, "test.edid"),
            ((int)json["failed"], (int)json["known"], (string)json["causes"][0]["rule"])
        );
        Assert.Contains("--allow hpd.irq has no effect", Linksim.Run([.. Three, "--allow", "hpd.irq"]).Expect(0).Out);
        Linksim.Run([.. Three, "--allow", "training.wiat"]).ExpectRefusal("the nearest is training.wait");
    }

    [TestMethod]
    public void ABaselineFailsOnlyOnWhatIsNewAndSaysWhatIsMended()
    {
        Linksim.Run([.. Three, .. Blind, "--out", folder["old"]]).Expect(1);
        string[] against = [.. Three, "--baseline", folder["old/result.json"]];
        Linksim.Run([.. against, .. Blind, "--out", folder["new"]]).Expect(0);
        Linksim.Run([.. Three, .. Blind, "--baseline", folder["new"]]).Expect(0);
        Assert.AreEqual(3, (int)Linksim.Run([.. against, .. Blind, .. Hasty, "--json"]).Expect(1).Json["failed"]);
        Assert.Contains("mended edid.read: no longer fails test.edid", Linksim.Run(against).Expect(0).Out);
        Assert.DoesNotContain("mended", Linksim.Run([.. against, "--without", "edid"]).Expect(0).Out);
    }

    [TestMethod]
    public void ABaselineMayBeKeptByHandWithAReasonForEachFailure()
    {
        string kept = folder.Write(
            "known.json",
            """
            // Ours.
            { "scenarios": [
              { "name": "edid.read", "reason": "The timing is in a table.", "findings": [ { "rule": "test.edid" }, ] }
            ] }
            """
        );
        var json = Linksim.Run([.. Three, .. Blind, "--baseline", kept, "--json"]).Expect(0).Json["scenarios"][2];
        Assert.AreEqual(("known", "The timing is in a table."), ((string)json["verdict"], (string)json["reason"]));
        Linksim
            .Run([.. Three, "--baseline", folder.Write("run.json", "{\"verdict\": \"pass\"}")])
            .ExpectRefusal("does not list scenarios");
        Linksim.Run([.. Three, "--baseline", folder.Write("notes.txt", "hello")]).ExpectRefusal("is not JSON");
    }

    [TestMethod]
    public void ASuiteInWhichNothingWouldRunIsRefusedAndLeavesNoFolder()
    {
        Linksim
            .Run("test", "--filter", "edid.*", "--without", "edid", "--out", folder["r"])
            .ExpectRefusal("No scenario is left", "It needs edid");
        Assert.IsFalse(Directory.Exists(folder["r"]));
    }

    [TestMethod]
    [DataRow("field.fails-on-tps4", "source.max_pattern=tps3", "never tried")]
    [DataRow("training.more-swing", "source.swing=2", "never tried")]
    [DataRow("edid.nack", "source.bugs=skips-edid", "never asked for the EDID")]
    [DataRow("aux.no-reply", "sink.aux=[{action=\"silence\",address=0x500}]", "made no request")]
    [DataRow("training.4x8.1", "source.max_rate=5.4", "source's limits")]
    [DataRow("training.lane-levels", "source.max_lanes=2", "source's limits")]
    [DataRow("training.more-swing", "source.max_swing=1", "source's limits")]
    public void AScenarioThatShowsNothingIsSkipped(string scenario, string setting, string reason)
    {
        var json = Linksim
            .Run("test", "--scenario", scenario, "--scenario", "aux.defer", "--set", setting, "--json")
            .Json["scenarios"][0];
        Assert.AreEqual("skip", (string)json["verdict"]);
        Assert.Contains(reason, (string)json["reason"]);
    }

    [TestMethod]
    public void ALimitedSourcePassesWhatIsWithinItsLimits()
    {
        var json = Linksim
            .Run("test", "--filter", "swing", "--set", "source.max_swing=2", "--set", "source.max_lanes=2", "--json")
            .Expect(0)
            .Json;
        Assert.AreEqual(0, (int)json["skipped"]);
    }

    [TestMethod]
    public void AKeyOfTheReferenceSourceIsSaidToHaveNoEffectOnACommand()
    {
        Outcome outcome = Linksim.Run([
            "test",
            "--filter",
            "aux.defer",
            .. Hasty,
            "--set",
            "source.max_lanes=2",
            "--",
            "true",
        ]);
        Assert.Contains("warning: source.status_wait has no effect on a command", outcome.Error);
    }

    [TestMethod]
    public void NoFileOfTheCheckoutHasANameThatWindowsRefuses()
    {
        IEnumerable<string> names = Directory
            .EnumerateFileSystemEntries(Surroundings.Root, "*", SearchOption.AllDirectories)
            .Select(Path.GetFileName);
        Assert.IsEmpty(names.Where(name => name.Split('.')[0].ToLowerInvariant() is "aux" or "con" or "nul" or "prn"));
    }
}
