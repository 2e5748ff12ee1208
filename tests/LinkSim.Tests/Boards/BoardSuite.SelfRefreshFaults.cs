using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    [TestMethod]
    public void ADeadSinkIgnoresPacketsUntilItsLatchIsSet()
    {
        using var rig = new RefreshRig(Board, Psr1);
        rig.Wire.Write(
            Register.LatchTable + (7 * Latch.Words),
            new Latch { Address = 0x321, Kinds = NativeWrite }.ToWords()
        );
        rig.Wire.Write(
            Register.SelfRefreshFaults,
            (uint)SelfRefreshFaults.Dead | ((uint)If(LatchCondition.IfClear, 7) << 16)
        );
        rig.Send(Still);
        rig.Wire.WriteDpcd(0x321, 0x3C);
        rig.Send(Still);
        Assert.AreEqual($"packet frame {Entry}", rig.Story);
    }

    [TestMethod]
    public void AStuckSinkStaysInState1AndGoesBlackWithTheLink()
    {
        using var rig = new RefreshRig(Board, Psr1, SelfRefreshFaults.Stuck);
        rig.Send(Still);
        rig.Wire.StopLink();
        Assert.AreEqual(("packet 1 frame", "Black", "000001020700"), (rig.Story, rig.Shown, rig.Registers));
        rig.AssertHolds([]);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void AnEntryDuringAnExitLeavesTheOldFrameOnlyInASinkWithThatFault(bool faulty)
    {
        using var rig = new RefreshRig(Board, Psr1, faulty ? SelfRefreshFaults.StaleIfEarly : default);
        rig.Send(Still);
        rig.Leave(frames: 1);
        rig.Send(Other);
        Assert.AreEqual($"{Entry} packet 4 frame packet 1 {(faulty ? "frame" : "buffered")} 2", rig.Story);
        rig.AssertHolds(faulty ? Still : Other);
    }

    [TestMethod]
    public void UpdatesAreMisplacedOnlyIfTheirPacketComesALineEarly()
    {
        using var rig = new RefreshRig(Board, Psr2, SelfRefreshFaults.MisplacesUpdates);
        rig.Send(Still);
        rig.Update(TwoLines, top: 1);
        rig.Wire.WriteDpcd(PsrAddress.Configuration, (byte)(Psr2 | PsrConfiguration.EarlyUpdatePacket));
        rig.Update(TwoLines, top: 4);
        rig.AssertHolds(With(With(Still, TwoLines, top: 1), TwoLines, top: 5));
    }

    [TestMethod]
    [DataRow(0, 0, 0)]
    [DataRow(1, 1, 0)]
    [DataRow(3, 1, 1)]
    public void AWakeErrorNeedsAlpmAndRaisesAnIrqIfAskedTo(int alpm, int error, int irqs)
    {
        using var rig = new RefreshRig(Board, Psr2, SelfRefreshFaults.WakeError);
        rig.Wire.WriteDpcd(PsrAddress.AlpmConfiguration, (byte)alpm);
        rig.Send(Still);
        rig.Wire.StopLink();
        Assert.AreEqual("00", rig.Wire.Read(PsrAddress.AlpmStatus));
        rig.Wire.StartLink();
        Assert.AreEqual(($"00000202070{error}", irqs), (rig.Registers, rig.Wire.Irqs));
        Assert.AreEqual(error == 0 ? PsrErrors.None : PsrErrors.Wake, rig.Wire.Statuses[^1].Errors());
        rig.Wire.WriteDpcd(PsrAddress.AlpmStatus, 1);
        Assert.AreEqual("00", rig.Wire.Read(PsrAddress.AlpmStatus));
    }

    [TestMethod]
    public void ASinkThatFailsAfterAnUpdateIsBlackUntilSelfRefreshIsSwitchedOff()
    {
        using var rig = new RefreshRig(Board, Psr2, SelfRefreshFaults.FailsAfterUpdate);
        rig.Send(Still);
        rig.Update(TwoLines, top: 1);
        rig.Leave(frames: 2);
        Assert.AreEqual($"{Entry} packet 3 buffered 7 packet frame packet", rig.Story);
        Assert.AreEqual(("000007020F00", "Buffer Black", 1), (rig.Registers, rig.Shown, rig.Wire.Irqs));
        rig.Wire.WriteDpcd(PsrAddress.Configuration, 0);
        Assert.AreEqual("Buffer Black Video", rig.Shown);
    }

    [TestMethod]
    [DataRow(true, "Buffer Black Buffer")]
    [DataRow(false, "Buffer")]
    public void AFullTrainingInSelfRefreshIsSeenOnlyOnASinkWithThatFault(bool faulty, string shown)
    {
        using var rig = new RefreshRig(Board, Psr1, faulty ? SelfRefreshFaults.BlackInTraining : default);
        rig.Send(Still);
        rig.Wire.StopLink();
        rig.Wire.WriteDpcd(DpcdAddress.TrainingPattern, 0x21);
        rig.Wire.StartLink();
        rig.Wire.WriteDpcd(DpcdAddress.TrainingPattern, 0);
        Assert.AreEqual(shown, rig.Shown);
    }

    [TestMethod]
    public void ASinkWithACrcFaultRefusesEvenTheRightCrc()
    {
        using var rig = new RefreshRig(Board, Psr1, SelfRefreshFaults.CrcError);
        rig.Send(Still);
        Assert.AreEqual(("010002020700", 1), (rig.Registers, rig.Wire.Irqs));
        rig.AssertHolds(Still);
    }
}
