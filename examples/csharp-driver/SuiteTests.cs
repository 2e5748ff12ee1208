using LinkSim.Lab;

namespace LinkSim.Examples;

/// <summary>Puts <see cref="SmallDriver"/> through the suite, with one test case for each scenario.</summary>
[TestClass]
public sealed class SuiteTests
{
    // What the driver is not meant to do.
    private static readonly string[] Lacking = ["hpd", "video", "actions", "edp14"];

    public static IEnumerable<string> Scenarios =>
        SuiteScenario.Names.Where(name => !SuiteScenario.Load(name).Needs.Intersect(Lacking).Any());

    [TestMethod]
    [DynamicData(nameof(Scenarios))]
    public void TheDriverPasses(string scenario)
    {
        RunResult result = SuiteScenario.Load(scenario).Run(port => new SmallDriver(port).Run());
        Assert.AreNotEqual(Verdict.Fail, result.Verdict, result.ToString());
        if (result.Verdict == Verdict.Incomplete)
        {
            Assert.Inconclusive(result.ToString());
        }
    }
}
