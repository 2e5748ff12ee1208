using System.Buffers.Binary;

namespace LinkSim.Protocol.Wire;

/// <summary>The envelope of a message, and the protocol's sizes.</summary>
/// <remarks>
/// <code>
///          31        24 23        16 15                    0
/// word 0  |  sequence  |    type    |         534Ch         |
/// word 1  |  ~(length ^ word 0 top) |   length, in words    |
///         |                   payload                       |
/// last    |          CRC-32 of all the words before         |
/// </code>
/// </remarks>
internal static class WireFormat
{
    public const uint Version = 1;
    public const ushort Sync = 0x534C;
    public const int HeaderBytes = 8;
    public const int TrailerBytes = 4;

    /// <summary>The most data in one StoreWrite or StoreData.</summary>
    public const int MaxDataBytes = 32768;

    public const int MaxPayloadBytes = MaxDataBytes + 8;
    public const int MaxMessageBytes = HeaderBytes + MaxPayloadBytes + TrailerBytes;

    /// <summary>Store addresses and lengths are multiples of this.</summary>
    public const int StoreAlignment = 16;

    /// <summary>The gateware's credit window: 1.1 ms of the slowest FT601 transfers reported, 230 MB/s.</summary>
    public const uint GatewareWindowBytes = 1 << 18;

    public const int DpcdEntries = 4096;
    public const int LockEntries = 2048;
    public const int MaxEdidBytes = 4096;

    public const int PacketBanks = 3;
    public const int PacketsPerFrame = 4;
    public const int PacketWords = 256;

    /// <summary>Where a packet lies in the packet table.</summary>
    public static Register PacketSlot(int bank, int packet) =>
        Register.PacketTable + (uint)(((bank * PacketsPerFrame) + packet) * PacketWords);

    public static int Align(int bytes) => (bytes + StoreAlignment - 1) & -StoreAlignment;

    public static int LockIndex(LinkRate rate, int lane, int swing, int preEmphasis) =>
        (rate.Code << 6) | (lane << 4) | (preEmphasis << 2) | swing;

    /// <summary>Where a DPCD address lies in the DPCD table, or -1 if it is not there.</summary>
    public static int DpcdIndex(int address) =>
        (address & ~0x27FF) != 0 ? -1 : (address & 0x7FF) | (address >> 13 << 11);

    /// <summary>
    /// Puts the header and the checksum around the payload that <paramref name="message"/> already holds.
    /// </summary>
    public static void Seal(Span<byte> message, MessageType type, byte sequence)
    {
        int words = (message.Length - HeaderBytes - TrailerBytes) / 4,
            top = (byte)type | (sequence << 8);
        BinaryPrimitives.WriteInt32LittleEndian(message, Sync | (top << 16));
        BinaryPrimitives.WriteInt32LittleEndian(message[4..], words | (~(words ^ top) << 16));
        BinaryPrimitives.WriteUInt32LittleEndian(message[^TrailerBytes..], WireChecksum.Of(message[..^TrailerBytes]));
    }

    /// <summary>
    /// The length of the whole message that starts with <paramref name="header"/>, or -1 if that is no header.
    /// </summary>
    public static int MessageLength(ReadOnlySpan<byte> header)
    {
        ulong bits = BinaryPrimitives.ReadUInt64LittleEndian(header);
        int words = (ushort)(bits >> 32);
        bool valid =
            (ushort)bits == Sync
            && (ushort)((bits >> 16) ^ (bits >> 32) ^ (bits >> 48)) == 0xFFFF
            && words * 4 <= MaxPayloadBytes;
        return valid ? HeaderBytes + (words * 4) + TrailerBytes : -1;
    }

    public static bool IsIntact(ReadOnlySpan<byte> message) =>
        WireChecksum.Of(message[..^TrailerBytes]) == BinaryPrimitives.ReadUInt32LittleEndian(message[^TrailerBytes..]);
}
