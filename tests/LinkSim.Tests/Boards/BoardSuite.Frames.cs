using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

// The ways of playing a frame: once, with lines of waiting, in segments and in chunks.
public abstract partial class BoardSuite
{
    private const int FrameLines = WireRig.Height + WireRig.BlankLines;

    [TestMethod]
    public void AFramePlayedOnceIsFollowedByTheIdlePatternUntilAnotherIsShown()
    {
        using WireRig rig = OpenLink();
        foreach (int seed in new[] { 1, 2 })
        {
            rig.Log.Clear();
            rig.Play(WireRig.Noise(seed));
            rig.Wait(2 * WireRig.FrameMicroseconds);
            Assert.AreEqual(Definitions.FrameCrc(WireRig.Noise(seed), 8), rig.Frames.Single().Crc);
            Assert.AreEqual(SinkStatus.Aligned, rig.Statuses[^1] & (SinkStatus.Aligned | SinkStatus.VideoValid));
        }
    }

    [TestMethod]
    public void BlankingStretchesToWaitLinesUnlessAFrameIsShown()
    {
        const uint waitLines = 30;
        var extras = new FrameExtras { WaitLines = waitLines };
        using WireRig rig = OpenLink();
        rig.Show(WireRig.Noise(1), extras, rig.Times(PacketOf(VectorA)));
        rig.WaitFor(WaitCondition.FrameTaken);
        uint second = rig.Prepare(WireRig.Noise(2), extras);
        rig.Wait(WireRig.LineMicroseconds);

        // The frame, all its waiting, its repeat, and ten lines and a bit.
        long elapsed = (rig.Log[^1].Time - rig.Of(MessageType.FrameSent).Single().Time).Microseconds;
        rig.Wait((int)((((2 * FrameLines) + waitLines + 10) * WireRig.LineMicroseconds) + 2 - elapsed));
        rig.Show(second);
        rig.WaitFor(WaitCondition.FrameTaken);
        rig.Play(WireRig.Noise(3));

        Assert.AreSequenceEqual(
            [0, FrameLines + (int)waitLines, FrameLines + 11, FrameLines],
            rig.Frames.Select(frame => (int)frame.TotalLines)
        );
        Assert.AreSequenceEqual(
            new[] { 1, 1, 2, 3 }.Select(seed => Definitions.FrameCrc(WireRig.Noise(seed), 8)),
            rig.Frames.Select(frame => frame.Crc)
        );
        Assert.HasCount(2, Packets(rig), "a line of waiting carries none");
        Assert.HasCount(4, rig.Of(MessageType.Attributes));
    }

    [TestMethod]
    [DataRow(4, 2)]
    [DataRow(4, 4)]
    [DataRow(2, 2)]
    public void SegmentsAreLinksOfTheirOwnWhoseLinesMakeOne(int lanes, int segments)
    {
        using WireRig rig = OpenLink(
            lanes,
            options: segments == 2 ? SinkOptions.TwoSegments : SinkOptions.FourSegments
        );
        var segment = new VideoTiming(
            20_000 / segments,
            new TimingAxis(WireRig.Width / segments, 200 / segments, 1, 2, true),
            new TimingAxis(WireRig.Height, FrameLines, 1, 1, true)
        );
        StreamAttributes attributes = StreamAttributes.For(segment, new PixelFormat(8), rig.Link.Rate);
        var extras = new FrameExtras { Options = segments == 2 ? FrameOptions.TwoSegments : FrameOptions.FourSegments };
        int linkLanes = lanes / segments;
        uint[] packet = WireRig.Times(PacketLayout.Encode(PacketOf(VectorB), linkLanes), linkLanes);
        rig.Plan = rig.Plan with { Attributes = attributes };
        rig.Play(WireRig.Noise(1), extras, packet);

        Assert.IsTrue(attributes.SameAs(rig.Of(MessageType.Attributes).Single().As<StreamAttributes>()));
        Assert.AreSequenceEqual([VectorB], Packets(rig));
        Assert.AreEqual(Definitions.FrameCrc(WireRig.Noise(1), 8), rig.Frames.Single().Crc);

        // With the last link's lanes in place of the first's, the MSA is the same.
        rig.Log.Clear();
        rig.Write(Register.Wiring, (uint)(lanes - linkLanes) * 0x01010101);
        rig.StartLink();
        rig.Play(WireRig.Noise(1), extras);
        Assert.IsTrue(attributes.SameAs(rig.Of(MessageType.Attributes).Single().As<StreamAttributes>()));

        // One link of all the lanes has too short an MSA for this sink.
        rig.Log.Clear();
        rig.Play(WireRig.Noise(1));
        Assert.IsEmpty(rig.Of(MessageType.Attributes));
        Assert.IsFalse(rig.Frames.Single().Has(FrameFlags.Decoded));
    }

    [TestMethod]
    public void ALineWithRoomForTheMsaOfFourLanesIsRefusedForFourSegments()
    {
        using WireRig rig = OpenLink();
        rig.Plan = rig.Plan with { ActiveSymbols = 38 };
        rig.Play(WireRig.Noise(1), new FrameExtras { Options = FrameOptions.TwoSegments });
        Assert.IsEmpty(rig.Of(MessageType.Error));
        rig.Play(WireRig.Noise(1), new FrameExtras { Options = FrameOptions.FourSegments });
        Assert.AreEqual(WireError.Range, rig.Of(MessageType.Error).Single().As<WireError>());
    }

    [TestMethod]
    [DataRow(4, 48, true)]
    [DataRow(4, 4, false)]
    [DataRow(2, 64, false)]
    [DataRow(1, 7, true)]
    public void ChunksAreCountedAndTheirEndsAreNoData(int lanes, int chunkSymbols, bool enhanced)
    {
        const uint capture = 0x100_0000;
        int symbols = WireRig.LineBytes / lanes;
        int chunks = symbols / chunkSymbols;
        using WireRig rig = OpenLink(lanes, enhanced);
        rig.Write(Register.CaptureFirst, capture, capture, WireRig.LineBytes, WireRig.Height);
        var extras = new FrameExtras { ChunkSymbols = (uint)chunkSymbols };
        rig.Play(WireRig.Noise(1), extras);

        FrameReport frame = rig.Frames.Single();
        Assert.AreEqual(
            FrameFlags.Compressed | FrameFlags.Captured | (enhanced ? FrameFlags.Enhanced : 0),
            frame.Flags & ~FrameFlags.Chunks
        );
        Assert.AreEqual((chunks, symbols - chunks), (frame.Chunks, (int)frame.BytesPerLane));
        byte[] data =
        [
            .. rig.Packed(WireRig.Noise(1))[^WireRig.LineBytes..]
                .Where((_, i) => ((i / lanes) + 1) % chunkSymbols != 0),
        ];
        uint lastLine = capture + ((WireRig.Height - 1) * WireRig.LineBytes);
        Seeded.AssertSame(data, rig.Fetch(lastLine, WireRig.LineBytes).AsSpan(0, data.Length));

        // It is video only once the sink has been told to decompress, and its VB-IDs are valid then.
        Assert.DoesNotContain(status => status.HasFlag(SinkStatus.VideoValid), rig.Statuses);
        rig.WriteDpcd(0x160, 1);
        uint before = rig.Sample().OtherSeedIds;
        rig.Play(WireRig.Noise(1), extras);
        Assert.Contains(status => status.HasFlag(SinkStatus.VideoValid), rig.Statuses);
        Assert.AreEqual(before, rig.Sample().OtherSeedIds);
    }

    [TestMethod]
    public void Tps3AndTps4BeginWithoutADisparityError()
    {
        using WireRig rig = OpenLink();
        for (int i = 0; i < 12; i++)
        {
            // Scrambled zeros leave either disparity.
            rig.Write(Register.Pattern, (uint)LinkPattern.Idle);
            rig.Wait(3 + i);
            rig.Write(Register.Pattern, (uint)(i % 2 == 0 ? LinkPattern.Tps3 : LinkPattern.Tps4));
            rig.Wait(5);
        }

        Assert.AreEqual(0, rig.Sample().SymbolErrors);
        Assert.AreEqual("7777", rig.Read(0x202, 2));
    }
}
