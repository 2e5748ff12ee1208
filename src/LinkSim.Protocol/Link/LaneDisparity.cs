using System.Runtime.CompilerServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>
/// The running disparities of interleaved lanes, as a word. Its byte n is FFh while lane n mod lanes is positive.
/// Whether a symbol flips the disparity does not depend on the disparity, so those of a batch are a prefix XOR.
/// </summary>
internal static class LaneDisparity
{
    private const uint LowBits = 0x01010101;

    /// <summary>From a bit for each lane.</summary>
    public static uint WordOf(int positiveLanes, int lanes)
    {
        // The lanes' bits are repeated until there are four, and the second product moves bit n to byte n.
        uint four = (uint)positiveLanes * (0xF / ((1u << lanes) - 1));
        return ((four * 0x00204081) & LowBits) * 0xFF;
    }

    public static int LanesOf(uint word, int lanes) =>
        (int)((word & 1) | ((word >> 7) & 2) | ((word >> 14) & 4) | ((word >> 21) & 8)) & ((1 << lanes) - 1);

    /// <summary>The plane of the disparities before each symbol. It moves the word on to the batch's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Before<T>(T flips, ref uint word, int lanes)
        where T : struct, IByteVector<T>
    {
        // First along the bytes, which is within each of the eight vectors that the batch was made of.
        T sums = flips.PrefixXor32();
        uint totals;
        if (lanes == 4)
        {
            totals = sums.LastWord();
        }
        else
        {
            sums = AddWithinWords(sums, lanes);
            totals = lanes == 2 ? (sums.LastWord() >> 16) * 0x00010001 : (sums.LastWord() >> 24) * LowBits;
        }

        // Then along the bits, which is from each of those vectors to the next.
        uint running = totals;
        running ^= (running << 1) & 0xFEFEFEFE;
        running ^= (running << 2) & 0xFCFCFCFC;
        running ^= (running << 4) & 0xF0F0F0F0;
        T before = sums ^ flips ^ T.Create32(running ^ totals ^ word);
        word ^= ((running >> 7) & LowBits) * 0xFF;
        return before;
    }

    /// <summary>With fewer than four lanes, a word holds several symbols of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T AddWithinWords<T>(T sums, int lanes)
        where T : struct, IByteVector<T>
    {
        sums ^= sums.ShiftLeft32(16) | sums.Later32().ShiftRight32(16);
        return lanes == 2 ? sums : sums ^ (sums.ShiftLeft32(8) | sums.Later32().ShiftRight32(24));
    }
}
