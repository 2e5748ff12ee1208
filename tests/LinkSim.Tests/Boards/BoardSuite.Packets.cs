using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

// The vectors are those of an independent model, which agrees with two outside cores and a driver.
public abstract partial class BoardSuite
{
    private const string VectorA = "00070208" + "0007D70F3E082A7C" + "000000000000000000000000000000000000000000000000";
    private const string VectorB = "00070513" + "31383F464D545B626970777E858C939AA1A8AFB6BDC4CBD2D9E0E7EEF5FC030A";

    private const string PictureParameterSet =
        "11000089308004380780006C03C003C0"
        + "0200035800200BAF000D000F01200088180010F0030C2000060B0B330E1C2A38465462697077797B7D7E"
        + "01020100094009BE19FC19FA19F81A381A7822B62AB62AF62AF443346374";

    [TestMethod]
    [DataRow(
        "7060000182DE00C5E087A7CFFF0300D207D9",
        "7060000135A801D8D148BF2633343535464159C037AEF3687879792FD148BF2615ABACACBD4759C037AEF6DFEFE0E05F",
        DisplayName = "1 lane"
    )]
    [DataRow(
        "0010025E3007277F9F 070608CD0E08DA0CDF",
        "0010158841585F66138980979EF3B1C8CFD675F9F0070EF6 070603DA3D343B4243657C737A2FADA4ABB241D5ECE3EA5F",
        DisplayName = "2 lanes"
    )]
    [DataRow(
        "00103007277F9F 07060E08DA0CDF 025E 08CD",
        "001041585F6613B1C8CFD675 07063D343B4243ADA4ABB241 15888980979EF3F9F0070EF6 03DA657C737A2FD5ECE3EA5F",
        DisplayName = "4 lanes"
    )]
    public void PublishedPacketsArriveAtEveryPlaceInAWord(string lanesOfA, string lanesOfB)
    {
        string parameters = "00107F00" + PictureParameterSet.PadRight(256, '0');
        string shortest = "0001020304050607" + "08090A0B0C0D0E0F10111213";
        using var rig = new WireRig(Board, lanesOfA.Split(' ').Length);
        rig.PowerOn();
        for (uint delay = 0; delay < 4; delay++)
        {
            rig.Log.Clear();
            rig.Write(Register.Wiring, delay * 0x10101010);
            rig.StartLink();
            rig.Play(
                WireRig.Noise(1, lines: 1),
                default,
                FromLanes(lanesOfA),
                FromLanes(lanesOfB),
                rig.Times(PacketOf(parameters)),
                rig.Times(PacketOf(shortest))
            );
            Assert.AreSequenceEqual([VectorA, VectorB, parameters, shortest], Packets(rig));
        }
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(4)]
    public void ADamagedSymbolAnywhereInAPacketIsReported(int lanes)
    {
        using WireRig rig = OpenLink(lanes);
        byte[] intact = PacketLayout.Encode(PacketOf(VectorB), lanes);
        uint[] Damaged(int index)
        {
            byte[] bytes = [.. intact];
            bytes[index] ^= (byte)(1 << (index % 7));
            return WireRig.Times(bytes, lanes);
        }

        foreach (int[] indices in Enumerable.Range(0, intact.Length).Chunk(WireFormat.PacketsPerFrame))
        {
            rig.Play(WireRig.Noise(1, lines: 1), default, [.. indices.Select(Damaged)]);
        }

        Assert.AreSequenceEqual(
            [.. Enumerable.Repeat("Header", 8), .. Enumerable.Repeat("Payload", 40)],
            Packets(rig).Select(packet => packet.Split(' ')[0])
        );
    }

    [TestMethod]
    public void WhatHasNoPacketsLengthIsPassedOver()
    {
        using WireRig rig = OpenLink(lanes: 2);
        uint[] whole = rig.Times(PacketOf(VectorB));

        // One symbol short, one symbol long, and a whole block more than the longest.
        rig.Play(WireRig.Noise(1, lines: 1), default, whole[..^1], [.. whole, 0], new uint[94], whole);
        Assert.AreSequenceEqual([VectorB], Packets(rig));
    }

    [TestMethod]
    public void APacketIsSentOnlyWhereItHasRoomAndAgainWithEachRepeat()
    {
        using WireRig rig = OpenLink();
        uint[] a = rig.Times(PacketOf(VectorA));
        uint[] b = rig.Times(PacketOf(VectorB));
        rig.Play(WireRig.Noise(1), new FrameExtras { PacketPlace = WireRig.BlankLines - 1 }, a, b);
        Assert.AreSequenceEqual([VectorA], Packets(rig));
        Assert.AreEqual(Definitions.FrameCrc(WireRig.Noise(1), 8), rig.Frames.Single().Crc);

        rig.Log.Clear();
        rig.Plan = rig.Plan with { ActiveSymbols = (uint)b.Length + 2 };
        rig.Show(WireRig.Noise(1), default, [], rig.Times(new SecondaryPacket(new byte[52])), b);
        rig.WaitFor(WaitCondition.FrameTaken);
        rig.Wait(2 * WireRig.FrameMicroseconds);
        Assert.AreSequenceEqual([VectorB, VectorB], Packets(rig));
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(4)]
    [TestCategory(NeedsSimulatedConnector)]
    public void PacketsFromTheConnectorMayComeBackToBack(int lanes)
    {
        using var rig = new WireRig(Board, lanes);
        string[] sent =
        [
            .. Enumerable.Range(0, 48).Select(i => Convert.ToHexString(Seeded.Bytes(4 + (16 * (1 + (i * i % 8))), i))),
        ];
        PlayBurst(rig, sent.Select(packet => rig.Times(PacketOf(packet))), gap: number => number % 5 / 4);
        Assert.AreSequenceEqual(sent, Packets(rig));
    }

    [TestMethod]
    [TestCategory(NeedsSimulatedConnector)]
    public void InAFloodEveryPacketIsEitherReportedOrCountedAsLost()
    {
        const int flood = 600;
        using var rig = new WireRig(Board);
        PlayBurst(rig, Enumerable.Repeat(rig.Times(PacketOf(VectorB)), flood), gap: _ => 0);
        Assert.AreEqual(VectorB, Packets(rig).Distinct().Single());
        Assert.AreEqual(flood, Packets(rig).Count + rig.Of(MessageType.Lost).Sum(lost => lost.As<int>()));
    }

    private static void PlayBurst(WireRig rig, IEnumerable<uint[]> packets, Func<int, int> gap)
    {
        rig.Write(Register.SinkOptions, (uint)(SinkOptions.ConnectorLink | SinkOptions.Untrained));
        rig.PowerOn();
        rig.Board.Connector.Plug(new PacketBurst(rig.Link, packets, gap));
        rig.Wait(300);
    }

    private static SecondaryPacket PacketOf(string hex) => new(Convert.FromHexString(hex));

    /// <summary>The symbol times of a packet of 32 bytes, from the bytes with which each lane begins.</summary>
    private static uint[] FromLanes(string text)
    {
        string[] lanes = text.Split(' ');
        byte[][] bytes = [.. lanes.Select(lane => Convert.FromHexString(lane.PadRight(96 / lanes.Length, '0')))];
        return WireRig.Times([.. bytes[0].SelectMany((_, time) => bytes.Select(lane => lane[time]))], lanes.Length);
    }

    /// <summary>Each packet's header and payload in hex, after its faults if it has any.</summary>
    private static List<string> Packets(WireRig rig) =>
        [
            .. rig.Of(MessageType.Packet)
                .Select(heard =>
                {
                    Assert.AreEqual(heard.Body.Length - 8, heard.As<ushort>());
                    var faults = (PacketFaults)BitConverter.ToUInt16(heard.Body, 2);
                    string hex = Convert.ToHexString(heard.Body.AsSpan(4));
                    return faults == PacketFaults.None ? hex : $"{faults} {hex}";
                }),
        ];

    private WireRig OpenLink(int lanes = 4, bool enhanced = true, SinkOptions options = SinkOptions.None)
    {
        var rig = new WireRig(Board, lanes);
        rig.Write(Register.SinkOptions, (uint)options);
        rig.PowerOn();
        rig.StartLink(enhanced);
        return rig;
    }
}
