using System.Text.Json.Nodes;
using LinkSim.Formats.Trainings;
using LinkSim.Lab;
using LinkSim.Lab.Logs;
using LinkSim.Tests.Support;
using LinkSim.Vm.Guests;

namespace LinkSim.Tests.Vm;

[TestClass]
public sealed class GuestSuiteTests
{
    private static string Baselines => Path.Combine(Surroundings.Root, "examples", "i915");

    [TestMethod]
    public void TheSuiteMeetsItsBaselineAndEachLogTellsTheTrainingsOfItsTrace()
    {
        using var folder = new TempFolder();
        string series = string.Join('.', Guest.Open(TestGuest.Folder).KernelVersion.Split('.')[..2]);
        string baseline = Path.Combine(Baselines, $"linux-{series}.json");

        Linksim
            .Run("test", "--guest", TestGuest.Folder, "--baseline", baseline, "--jobs", "2", "--out", folder.Path)
            .Expect(0);

        string[] logs = Directory.GetFiles(folder.Path, "guest-dmesg.txt", SearchOption.AllDirectories);
        Assert.IsGreaterThan(55, logs.Length);
        foreach (string log in logs)
        {
            string trace = Path.Combine(Path.GetDirectoryName(log), "trace.jsonl");
            Assert.AreEqual(Trainings(trace), Trainings(log), log);
        }

        // Only where AUX is silent is there no training to compare.
        Assert.ContainsSingle(logs.Where(log => Trainings(log) == ""));
    }

    [TestMethod]
    public void EveryKnownFailureHasAReason()
    {
        string[] files = Directory.GetFiles(Baselines, "linux-*.json");

        Assert.HasCount(2, files);
        foreach (
            JsonNode entry in files.SelectMany(file => JsonNode.Parse(File.ReadAllText(file))["scenarios"].AsArray())
        )
        {
            Assert.Contains((string)entry["name"], Scenario.SuiteNames);
            Assert.Contains("intel_", (string)entry["reason"]);
        }
    }

    /// <summary>Each training's link and outcome, and the pattern, levels and status of each of its rounds.</summary>
    private static string Trainings(string path)
    {
        var trainings = new TrainingLog(first: 100, last: 1);
        using (var file = new CheckedFile(path, channel: null))
        {
            file.Check(CancellationToken.None, trainings);
        }

        return string.Join('\n', trainings.Attempts.Head.Select(Describe));
    }

    private static string Describe(TrainingAttempt attempt) =>
        $"{attempt.Link()} {attempt.Passed} {attempt.Phase}: "
        + string.Join(
            "; ",
            attempt.Rounds.Select(round => $"{round.PatternName} {string.Join(' ', round.Levels ?? [])} {round.Status}")
        );
}
