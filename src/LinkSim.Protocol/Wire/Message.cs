using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LinkSim.Protocol.Wire;

/// <summary>An intact message. Its payload is good until the next one is read.</summary>
internal readonly ref struct Message(ReadOnlySpan<byte> whole)
{
    public MessageType Type { get; } = (MessageType)whole[2];

    public byte Sequence { get; } = whole[3];

    public ReadOnlySpan<byte> Payload { get; } = whole[WireFormat.HeaderBytes..^WireFormat.TrailerBytes];

    /// <summary>The time that begins every message from a board.</summary>
    public BoardTime Time => new(Read<long>(0));

    /// <summary>What follows the time. A later version may send more than this one knows.</summary>
    public T Body<T>()
        where T : struct => Read<T>(sizeof(long));

    private T Read<T>(int offset)
        where T : struct =>
        Payload.Length >= offset + Unsafe.SizeOf<T>()
            ? MemoryMarshal.Read<T>(Payload[offset..])
            : throw new BoardException($"The board sent a {Type} message of only {Payload.Length} bytes.");
}
