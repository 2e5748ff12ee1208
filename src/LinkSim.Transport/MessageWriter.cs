using System.IO.Pipelines;
using System.Runtime.InteropServices;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Transport.Threading;

namespace LinkSim.Transport;

/// <summary>
/// Writes numbered messages to a pipe, for one thread at a time. Nothing is sent until it is flushed.
/// </summary>
internal sealed class MessageWriter(PipeWriter pipe)
{
    private readonly BlockingWait wait = new();
    private Memory<byte> message;
    private byte sequence;

    public long UnflushedBytes { get; private set; }

    public void RestartSequence() => sequence = 0;

    /// <summary>Room for a payload of whole words, in the pipe's own buffer. <see cref="End"/> completes it.</summary>
    public Span<byte> Begin(int payloadBytes)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(payloadBytes, WireFormat.MaxPayloadBytes);
        ArgumentOutOfRangeException.ThrowIfNotEqual(payloadBytes & 3, 0);
        int length = WireFormat.HeaderBytes + payloadBytes + WireFormat.TrailerBytes;
        message = pipe.GetMemory(length)[..length];
        return message.Span.Slice(WireFormat.HeaderBytes, payloadBytes);
    }

    public void End(MessageType type)
    {
        WireFormat.Seal(message.Span, type, sequence++);
        pipe.Advance(message.Length);
        UnflushedBytes += message.Length;
    }

    public void Write(MessageType type, params ReadOnlySpan<uint> words)
    {
        MemoryMarshal.AsBytes(words).CopyTo(Begin(4 * words.Length));
        End(type);
    }

    /// <summary>Writes a message as a board does: the time, then the body.</summary>
    public void WriteTimed(MessageType type, BoardTime time, ReadOnlySpan<byte> body)
    {
        Span<byte> payload = Begin(sizeof(long) + body.Length);
        MemoryMarshal.Write(payload, time.Nanoseconds);
        body.CopyTo(payload[sizeof(long)..]);
        End(type);
    }

    /// <summary>Writes enough zero words to complete any message that the other end is still waiting for.</summary>
    public void WriteFiller()
    {
        pipe.GetSpan(WireFormat.MaxMessageBytes)[..WireFormat.MaxMessageBytes].Clear();
        pipe.Advance(WireFormat.MaxMessageBytes);
        UnflushedBytes += WireFormat.MaxMessageBytes;
    }

    /// <summary>Returns false if the other end has gone.</summary>
    public bool Flush()
    {
        UnflushedBytes = 0;
        return !wait.For(pipe.FlushAsync()).IsCompleted;
    }
}
