namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    [TestMethod]
    public void AWriteStatusPollMayCarryTheDataOfItsWrite()
    {
        using var rig = new Rig(Board);
        rig.Bench.PowerOn();
        Assert.AreEqual("00", rig.Aux("40 00 50 00 00"));

        // As i915 sends it. The data is not written again, so the EDID is still read from its header.
        Assert.AreEqual("00", rig.Aux("60 00 50 00 08"));
        Assert.AreEqual("00 00 ff", rig.Aux("50 00 50 01"));

        Assert.AreEqual("10", rig.Aux("60 00 50 01 08"), "less data than its length");
        Assert.AreEqual("10", rig.Aux("50 00 50 00 08"), "a read with data");
    }
}
