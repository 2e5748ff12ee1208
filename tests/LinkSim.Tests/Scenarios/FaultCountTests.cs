using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Scenarios;

/// <summary>How often a fault plays, and when it counts as met.</summary>
[TestClass]
public sealed class FaultCountTests
{
    [TestMethod]
    [DataRow(false, 2)]
    [DataRow(true, 1)]
    public void FaultsThatPlayOnceDoNotComeBackWithThePower(bool once, int glitches)
    {
        Story story = Story.Of(
            $"source.power_cycles=2;source.t10=5ms;sink.once={once};sink.t3=1ms;"
                + $"sink.event=[{{at=\"100us\",action=\"spike\",length=\"100us\"}}]"
        );
        Assert.AreEqual(2 + glitches, story.Edges(Pins.Hpd, true).Count);
    }

    [TestMethod]
    [DataRow(0, "")]
    [DataRow(50, "scenario.unreached")]
    public void AnAuxFaultIsNotMetWhileItLetsRequestsPass(int skip, string rules) =>
        Assert.AreEqual(rules, Story.Of($"sink.aux=[{{action=\"defer\",address=0x100,count=1,skip={skip}}}]").Rules);
}
