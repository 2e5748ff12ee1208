using System.Buffers;

namespace LinkSim.Protocol.Wire;

/// <summary>Finds intact messages in a byte stream, wherever it is split and whatever lies between them.</summary>
internal static class MessageParser
{
    /// <summary>
    /// Takes the next intact message off <paramref name="buffer"/>, or as much as can be no part of one. After a bad
    /// checksum it looks again inside that message, so the one that follows a cut-off message is not lost.
    /// </summary>
    /// <param name="buffer">What has arrived.</param>
    /// <param name="scratch">Room for a message that lies in several segments.</param>
    /// <param name="message">The message.</param>
    /// <param name="damaged">Set if anything but zero filler was skipped.</param>
    public static bool TryRead(
        ref ReadOnlySequence<byte> buffer,
        Span<byte> scratch,
        out Message message,
        ref bool damaged
    )
    {
        while (buffer.Length >= WireFormat.HeaderBytes)
        {
            ReadOnlySpan<byte> header = Front(buffer, WireFormat.HeaderBytes, scratch);
            int length = WireFormat.MessageLength(header);
            if (length > buffer.Length)
            {
                break;
            }

            int skip = 1;
            if (length > 0)
            {
                ReadOnlySpan<byte> whole = Front(buffer, length, scratch);
                if (WireFormat.IsIntact(whole))
                {
                    message = new Message(whole);
                    buffer = buffer.Slice(length);
                    return true;
                }

                damaged = true;
            }
            else
            {
                ReadOnlySpan<byte> first = buffer.FirstSpan.IsEmpty ? header : buffer.FirstSpan;
                int next = first[1..].IndexOf(unchecked((byte)WireFormat.Sync));
                skip = next < 0 ? first.Length : next + 1;
                damaged |= first[..skip].ContainsAnyExcept((byte)0);
            }

            buffer = buffer.Slice(skip);
        }

        message = default;
        return false;
    }

    private static ReadOnlySpan<byte> Front(in ReadOnlySequence<byte> buffer, int length, Span<byte> scratch)
    {
        ReadOnlySpan<byte> first = buffer.FirstSpan;
        if (first.Length >= length)
        {
            return first[..length];
        }

        buffer.Slice(0, length).CopyTo(scratch);
        return scratch[..length];
    }
}
