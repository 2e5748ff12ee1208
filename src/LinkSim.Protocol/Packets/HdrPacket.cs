using System.Buffers.Binary;

namespace LinkSim.Protocol.Packets;

/// <summary>DB2 of an HDR metadata packet.</summary>
internal enum TransferFunction : byte
{
    Sdr = 0,
    Hdr = 1,
    Pq = 2,
    Hlg = 3,
}

/// <summary>Static HDR metadata, but for the mastering display's colours and its darkest level.</summary>
/// <param name="Transfer">How levels stand for light.</param>
/// <param name="MasteringNits">The mastering display's brightest.</param>
/// <param name="MaxCll">The brightest pixel, in nits.</param>
/// <param name="MaxFall">The brightest frame's mean, in nits.</param>
internal readonly record struct HdrPacket(TransferFunction Transfer, int MasteringNits, int MaxCll, int MaxFall)
{
    // Offsets in the payload. Twelve words follow DB3: eight of colours, and then these and the darkest level.
    private const int TransferAt = 2;
    private const int MasteringAt = 20;
    private const int MaxCllAt = 24;
    private const int MaxFallAt = 26;

    /// <summary>The header, and the InfoFrame's version and length.</summary>
    private static ReadOnlySpan<byte> Start => [0x00, (byte)PacketType.HdrMetadata, 0x1D, 0x4C, 0x01, 0x1A];

    public static HdrPacket? From(SecondaryPacket packet) =>
        packet.Type == PacketType.HdrMetadata
            ? new HdrPacket(
                (TransferFunction)(packet.Payload[TransferAt] & 7),
                MasteringNits: packet.Word(MasteringAt),
                MaxCll: packet.Word(MaxCllAt),
                MaxFall: packet.Word(MaxFallAt)
            )
            : null;

    public SecondaryPacket ToPacket()
    {
        byte[] bytes = new byte[SecondaryPacket.HeaderBytes + SecondaryPacket.UsualPayloadBytes];
        Start.CopyTo(bytes);
        Span<byte> payload = bytes.AsSpan(SecondaryPacket.HeaderBytes);
        payload[TransferAt] = (byte)Transfer;
        BinaryPrimitives.WriteUInt16LittleEndian(payload[MasteringAt..], (ushort)MasteringNits);
        BinaryPrimitives.WriteUInt16LittleEndian(payload[MaxCllAt..], (ushort)MaxCll);
        BinaryPrimitives.WriteUInt16LittleEndian(payload[MaxFallAt..], (ushort)MaxFall);
        return new SecondaryPacket(bytes);
    }
}
