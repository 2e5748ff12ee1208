using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    private const string TableOfFive = "sink.rates=[1.62, 2.16, 2.43, 3.24, 4.32]";

    [TestMethod]
    [DataRow(1)]
    [DataRow(4)]
    public void Hbr3IsFoundInTheExtendedCapabilitiesAndTrainedWithTps4(int lanes)
    {
        using Rig rig = OpenPowered(TinyPanels.Text(lanes, "8.1", width: 1001, clockKhz: 150_000 * lanes, vBlank: 8));
        Assert.AreEqual(
            ($"14 14 c{lanes} c1", "80", $"14 1e c{lanes} c1"),
            (rig.Read(0, 4), rig.Read(0x00E), rig.Read(0x2200, 4))
        );
        Assert.AreEqual(new LinkConfiguration(lanes, LinkRate.Hbr3), rig.Bench.Train());
        Assert.AreEqual("1e", rig.Read(0x100));
        rig.Run().Clean();
        Assert.Contains(e => e.Bytes is [0x80, 0x01, 0x02, _, 0x07, ..], rig.Trace.Of<AuxEvent>());
        Assert.Contains(e => e.State.Pattern == LinkPattern.Tps4, rig.Trace.Of<TransmitterEvent>());
    }

    [TestMethod]
    public void Tps4LocksThroughSkewButNotOnAnInvertedLane()
    {
        using Rig rig = OpenPowered(TinyPanels.Text(rate: "8.1"));
        foreach (var (wiring, status) in new[] { (0x90_00_D0_30u, "77 77 81"), (0x00_08_00_00u, "77 71 80") })
        {
            rig.Client.Write(Register.Wiring, wiring);
            rig.Bench.WriteDpcd(0x100, 0x1E, 0x84, 0x00);
            rig.Bench.WriteDpcd(0x102, 0x21);
            rig.Transmit(4, LinkRate.Hbr3, LinkPattern.Tps1);
            rig.Bench.WriteDpcd(0x102, 0x07);
            rig.Client.Write(Register.Pattern, 7);
            Assert.AreEqual(status, rig.Read(0x202, 3));
        }
    }

    [TestMethod]
    public void TheSinkExpectsTheTableEntryThat115hNamesWhile100hIsZero()
    {
        using var rig = new Rig(Board, settings: TableOfFive);

        // In units of 200 kb/s: 8100, 10800, 12150, 16200 and 21600.
        Assert.AreEqual("a4 1f 30 2a 76 2f 48 3f 60 54 00 00", rig.Read(0x010, 12));
        rig.Bench.WriteDpcd(0x101, 0x81, 0x21);
        rig.Transmit(1, LinkRate.Parse("2.43"), LinkPattern.Tps1);
        string Status(int address, byte value)
        {
            rig.Bench.WriteDpcd(address, value);
            return rig.Read(0x202);
        }

        Assert.AreSequenceEqual(
            ["00", "01", "00", "00"],
            [Status(0x115, 1), Status(0x115, 2), Status(0x100, 0x0A), Status(0x115, 2)]
        );
    }

    [TestMethod]
    public void TheSourceFallsBackThroughTheRateTable()
    {
        using var rig = new Rig(
            Board,
            settings: TableOfFive + "; sink.lock=[{ rate = [3.24, 4.32], reach = \"nothing\" }]"
        );
        Assert.AreEqual(2430, rig.Bench.Train().Rate.Mbps);
        Assert.AreEqual(("00", "02"), (rig.Read(0x100), rig.Read(0x115)));
        RunResult result = rig.Run();
        Assert.AreEqual("link.fallback", result.Findings.Single().Rule, result.ToString());
    }
}
