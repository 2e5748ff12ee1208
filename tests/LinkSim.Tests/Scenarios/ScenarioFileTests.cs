using System.Text;
using LinkSim.Lab;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Scenarios;

[TestClass]
public sealed class ScenarioFileTests
{
    [TestMethod]
    [DataRow("[channel]\nlos = 3", 3, "channel.loss")]
    [DataRow("[chanel]\nloss = 3", 2, "channel")]
    [DataRow("[sink]\nloss = 3", 3, "channel.loss")]
    [DataRow("[source]\n\nfallback = \"lames\"", 4, "lanes")]
    [DataRow("[source]\nt12 = 500", 3, "ms")]
    [DataRow("[[sink.aux]]\naction = \"defr\"", 3, "defer")]
    [DataRow("[[sink.aux]]\naction = \"defer\"\nadress = 1", 4, "address")]
    [DataRow("[[sink.aux]]\naction = \"defer\"\naddress = \"SET_POWR\"", 4, "SET_POWER")]
    [DataRow("[[sink.lock]]\nreach = \"nothin\"", 3, "nothing")]
    [DataRow("[[sink.event]]\nat = \"1ms\"\naction = \"unpug\"", 4, "unplug")]
    [DataRow("[channel]\nber = 0.5", 3, "1e-2")]
    [DataRow("[channel]\norder = [1, 1]", 3, "each lane once")]
    [DataRow("panel = \"N133HCE-GP3\"", 2, "N133HCE-GP2")]
    public void AMistakeNamesTheFileTheLineAndWhatIsRight(string text, int line, string right)
    {
        using var folder = new TempFolder();
        Linksim
            .Run("run", "--scenario", folder.Write("cable.toml", Encoding.UTF8.GetBytes($"format = 1\n{text}\n")))
            .ExpectRefusal($"cable.toml, line {line}", right);
    }

    [TestMethod]
    [DataRow("channel.los=3", "channel.loss")]
    [DataRow("los=3", "channel.loss")]
    [DataRow("sourse.t12=1s", "source")]
    [DataRow("loss=3", "channel.loss")]
    [DataRow("source.pwm=fast", "10Hz")]
    [DataRow("source.pwm", "KEY=VALUE")]
    public void AMistakeInSetNamesTheOption(string assignment, string right) =>
        Linksim.Run("run", "--set", assignment).ExpectRefusal("--set", right);

    [TestMethod]
    public void ALaterFormatIsRefused() =>
        Assert.Contains(
            "format",
            Assert.Throws<InputException>(() => Scenario.Parse("format = 2", "new", "new.toml")).Message
        );

    [TestMethod]
    public void AShownScenarioIsAFileThatDoesTheSame()
    {
        using var folder = new TempFolder();
        string copy = folder.Write(
            "mine.toml",
            Encoding.UTF8.GetBytes(Linksim.Run("scenario", "show", "lane-never-equalises").Expect(0).Out)
        );
        Assert.AreEqual(
            Linksim.Run("run", "--scenario", "lane-never-equalises", "--json").Expect(1).Out,
            Linksim.Run("run", "--scenario", copy, "--json").Out
        );
    }

    [TestMethod]
    public void TheManualHasEveryKeyAndEveryBuiltInScenario()
    {
        string manual =
            File.ReadAllText(Path.Combine(Surroundings.Root, "docs/reference/scenarios.md"))
            + File.ReadAllText(Path.Combine(Surroundings.Root, "docs/reference/sink-keys.md"));
        Assert.IsEmpty(
            Scenario
                .Keys.Select(key => key.Split('.')[1])
                .Where(key => key is not ['t', _] and not ['t', '1', _])
                .Concat(Scenario.BuiltInNames)
                .Where(name =>
                    !manual.Contains($"`{name}`", StringComparison.Ordinal)
                    && !manual.Contains($"sink.{name}]", StringComparison.Ordinal)
                )
        );
    }

    [TestMethod]
    public void TheSameSeedGivesTheSameTraceAndCheckRepeatsTheVerdict()
    {
        using var folder = new TempFolder();
        (string Json, byte[] Trace) Run(string seed, string name) =>
            (
                Linksim
                    .Run(
                        "run",
                        "--panel",
                        "N133BGE-E51",
                        "--frames",
                        "2",
                        "--set",
                        "channel.ber=1e-7",
                        "--set",
                        "source.t1=12ms",
                        "--seed",
                        seed,
                        "--json",
                        "--out",
                        folder[name]
                    )
                    .Expect(1)
                    .Out,
                File.ReadAllBytes(Path.Combine(folder[name], "trace.jsonl"))
            );
        var first = Run("5", "a");
        CollectionAssert.AreEqual(first.Trace, Run("5", "b").Trace);
        Assert.AreNotEqual(first.Json, Run("6", "c").Json);
        Assert.Contains("power.t1", first.Json);
        Assert.AreEqual(
            first.Json,
            Linksim.Run("check", Path.Combine(folder["a"], "trace.jsonl"), "--json").Expect(1).Out
        );
    }
}
