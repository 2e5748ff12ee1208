using System.Collections.Concurrent;

namespace LinkSim.Protocol.Link;

/// <summary>The scrambler's key bytes, from the LFSR x^16 + x^5 + x^4 + x^3 + 1.</summary>
internal static class KeyStream
{
    public const ushort StandardSeed = 0xFFFF;

    /// <summary>eDP's alternate scrambler seed reset (ASSR).</summary>
    public const ushort AlternateSeed = 0xFFFE;

    /// <summary>The key repeats after this many symbols.</summary>
    public const int Period = 65535;

    /// <summary>How far a table goes on past its period, so that a vector may start at any key.</summary>
    public const int Overhang = 64;

    private static readonly ConcurrentDictionary<int, byte[]> Tables = new();

    public static ushort Seed(bool alternate) => alternate ? AlternateSeed : StandardSeed;

    /// <summary>Steps the LFSR over one symbol. The first bit out is bit 0 of the key.</summary>
    public static byte Next(ref ushort state)
    {
        int key = 0,
            bits = state;
        for (int bit = 0; bit < 8; bit++)
        {
            int output = (bits >> 15) & 1;
            key |= output << bit;
            bits = (bits << 1) ^ (-output & 0x0039);
        }

        state = (ushort)bits;
        return (byte)key;
    }

    /// <summary>The keys by distance from the last SR, each repeated for every lane.</summary>
    public static byte[] Table(ushort seed, int lanes) => Tables.GetOrAdd((lanes << 16) | seed, Build);

    private static byte[] Build(int lanesAndSeed)
    {
        int lanes = lanesAndSeed >> 16;
        ushort state = (ushort)lanesAndSeed;
        var table = new byte[(Period * lanes) + Overhang];
        byte key = 0;
        for (int i = 0; i < table.Length; i++)
        {
            if ((i & (lanes - 1)) == 0)
            {
                key = Next(ref state);
            }

            table[i] = key;
        }

        return table;
    }
}
