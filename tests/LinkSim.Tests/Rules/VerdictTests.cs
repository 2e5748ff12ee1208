using System.Text.RegularExpressions;
using System.Xml.Linq;
using LinkSim.Judging;
using LinkSim.Lab;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Scenarios;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Rules;

/// <summary>
/// A pass needs evidence: that the run ended, that its faults were met, and that rules were put to the test.
/// </summary>
[TestClass]
public sealed class VerdictTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    public void ATraceCutAtALineIsIncompleteAndOneWithNoEventsIsRefused()
    {
        Run("--scenario", "never-locks", "--out", folder["r"]).Expect(1);
        string[] lines = File.ReadAllLines(folder["r/trace.jsonl"]);
        Outcome cut = Linksim
            .Run("check", folder.Write("cut.jsonl", string.Join('\n', lines[..55])), "--json")
            .Expect(4);
        Assert.AreEqual(("incomplete", "trace.cut?"), ((string)cut.Json["verdict"], cut.Rules));
        Linksim.Run("check", folder.Write("header.jsonl", lines[0])).ExpectRefusal("holds no events");
    }

    [TestMethod]
    [DataRow("sink.t7=49ms", 0, "")]
    [DataRow("sink.t7=51ms", 1, "power.t7")]
    [DataRow("sink.t7=200ms", 1, "power.t7")]
    [DataRow("sink.t7=5s", 1, "power.t7")]
    [DataRow("source.pwm=10Hz", 1, "backlight.frequency")]
    [DataRow("source.pwm=2000Hz", 0, "")]
    [DataRow("source.pwm=2015Hz", 1, "backlight.frequency")]
    [DataRow("source.pwm=2kHz;source.duty=5%", 0, "")]
    [DataRow("source.pwm=2kHz;source.duty=4.1%", 1, "backlight.duty")]
    [DataRow("sink.event=[{at=\"50s\",action=\"unplug\"}]", 4, "scenario.unreached?")]
    [DataRow("sink.event=[{at=\"100ms\",action=\"glitch\"}]", 0, "")]
    [DataRow("source.sleep_after=1", 4, "scenario.unreached?")]
    [DataRow("source.switch_to=40Hz", 4, "scenario.unreached?")]
    [DataRow("sink.aux=[{action=\"nack\",address=0x500}]", 0, "scenario.unreached?")]
    public void AShortRunHidesNothing(string settings, int code, string rules) =>
        Assert.AreEqual(
            rules,
            Run([.. settings.Split(';').SelectMany(each => new[] { "--set", each }), "--json"]).Expect(code).Rules
        );

    [TestMethod]
    public void AnIncompleteRunSaysSoEverywhere()
    {
        Assert.StartsWith("INCOMPLETE", Run("--set", "source.sleep_after=1", "--out", folder.Path).Expect(4).Out);
        Assert.Contains("<strong>INCOMPLETE", File.ReadAllText(folder["report.html"]));
        Assert.AreEqual(
            "scenario.unreached",
            (string)XDocument.Load(folder["junit.xml"]).Descendants("failure").Single().Attribute("type")
        );
        Linksim.Run("check", folder.Path).Expect(4);
    }

    [TestMethod]
    public void EachRuleEndsHeldBrokenOrNotJudged()
    {
        var json = Run("--set", "source.t1=20ms", "--json").Expect(1).Json;
        string[] held = [.. json["held"].AsArray().Select(each => (string)each)];
        string[] open = [.. json["notJudged"].AsArray().Select(each => (string)each["rule"])];
        CollectionAssert.IsSubsetOf(new[] { "power.t8", "frame.crc", "link.training", "training.wait" }, held);
        CollectionAssert.IsSubsetOf(new[] { "power.t12", "hpd.irq", "aux.retries", "training.requests" }, open);
        Assert.IsEmpty(held.Intersect(open));
        Assert.DoesNotContain("power.t1", held.Concat(open));
    }

    [TestMethod]
    public void AProgramThatOnlyReadsRegistersPassesAndOneThatDoesNothingDoesNot()
    {
        using var reads = new Rig("sim");
        reads.Bench.ReadDpcd(0, 16);
        Assert.IsTrue(reads.Bench.Finish().Clean().Passed);
        using var idle = new Rig("sim");
        Assert.AreEqual(
            (Verdict.Incomplete, "run.empty"),
            (idle.Bench.Finish().Verdict, idle.Bench.Finish().Findings.Single().Rule)
        );
    }

    [TestMethod]
    [DataRow("fails-on-tps4")]
    [DataRow("lane-never-equalises")]
    public void ALinkThatLockedOnlyForAMomentIsNotTrained(string scenario) =>
        Assert.IsFalse(
            (bool)
                Linksim.Run("run", "--scenario", scenario, "--frames", "1", "--json").Expect(1).Json["link"]["trained"]
        );

    [TestMethod]
    public void TopLinkOnlyTrainsAtTheSecondAttempt() =>
        Assert.AreEqual(
            "link.fallback?",
            Linksim.Run("run", "--scenario", "top-link-only", "--frames", "1", "--json").Expect(0).Rules
        );

    [TestMethod]
    public void LanesAreAlignedOnlyWithSymbolLockOnAll() => Story.OnBothBoards("channel.loss=16dB", story =>
        {
            List<string> reads = story.Replies("90020205");
            Assert.Contains(reply => reply[2..4] == "11", reads);
            Assert.IsEmpty(reads.Where(reply => reply[2..4] != "77" && (Convert.ToByte(reply[6..8], 16) & 1) != 0));
        });

    [TestMethod]
    [DataRow("strict")]
    [DataRow("allow")]
    public void AConditionMayNameOnlyRulesThatThereAre(string key)
    {
        string Scenario(string rule) => folder.Write("s.toml", $"format = 1\n[test]\n{key} = [\"{rule}\"]\n");
        Run("--scenario", Scenario("power.t99")).ExpectRefusal("power.t99", "the nearest is power.t9");
        Linksim.Run("test", "--scenario", Scenario("powr")).ExpectRefusal("the nearest is power");
        Run("--scenario", Scenario("POWER")).Expect(0);
    }

    [TestMethod]
    public void TheManualNamesEveryRule()
    {
        string manual = string.Concat(
            Directory
                .GetFiles(Path.Combine(Surroundings.Root, "docs"), "*.md", SearchOption.AllDirectories)
                .Select(File.ReadAllText)
        );
        IEnumerable<string> rules = RuleBook.Names.Where(name =>
            name.Contains('.') && !Regex.IsMatch(name, @"^power\.t")
        );
        Assert.AreEqual(
            "",
            string.Join(' ', rules.Where(name => !manual.Contains($"`{name}`", StringComparison.Ordinal)))
        );
    }

    private static Outcome Run(params string[] args) =>
        Linksim.Run(["run", "--panel", "N133BGE-E51", "--frames", "1", .. args]);
}
