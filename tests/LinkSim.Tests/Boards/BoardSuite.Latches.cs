using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    private const int Gated = 0x340;
    private const AuxFaultKinds NativeRead = AuxFaultKinds.NativeRead;
    private const AuxFaultKinds NativeWrite = AuxFaultKinds.NativeWrite;

    [TestMethod]
    public void ALatchIsSetSomeTimeAfterItsByteAndClearedByTheNextStartAndByPower()
    {
        using WireRig rig = OpenGated(
            If(LatchCondition.IfClear, 0),
            new Latch(0x301, NativeWrite, FromPowerOn: false, Mask: 0xF0, Value: 0xA0, default, DelayMicroseconds: 300)
        );
        rig.WriteDpcd(0x300, 0xAA, 0xBA, 0xAA);
        rig.Read(0x301);
        rig.Wait(400);
        Assert.AreEqual("EE", rig.Read(Gated), "neither another byte, another value nor a read starts it");

        // An exchange takes some 130 us, so the first read comes before the 300 us are up, and the second after.
        for (int start = 0; start < 2; start++)
        {
            rig.WriteDpcd(0x300, 0x00, 0xA5);
            rig.Wait(150);
            Assert.AreSequenceEqual(["EE", "11"], [rig.Read(Gated), rig.Read(Gated)]);
        }

        rig.Write(Register.Pins, 0);
        rig.Wait(10);
        rig.PowerOn();
        Assert.AreEqual("EE", rig.Read(Gated));
    }

    [TestMethod]
    public void ALatchMayRunFromPowerOn()
    {
        using WireRig rig = OpenGated(
            If(LatchCondition.IfSet, 0),
            new Latch { FromPowerOn = true, DelayMicroseconds = 2000 }
        );
        rig.Wait(1800);
        Assert.AreSequenceEqual(["11", "EE"], [rig.Read(Gated), rig.Read(Gated)]);
    }

    [TestMethod]
    public void AChainOfLatchesWantsItsAccessesInOrderAndMovesOneStepForEach()
    {
        using WireRig rig = OpenGated(
            If(LatchCondition.IfSet, 2),
            new Latch { Address = 0x310, Kinds = NativeRead },
            new Latch
            {
                Address = 0x320,
                Kinds = NativeWrite,
                Condition = If(LatchCondition.IfSet, 0),
            },
            new Latch
            {
                Address = 0x320,
                Kinds = NativeWrite,
                Condition = If(LatchCondition.IfSet, 1),
            }
        );
        rig.WriteDpcd(0x320, 1);
        rig.WriteDpcd(0x320, 1);
        rig.Read(0x30F, 2);
        rig.WriteDpcd(0x320, 1);
        Assert.AreEqual("11", rig.Read(Gated));
        rig.WriteDpcd(0x320, 1);
        Assert.AreEqual("EE", rig.Read(Gated));
    }

    [TestMethod]
    [DataRow(0, 1, "EE")]
    [DataRow(1, 0, "11")]
    [DataRow(1, 2, "EE")]
    [DataRow(0, 7, "EE")]
    [DataRow(7, 0, "11")]
    public void AByteIsPutToTheLatchesFromTheLast(int follower, int leader, string gated)
    {
        var latches = new Latch[Latch.MaxEntries];
        latches[leader] = new Latch { Address = 0x320, Kinds = NativeWrite };
        latches[follower] = latches[leader] with { Condition = If(LatchCondition.IfSet, leader) };
        using WireRig rig = OpenGated(If(LatchCondition.IfSet, follower), latches);
        rig.WriteDpcd(0x320, 1);
        Assert.AreEqual(gated, rig.Read(Gated));
    }

    [TestMethod]
    public void AnAuxFaultCountsOnlyWhileItsConditionHolds()
    {
        using WireRig rig = OpenGated(default, new Latch { Address = 0x300, Kinds = NativeWrite });
        rig.Write(
            Register.AuxFaultTable,
            (Filling(If(LatchCondition.IfSet, 0)) with { Skip = 1, Count = 1 }).ToWords()
        );
        Assert.AreSequenceEqual(["11", "11"], [rig.Read(Gated), rig.Read(Gated)]);
        rig.WriteDpcd(0x300, 0);
        Assert.AreSequenceEqual(["11", "EE", "11"], [rig.Read(Gated), rig.Read(Gated), rig.Read(Gated)]);
    }

    private static LatchCondition If(LatchCondition test, int latch) => test | (LatchCondition)latch;

    private static AuxFault Filling(LatchCondition condition) =>
        new(NativeRead, Gated, Gated, AuxFaultAction.Fill, Value: 0xEE, Skip: 0, Count: 0, Period: 0, condition);

    /// <summary>A powered sink with a byte of 11h, which reads as EEh while the condition holds.</summary>
    private WireRig OpenGated(LatchCondition condition, params Latch[] latches)
    {
        var rig = new WireRig(Board);
        rig.Describe(Gated, 0x11);
        rig.Write(Register.LatchTable, [.. latches.SelectMany(latch => latch.ToWords())]);
        rig.Write(Register.AuxFaultTable, Filling(condition).ToWords());
        rig.PowerOn();
        return rig;
    }
}
