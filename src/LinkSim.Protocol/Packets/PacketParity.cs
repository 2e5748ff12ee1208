namespace LinkSim.Protocol.Packets;

/// <summary>The parity byte of a packet's words: Reed-Solomon (15, 13) on nibbles, over x^4 + x + 1.</summary>
internal static class PacketParity
{
    public static byte Of(ReadOnlySpan<byte> word)
    {
        int low = 0;
        int high = 0;
        foreach (byte value in word)
        {
            Divide(value & 15, ref low, ref high);
            Divide(value >> 4, ref low, ref high);
        }

        return (byte)((high << 4) | low);
    }

    // One step of the division by x^2 + 3x + 2.
    private static void Divide(int nibble, ref int low, ref int high)
    {
        int feedback = nibble ^ low;
        int doubled = (feedback << 1) ^ (feedback >= 8 ? 0x13 : 0);
        low = high ^ doubled ^ feedback;
        high = doubled;
    }
}
