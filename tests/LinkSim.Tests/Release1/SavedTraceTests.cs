using LinkSim.Tests.Support;

namespace LinkSim.Tests.Release1;

/// <summary>The traces beside this file were written by release 1.</summary>
[TestClass]
public sealed class SavedTraceTests
{
    [TestMethod]
    [DataRow("run-passes", 0, "")]
    [DataRow("run-fails", 1, "link.training")]
    [DataRow("run-two-cycles", 1, "power.t12")]
    [DataRow("driver-passes", 0, "")]
    [DataRow("watch-empty", 1, "source.absent")]
    [DataRow("recording-empty", 1, "video.none")]
    public void AWholeTraceKeepsItsVerdictAndNoPartOfItPasses(string name, int code, string rules)
    {
        string path = Path.Combine(Surroundings.Root, "tests", "LinkSim.Tests", "Release1", $"{name}.jsonl");
        Assert.AreEqual(rules, Linksim.Run("check", path, "--json").Expect(code).Rules);
        using var folder = new TempFolder();
        string[] lines = File.ReadAllLines(path);
        for (int kept = 1; kept < lines.Length; kept++)
        {
            Assert.AreNotEqual(
                0,
                Linksim.Run("check", folder.Write("cut.jsonl", string.Join('\n', lines[..kept]))).Code,
                $"{kept} lines"
            );
        }
    }
}
