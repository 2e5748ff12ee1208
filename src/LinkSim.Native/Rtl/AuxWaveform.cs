using System.Text;

namespace LinkSim.Native.Rtl;

/// <summary>
/// AUX messages in Manchester-II at 1 Mb/s, as the nanoseconds for which the pair is low, high, low and so on.
/// </summary>
internal static class AuxWaveform
{
    /// <summary>More than the longest message has.</summary>
    public const int MaxRuns = 512;

    private const int HalfBit = 500,
        Zeros = 32;

    // In half bits. The mark ends the sync, and is also the stop.
    private const string Zero = "01",
        One = "10",
        Mark = "11110000";

    public static uint[] Encode(byte[] message)
    {
        string halves = string.Concat([
            .. Enumerable.Repeat(Zero, Zeros),
            Mark,
            .. message.SelectMany(value => $"{value:b8}").Select(bit => bit == '1' ? One : Zero),
            Mark,
        ]);
        int[] edges =
        [
            0,
            .. Enumerable.Range(1, halves.Length).Where(i => i == halves.Length || halves[i] != halves[i - 1]),
        ];
        return [.. edges.Zip(edges[1..], (from, to) => (uint)((to - from) * HalfBit))];
    }

    /// <summary>Null unless the runs are a sync, whole bytes and a stop.</summary>
    public static byte[]? Decode(ReadOnlySpan<uint> runs)
    {
        var halves = new StringBuilder();
        for (int i = 0; i < runs.Length; i++)
        {
            halves.Append(i % 2 == 0 ? '0' : '1', (int)((runs[i] + (HalfBit / 2)) / HalfBit));
        }

        if (
            halves.ToString().Split(Mark) is not [_, { Length: > 0 } data, ""]
            || data.Length % 16 != 0
            || data.Chunk(2).Any(bit => bit[0] == bit[1])
        )
        {
            return null;
        }

        return
        [
            .. data.Chunk(16)
                .Select(each => (byte)each.Chunk(2).Aggregate(0, (value, bit) => (value << 1) | (bit[0] - '0'))),
        ];
    }
}
