using System.Buffers.Binary;

namespace LinkSim.Protocol.Packets;

/// <summary>HB1 of the packets that LinkSim knows.</summary>
internal enum PacketType : byte
{
    Vsc = 0x07,
    PictureParameters = 0x10,
    AdaptiveSync = 0x22,
    HdrMetadata = 0x87,
}

/// <summary>A secondary data packet, without its parity: four bytes of header, and a payload in blocks of 16.</summary>
internal sealed class SecondaryPacket
{
    public const int HeaderBytes = 4;
    public const int BlockBytes = 16;
    public const int MaxPayloadBytes = 128;

    /// <summary>The payload of every type but the PPS.</summary>
    public const int UsualPayloadBytes = 32;

    private readonly byte[] bytes;

    /// <param name="content">The header and the payload, which is padded with zeros to whole blocks.</param>
    /// <exception cref="InputException">It has no payload, or too long a one.</exception>
    public SecondaryPacket(ReadOnlySpan<byte> content)
    {
        int payload = content.Length - HeaderBytes;
        if (!HasPacketLength(content))
        {
            throw new InputException(
                $"A packet is {HeaderBytes} bytes of header and 1 to {MaxPayloadBytes} of payload, "
                    + $"not {content.Length} bytes in all."
            );
        }

        bytes = new byte[HeaderBytes + ((payload + BlockBytes - 1) & -BlockBytes)];
        content.CopyTo(bytes);
    }

    /// <summary>The header and the payload.</summary>
    public ReadOnlySpan<byte> Bytes => bytes;

    public ReadOnlySpan<byte> Header => Bytes[..HeaderBytes];

    public ReadOnlySpan<byte> Payload => Bytes[HeaderBytes..];

    public PacketType Type => (PacketType)bytes[1];

    /// <summary>Null unless that is the length of a packet.</summary>
    public static SecondaryPacket? TryFrom(ReadOnlySpan<byte> content) =>
        HasPacketLength(content) ? new(content) : null;

    public bool SameAs(SecondaryPacket? other) => other is not null && Bytes.SequenceEqual(other.Bytes);

    /// <summary>One that carries a PPS.</summary>
    public static SecondaryPacket OfPictureParameters(ReadOnlySpan<byte> parameters) =>
        new([0, (byte)PacketType.PictureParameters, MaxPayloadBytes - 1, 0, .. parameters]);

    /// <summary>The little-endian word at an offset in the payload, which is taken to go on with zeros.</summary>
    public ushort Word(int offset) =>
        offset + 1 < Payload.Length ? BinaryPrimitives.ReadUInt16LittleEndian(Payload[offset..]) : (ushort)0;

    private static bool HasPacketLength(ReadOnlySpan<byte> content) =>
        content.Length - HeaderBytes is >= 1 and <= MaxPayloadBytes;
}
