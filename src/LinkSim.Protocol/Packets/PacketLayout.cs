using LinkSim.Protocol.Wire;

namespace LinkSim.Protocol.Packets;

/// <summary>A packet as it lies between SS and SE, in link order.</summary>
/// <remarks>
/// Each byte of the header, and each four of the payload, make a word with their parity byte. Words are taken in pairs,
/// which trade nibbles, so that one bad symbol spoils only one nibble of each.
/// </remarks>
internal static class PacketLayout
{
    private const int HeaderWords = 4;
    private const int HeaderWordBytes = 2;
    private const int PayloadWordBytes = 5;
    private const int CodedHeaderBytes = HeaderWords * HeaderWordBytes;
    private const int CodedBlockBytes = 4 * PayloadWordBytes;

    public static byte[] Encode(SecondaryPacket packet, int lanes)
    {
        int blocks = packet.Payload.Length / SecondaryPacket.BlockBytes;
        byte[] words = new byte[CodedHeaderBytes + (blocks * CodedBlockBytes)];
        ReadOnlySpan<byte> rest = packet.Bytes;
        for (int word = 0; Start(word) < words.Length; word++)
        {
            int count = Length(word) - 1;
            rest[..count].CopyTo(words.AsSpan(Start(word)));
            words[Start(word) + count] = PacketParity.Of(rest[..count]);
            rest = rest[count..];
        }

        byte[] sent = new byte[words.Length];
        foreach (Crossing each in Crossings(words.Length, lanes))
        {
            int a = words[each.A];
            int b = words[each.B];
            sent[each.First] = lanes == 1 ? Join(b, a) : Join(b >> 4, a);
            sent[each.Second] = lanes == 1 ? Join(a >> 4, b >> 4) : Join(a >> 4, b);
        }

        return sent;
    }

    /// <summary>Null unless that is the length of a packet.</summary>
    public static SecondaryPacket? Decode(ReadOnlySpan<byte> received, int lanes, out PacketFaults faults)
    {
        faults = PacketFaults.None;
        (int blocks, int spare) = Math.DivRem(received.Length - CodedHeaderBytes, CodedBlockBytes);
        if (spare != 0 || blocks is < 1 or > SecondaryPacket.MaxPayloadBytes / SecondaryPacket.BlockBytes)
        {
            return null;
        }

        byte[] words = new byte[received.Length];
        foreach (Crossing each in Crossings(words.Length, lanes))
        {
            int first = received[each.First];
            int second = received[each.Second];
            words[each.A] = Join(second >> 4, first);
            words[each.B] = lanes == 1 ? Join(second, first >> 4) : Join(first >> 4, second);
        }

        var content = new List<byte>();
        for (int word = 0; Start(word) < words.Length; word++)
        {
            ReadOnlySpan<byte> bytes = words.AsSpan(Start(word), Length(word));
            content.AddRange(bytes[..^1]);
            if (PacketParity.Of(bytes[..^1]) != bytes[^1])
            {
                faults |= word < HeaderWords ? PacketFaults.Header : PacketFaults.Payload;
            }
        }

        return new SecondaryPacket([.. content]);
    }

    private static byte Join(int high, int low) => (byte)((high << 4) | (low & 15));

    private static int Length(int word) => word < HeaderWords ? HeaderWordBytes : PayloadWordBytes;

    private static int Start(int word) =>
        word < HeaderWords ? word * HeaderWordBytes : CodedHeaderBytes + ((word - HeaderWords) * PayloadWordBytes);

    private static IEnumerable<Crossing> Crossings(int bytes, int lanes)
    {
        for (int word = 0; Start(word) < bytes; word += 2)
        {
            int lane = word % lanes;
            for (int i = 0; i < Length(word); i++)
            {
                int first = Start(word - lane) + (i * lanes) + lane;
                int second = first + (lanes == 1 ? Length(word) : 1);
                yield return new Crossing(Start(word) + i, Start(word + 1) + i, first, second);
            }
        }
    }

    /// <summary>Where a byte of each word of a pair lies among the words, and where the two go on the link.</summary>
    private readonly record struct Crossing(int A, int B, int First, int Second);
}
