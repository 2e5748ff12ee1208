using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    [TestMethod]
    [DataRow(2)]
    [DataRow(3)]
    public void LockFollowsTheSymbolsThatArriveNotTheDpcd(int pattern)
    {
        using Rig rig = OpenPowered();
        rig.Bench.WriteDpcd(0x100, 0x0A, 0x82, 0x21);
        Assert.AreEqual("00 00 00", rig.Read(0x202, 3));
        rig.Transmit(2, LinkRate.Hbr, (LinkPattern)pattern);
        Assert.AreEqual("00 00", rig.Read(0x202, 2), "no clock recovery without TPS1");
        rig.Transmit(2, LinkRate.Rbr, LinkPattern.Tps1);
        Assert.AreEqual("00 00", rig.Read(0x202, 2), "no clock recovery at another rate");
        rig.Transmit(1, LinkRate.Hbr, LinkPattern.Tps1);
        Assert.AreEqual("01 00", rig.Read(0x202, 2), "no clock recovery on a lane that is not driven");

        // A real monitor's 204h reads 80h after clock recovery and 81h after equalisation.
        rig.Transmit(2, LinkRate.Hbr, LinkPattern.Tps1);
        rig.Bench.WriteDpcd(0x102, (byte)(0x20 | pattern));
        Assert.AreEqual("11 00 80", rig.Read(0x202, 3));
        rig.Client.Write(Register.Pattern, (uint)pattern);
        Assert.AreEqual("77 00 81", rig.Read(0x202, 3));
        Assert.AreEqual("77 00 01", rig.Read(0x200C, 3), "a read clears the updated bit");
    }

    [TestMethod]
    public void TheSourceClimbsToTheLevelsThatTheLockTableAsksFor()
    {
        using Rig rig = Open();
        SinkTables.LoadLocks(rig.Client, new(4, LinkRate.Hbr), (_, lane, level) => level.Swing < lane % 3
                ? new(LockEntry.None, level with { Swing = level.Swing + 1 })
            : level.PreEmphasis < lane % 2 ? new(LockEntry.ClockRecovery, level with { PreEmphasis = 1 })
            : new LaneBehaviour(LinkStatus.Locked, level));
        rig.Bench.Train();
        Assert.AreEqual("00 09 02 08", rig.Read(0x103, 4));
        rig.Run().Clean();
    }

    [TestMethod]
    public void TheSourceFallsBackInRateAndThenInLanes()
    {
        using Rig rig = Open();
        SinkTables.LoadLocks(rig.Client, new(4, LinkRate.Hbr), (rate, lane, level) => new(
                lane >= 2 ? LockEntry.None
                    : rate == LinkRate.Hbr ? LockEntry.ClockRecovery
                    : LinkStatus.Locked,
                level
            ));
        Assert.AreEqual(new LinkConfiguration(2, LinkRate.Rbr), rig.Bench.Train());
        RunResult result = rig.Run();
        Assert.IsTrue(result.Passed, result.ToString());
        Assert.AreEqual(
            "link.fallback: The link fell back to 2 x 1.62 Gb/s: "
                + "at 4 x 2.7 Gb/s, no clock recovery on lanes 2 and 3 after 5 tries at one level; "
                + "at 4 x 1.62 Gb/s, no clock recovery on lanes 2 and 3 after 5 tries at one level; "
                + "at 2 x 2.7 Gb/s, no equalisation on lanes 0 and 1 after 5 rounds.",
            result.Findings.Single().ToString()
        );
    }

    [TestMethod]
    [DataRow(0x04u, "no clock recovery on lane 0", DisplayName = "cut")]
    [DataRow(0x08u, "no equalisation on lane 0", DisplayName = "inverted")]
    public void WithLane0BrokenTheSourceGivesUpAndStillPowersDown(uint wiring, string reason)
    {
        using Rig rig = Open(TinyPanels.Text(lanes: 2, rate: "1.62"));
        rig.Client.Write(Register.Wiring, wiring);
        RunResult result = rig.Run();
        Assert.Contains($"at 1 x 1.62 Gb/s, {reason}", result.Error("link.training"));
        Assert.IsFalse(result.Trained);
        Assert.AreEqual(Pins.None, rig.Client.Events.Pins);
    }

    [TestMethod]
    public void SkewIsMeasuredAndRemoved()
    {
        using Rig rig = Open();
        rig.Client.Write(Register.Wiring, 0x90_00_D0_30);
        rig.Run().Clean();
        SinkCounters counters = rig.Trace.Of<CountersEvent>()[^1].Counters;
        Assert.AreSequenceEqual([0, 12, 1, 12], Enumerable.Range(0, 4).Select(counters.Lag));
    }

    [TestMethod]
    public void LosingTheSignalRaisesAnIrqPulse()
    {
        using Rig rig = Open();
        rig.Bench.Train();
        rig.Client.Write(Register.Wiring, 0x04_00);
        Assert.IsTrue(rig.Wait(1000, WaitCondition.HpdLow).HasFlag(WaitCondition.HpdLow));
        rig.Wait(5000, WaitCondition.HpdHigh);
        Assert.AreEqual("07 77 80", rig.Read(0x202, 3));
        PinEvent[] edges = [.. rig.Trace.Of<PinEvent>().Where(e => e.Pin == Pins.Hpd)];
        Assert.IsInRange(500, 1000, (edges[2].Time - edges[1].Time).Microseconds);
    }
}
