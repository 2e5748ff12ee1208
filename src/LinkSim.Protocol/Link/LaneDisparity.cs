using System.Runtime.CompilerServices;

namespace LinkSim.Protocol.Link;

/// <summary>
/// The running disparities of interleaved lanes, one bit for each byte of a vector. Whether a symbol flips the
/// disparity does not depend on the disparity, so a whole vector's disparities are a prefix XOR of its flips.
/// </summary>
internal static class LaneDisparity
{
    /// <summary>
    /// The disparity after each of <paramref name="count"/> symbols. Bit n of <paramref name="positiveLanes"/> is lane
    /// n's before them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong After(ulong flips, ulong positiveLanes, int count, int lanes)
    {
        ulong sum = flips ^ positiveLanes;
        if (lanes < 4)
        {
            sum ^= sum << 2;
            sum ^= lanes < 2 ? sum << 1 : 0;
        }

        sum ^= sum << 4;
        sum ^= sum << 8;
        sum ^= count > 16 ? sum << 16 : 0;
        sum ^= count > 32 ? sum << 32 : 0;
        return sum;
    }

    /// <summary>The lanes' disparities at the end of those symbols.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Last(ulong after, int count, int lanes) => (after << (64 - count)) >> -lanes;
}
