using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Link;

/// <summary>The vectors are those of an independent model, which agrees with two outside cores and a driver.</summary>
[TestClass]
public sealed class PacketTests
{
    private static readonly SecondaryPacket Entry = new VscPacket(
        VscPacket.Psr1Revision,
        VscFlags.Active | VscFlags.UpdatesBuffer | VscFlags.HasCrc,
        new FrameCrc(0x0FD7, 0x083E, 0x7C2A)
    ).ToPacket();

    private static readonly SecondaryPacket Dense = new([
        0x00,
        0x07,
        0x05,
        0x13,
        .. Enumerable.Range(0, 32).Select(i => (byte)(0x31 + (7 * i))),
    ]);

    [TestMethod]
    public void HeaderBytesHaveTheirKnownParity()
    {
        byte[] pairs = Convert.FromHexString(
            "0000016702CE03A904BF05D806710716085D093A0CE20E2C1023138A1DA622884C6E7FA2872DFF99"
        );
        foreach (byte[] pair in pairs.Chunk(2))
        {
            Assert.AreEqual(pair[1], PacketParity.Of([pair[0]]));
        }
    }

    [TestMethod]
    [DataRow(1, 0, "7060000182DE00C5E087A7CFFF0300D207D9")]
    [DataRow(2, 0, "0010025E3007277F9F")]
    [DataRow(2, 1, "070608CD0E08DA0CDF")]
    [DataRow(4, 0, "00103007277F9F")]
    [DataRow(4, 1, "07060E08DA0CDF")]
    [DataRow(4, 2, "025E")]
    [DataRow(4, 3, "08CD")]
    public void AnEntryLiesOnTheLanesAsPublished(int lanes, int lane, string start) =>
        Assert.AreEqual(start.PadRight(96 / lanes, '0'), OnLane(Entry, lanes, lane));

    [TestMethod]
    [DataRow(1, 0, "7060000135A801D8D148BF2633343535464159C037AEF3687879792FD148BF2615ABACACBD4759C037AEF6DFEFE0E05F")]
    [DataRow(2, 0, "0010158841585F66138980979EF3B1C8CFD675F9F0070EF6")]
    [DataRow(2, 1, "070603DA3D343B4243657C737A2FADA4ABB241D5ECE3EA5F")]
    [DataRow(4, 0, "001041585F6613B1C8CFD675")]
    [DataRow(4, 1, "07063D343B4243ADA4ABB241")]
    [DataRow(4, 2, "15888980979EF3F9F0070EF6")]
    [DataRow(4, 3, "03DA657C737A2FD5ECE3EA5F")]
    public void ADensePacketLiesOnTheLanesAsPublished(int lanes, int lane, string expected) =>
        Assert.AreEqual(expected, OnLane(Dense, lanes, lane));

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(4)]
    public void APacketComesBackWholeAndEveryFlippedBitIsNoticed(int lanes)
    {
        byte[] sent = PacketLayout.Encode(Dense, lanes);
        Assert.IsTrue(Dense.SameAs(PacketLayout.Decode(sent, lanes, out PacketFaults faults)));
        Assert.AreEqual(PacketFaults.None, faults);
        for (int bit = 0; bit < 8 * sent.Length; bit++)
        {
            byte[] damaged = [.. sent];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            PacketLayout.Decode(damaged, lanes, out faults);
            Assert.AreEqual(bit < 64 ? PacketFaults.Header : PacketFaults.Payload, faults);
        }
    }

    [TestMethod]
    public void OnlyWholeBlocksMakeAPacket()
    {
        int[] lengths =
        [
            .. Enumerable.Range(0, 200).Where(n => PacketLayout.Decode(new byte[n], 1, out _) is not null),
        ];
        CollectionAssert.AreEqual((int[])[28, 48, 68, 88, 108, 128, 148, 168], lengths);
    }

    [TestMethod]
    [DataRow("00 07 02 08 00 00", "VSC: revision 2, self refresh inactive")]
    [DataRow("00 07 02 08 00 05 D7 0F 3E 08 2A 7C", "VSC: revision 2, self refresh active, CRC 0FD7 083E 7C2A")]
    [DataRow(
        "00 07 04 0E 00 4B 000000000000 0000 8007 1001 0800",
        "VSC: revision 4, selective update of 8 lines from line 272"
    )]
    [DataRow(
        "00 07 07 13 01 01 0000000000000000000000000000 30 02",
        "VSC: revision 7, Panel Replay active, YCbCr 4:2:0 at 10 bpc"
    )]
    [DataRow("00 22 02 09 00 65 04", "Adaptive-Sync: Vtotal varies from 1125")]
    [DataRow("00 22 02 09 03 65 04 2C 01", "Adaptive-Sync: at its target of 300 Hz")]
    [DataRow("00 22 01 00 00", "Adaptive-Sync: version 1, no payload")]
    [DataRow(
        "00 87 1D 4C 01 1A 02 00 00000000000000000000000000000000 E803 0100 2003 9001",
        "HDR metadata: PQ, mastered at 1000 nits, MaxCLL 800, MaxFALL 400"
    )]
    [DataRow("00 87 1D 4C 01 1A 03", "HDR metadata: HLG, mastered at 0 nits, MaxCLL 0, MaxFALL 0")]
    [DataRow("00 02 00 00 01", "type 02h: 16 bytes")]
    public void PacketsAreToldInWords(string bytes, string words) =>
        Assert.AreEqual(words, PacketText.Describe(new(Convert.FromHexString(bytes.Replace(" ", "")))));

    [TestMethod]
    public void PacketsAreBuiltAsDriversBuildThem()
    {
        Assert.AreEqual(
            "00220209006504".PadRight(72, '0'),
            Convert.ToHexString(new AdaptiveSyncPacket(AdaptiveSyncMode.Varies, 1125).ToPacket().Bytes)
        );
        Assert.AreEqual(
            $"00871D4C011A0200{new string('0', 32)}E80300002003900100000000",
            Convert.ToHexString(new HdrPacket(TransferFunction.Pq, 1000, 800, 400).ToPacket().Bytes)
        );
    }

    private static string OnLane(SecondaryPacket packet, int lanes, int lane) =>
        Convert.ToHexString([.. PacketLayout.Encode(packet, lanes).Where((_, i) => i % lanes == lane)]);
}
