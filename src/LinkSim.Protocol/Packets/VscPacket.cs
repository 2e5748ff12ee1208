using System.Buffers.Binary;

namespace LinkSim.Protocol.Packets;

/// <summary>DB1 of a VSC packet under self refresh.</summary>
[Flags]
internal enum VscFlags : byte
{
    None = 0,
    Active = 0x01,
    UpdatesBuffer = 0x02,
    HasCrc = 0x04,
    Selective = 0x08,
    FirstLine = 0x10,
    LastLine = 0x20,
    HasY = 0x40,
}

/// <summary>What a VSC packet says about self refresh.</summary>
/// <param name="Revision">2 for PSR1, and 3 to 5 for PSR2.</param>
/// <param name="Flags">DB1.</param>
/// <param name="Crc">Of the lines that follow.</param>
/// <param name="Width">Of a selective update, which begins at the left edge.</param>
/// <param name="Top">Its first line.</param>
/// <param name="Height">Its number of lines.</param>
internal readonly record struct VscPacket(
    int Revision,
    VscFlags Flags,
    FrameCrc Crc = default,
    int Width = 0,
    int Top = 0,
    int Height = 0
)
{
    public const int Psr1Revision = 2;
    public const int Psr2Revision = 4;
    private const int LastPsrRevision = 5;

    /// <summary>HB3, by revision.</summary>
    private static ReadOnlySpan<byte> ValidBytes => [0x00, 0x01, 0x08, 0x0C, 0x0E, 0x13];

    public bool Has(VscFlags flag) => (Flags & flag) != 0;

    /// <summary>Null unless it is a VSC packet of a revision that has self refresh.</summary>
    public static VscPacket? From(SecondaryPacket packet)
    {
        int revision = packet.Header[2] & 0x1F;
        if (packet.Type != PacketType.Vsc || revision is < Psr1Revision or > LastPsrRevision)
        {
            return null;
        }

        return new VscPacket(
            revision,
            (VscFlags)packet.Payload[1],
            new FrameCrc(packet.Word(2), packet.Word(4), packet.Word(6)),
            Width: packet.Word(10),
            Top: packet.Word(12),
            Height: packet.Word(14)
        );
    }

    public SecondaryPacket ToPacket()
    {
        byte[] payload = new byte[SecondaryPacket.UsualPayloadBytes];
        payload[1] = (byte)Flags;
        int[] words = [Crc.Red, Crc.Green, Crc.Blue, 0, Width, Top, Height];
        for (int i = 0; i < words.Length; i++)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(payload.AsSpan(2 + (2 * i)), (ushort)words[i]);
        }

        return new SecondaryPacket([0, (byte)PacketType.Vsc, (byte)Revision, ValidBytes[Revision], .. payload]);
    }
}
