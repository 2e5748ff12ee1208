using System.Buffers.Binary;

namespace LinkSim.Protocol.Packets;

/// <summary>DB0 bits 1:0 of an Adaptive-Sync packet.</summary>
internal enum AdaptiveSyncMode : byte
{
    Varies = 0,
    Fixed = 1,
    MovesToTarget = 2,
    AtTarget = 3,
}

/// <summary>What an Adaptive-Sync packet says. Version 1 has no payload, and so reads as zeros.</summary>
internal readonly record struct AdaptiveSyncPacket(AdaptiveSyncMode Mode, int LeastVTotal, int TargetHz = 0)
{
    private const byte Version = 2;
    private const byte ValidBytes = 9;

    public static AdaptiveSyncPacket? From(SecondaryPacket packet) =>
        packet.Type == PacketType.AdaptiveSync
            ? new AdaptiveSyncPacket((AdaptiveSyncMode)(packet.Payload[0] & 3), packet.Word(1), packet.Word(3) & 0x3FF)
            : null;

    public SecondaryPacket ToPacket()
    {
        byte[] payload = new byte[SecondaryPacket.UsualPayloadBytes];
        payload[0] = (byte)Mode;
        BinaryPrimitives.WriteUInt16LittleEndian(payload.AsSpan(1), (ushort)LeastVTotal);
        BinaryPrimitives.WriteUInt16LittleEndian(payload.AsSpan(3), (ushort)(TargetHz & 0x3FF));
        return new SecondaryPacket([0, (byte)PacketType.AdaptiveSync, Version, ValidBytes, .. payload]);
    }
}
