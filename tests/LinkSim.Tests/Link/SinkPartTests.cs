using LinkSim.Emulator.Parts;
using LinkSim.Emulator.Sink;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Scenarios;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Link;

/// <summary>What the sink must notice, although no source of ours does it.</summary>
[TestClass]
public sealed class SinkPartTests
{
    [TestMethod]
    [DataRow(30, false)]
    [DataRow(27, true)]
    [DataRow(33, true)]
    public void AFrameWhoseLinesDifferInLengthIsRagged(int secondLine, bool isRagged)
    {
        var seen = new Frames();
        var checker = new FrameChecker(new RegisterFile(), new LineStore(), seen);
        checker.Start(new LinkSignal() with { Link = new(1, LinkRate.Hbr) }, 0, 1);
        checker.OnBlankingId(BlankingId.VerticalBlanking, false, true, 0);
        foreach (int bytes in new[] { 30, secondLine, 30 })
        {
            checker.OnLine(new byte[bytes], bytes, chunks: 0, begun: 0, 0);
        }

        checker.OnBlankingId(BlankingId.VerticalBlanking, false, true, 0);
        Assert.AreEqual(isRagged, seen.Single().Flags.HasFlag(FrameFlags.Ragged));
    }

    [TestMethod]
    public void TheErrorCountStopsAtItsTop()
    {
        using var rig = new Rig("sim", TinyPanels.Parse(Story.FullHdLink), "channel.ber=2e-5");
        rig.Bench.Train();
        while (rig.Client.Sample().Lane0 < 0x8100 && rig.Client.Now.Seconds < 5)
        {
            rig.Wait(20_000);
        }

        Assert.AreEqual("ff ff", rig.Read(0x210, 2));
    }

    private sealed class Frames : List<FrameReport>, IVideoObserver
    {
        public void OnVideo(bool valid, BoardTime time) { }

        public void OnAttributes(in StreamAttributes attributes, BoardTime time) { }

        public void OnPacket(SecondaryPacket packet, PacketFaults faults, BoardTime time) { }

        public int? OnFrameBegun(BoardTime time) => null;

        public void OnFrame(in FrameReport frame, BoardTime time) => Add(frame);
    }
}
