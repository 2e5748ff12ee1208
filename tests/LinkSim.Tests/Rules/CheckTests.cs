using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Rules;

[TestClass]
public sealed class CheckTests
{
    private static readonly Panel Unlimited = TinyPanels.Parse(TinyPanels.Text().Split("[power]")[0]);

    public static IEnumerable<object[]> BuiltInPanels => Panel.DatasheetNames.Select(name => new object[] { name });

    [TestMethod]
    [DynamicData(nameof(BuiltInPanels))]
    public void ACleanRunHasNoFindingsAndMeasuresEveryStepUpToT12(string panel)
    {
        using var rig = new Rig("sim", Panel.Load(panel));
        var measured = rig.Run(1).Clean().Measurements.Select(each => each.Rule).ToList();
        string[] expected =
        [
            .. PowerSteps.All.Where(step => step != PowerStep.T12).Select(step => $"power.{step.Name()}"),
            "backlight.frequency",
            "backlight.banding",
            "video.clock",
        ];
        CollectionAssert.IsSubsetOf(expected, measured, string.Join(' ', expected.Except(measured)));
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    public void TheReferenceSourcesFullFallbackBreaksNoTrainingRule(int reach)
    {
        using var rig = new Rig("sim", Unlimited);
        SinkTables.LoadLocks(rig.Client, new(4, LinkRate.Hbr), (_, lane, level) =>
            new((LockEntry)reach, new(Math.Min(level.Swing + 1, 2), lane % 3))
        );
        RunResult result = rig.Run();
        Assert.AreEqual(
            "link.training",
            string.Join(' ', result.Findings.Select(each => each.Rule)),
            result.ToString()
        );
    }

    [TestMethod]
    public void RetrainingALiveLinkIsClean()
    {
        using var rig = new Rig("sim", Unlimited);
        for (int i = 0; i < 12; i++)
        {
            rig.Bench.Train();
            rig.Bench.Send(Picture.Pattern("noise"));
        }

        rig.Bench.Finish().Clean();
    }

    [TestMethod]
    public void SendingToASleepingSinkIsNamedAndLosesNoLink()
    {
        using var rig = new Rig("sim", Unlimited);
        rig.Bench.Train();
        rig.Bench.WriteDpcd(0x600, 5);
        RunResult result = rig.Run();
        Assert.Contains("asleep", result.Error("video.untrained"));
        Assert.DoesNotContain("link.lost", result.ToString());
    }

    [TestMethod]
    [DataRow(2, 0)]
    [DataRow(20, 1)]
    public void CheckRepeatsTheVerdictAndTheJson(int t1, int code)
    {
        using var folder = new TempFolder();
        using var rig = new Rig("sim", Panel.Load("N133BGE-E51"), $"source.t1={t1}ms", folder.Path);
        RunResult result = rig.Run(2);
        Assert.AreEqual(result.ToJson(), Linksim.Run("check", folder.Path, "--json").Expect(code).Out.TrimEnd());
        Assert.StartsWith(code == 0 ? "PASS" : "FAIL", Linksim.Run("check", folder["trace.jsonl"]).Expect(code).Out);
    }

    [TestMethod]
    public void ACutTraceIsIncompleteAndADamagedOrLaterOneIsRefused()
    {
        using var folder = new TempFolder();
        using (var rig = new Rig("sim", Panel.Load("N133BGE-E51"), folder: folder.Path))
        {
            rig.Run(1).Clean();
        }

        string[] lines = File.ReadAllLines(folder["trace.jsonl"]);
        Outcome Check(IEnumerable<string> edited) =>
            Linksim.Run("check", folder.Write("edited.jsonl", string.Join('\n', edited)));
        for (int kept = 1; kept < lines.Length; kept++)
        {
            string output = Check([.. lines[..kept], lines[kept][..9]]).Expect(4).Out;
            Assert.StartsWith(
                "warning trace.cut",
                output.Split('\n').Single(line => line.StartsWith("warning", StringComparison.Ordinal))
            );
        }

        Check([.. lines[..4], "{oops", .. lines[4..]]).ExpectRefusal("line 5", "not JSON");
        Check([.. lines[..4], """{"timeNs":1,"event":"pin"}""", .. lines[4..]])
            .ExpectRefusal("line 5", "a field is missing");
        Check([lines[0].Replace("\"format\":1", "\"format\":2", StringComparison.Ordinal)])
            .ExpectRefusal("format 2", "upgrade");
        Assert.StartsWith(
            "PASS",
            Check([.. lines[..4], """{"timeNs":1,"event":"later"}""", .. lines[4..]]).Expect(0).Out
        );
        Linksim.Run("check", folder["result.json"]).ExpectRefusal("not a LinkSim trace");
        Linksim.Run("check", folder["absent"]).ExpectRefusal("does not exist");
    }

    [TestMethod]
    [DataRow("check")]
    [DataRow("report")]
    public void ASuitesFolderIsRefusedWithWhereItsRunsAre(string command)
    {
        using var suite = new TempFolder();
        Linksim.Run("test", "--scenario", "edid.read", "--out", suite.Path).Expect(0);

        Linksim.Run(command, suite.Path).ExpectRefusal("has no trace.jsonl", "keeps each run in a folder");
        Linksim.Run(command, suite["edid.read"]).Expect(0);
    }
}
