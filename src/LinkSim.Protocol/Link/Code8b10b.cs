using System.Numerics;

namespace LinkSim.Protocol.Link;

/// <summary>What is wrong with a received code group.</summary>
internal enum CodeError : byte
{
    None,

    /// <summary>It is a code group, but of the other running disparity.</summary>
    Disparity,

    /// <summary>It is no code group at all. It decodes as the data byte 00h.</summary>
    Illegal,
}

/// <summary>The 8b/10b code, one symbol at a time. A running disparity is true when positive.</summary>
internal static class Code8b10b
{
    public const int K28 = 28;

    // The sub-blocks at negative disparity, in the order sent: abcdei and fghj.
    private static readonly int[] SixBits = Parse(
        "100111 011101 101101 110001 110101 101001 011001 111000 "
            + "111001 100101 010101 110100 001101 101100 011100 010111 "
            + "011011 100011 010011 110010 001011 101010 011010 111010 "
            + "110011 100110 010110 110110 001110 101110 011110 101011 001111"
    );

    private static readonly int[] DataFourBits = Parse("1011 1001 0101 1100 1101 1010 0110 1110");
    private static readonly int[] ControlFourBits = Parse("1011 0110 1010 1100 1101 0101 1001 0111");

    // By code group: the byte, then the K flag, then whether it is valid at negative and at positive disparity.
    private static readonly ushort[] Decoded = Invert();

    public static bool IsControlSymbol(int value) =>
        (value & 31) == K28 || (value >> 5 == 7 && (value & 31) is 23 or 27 or 29 or 30);

    /// <summary>The 6-bit sub-block of <paramref name="x"/> at negative disparity.</summary>
    public static int Six(int x, bool control) => SixBits[control && x == K28 ? 32 : x];

    /// <summary>The 4-bit sub-block. K symbols, and data that needs the alternate form of 7, share one table.</summary>
    public static int Four(int y, bool alternate, bool disparity)
    {
        int four = (alternate ? ControlFourBits : DataFourBits)[y];
        return disparity && (alternate || y == 3 || BitOperations.PopCount((uint)four) != 2) ? four ^ 0x0F : four;
    }

    /// <summary>Whether Dx.7 needs its alternate form to avoid a run of five equal bits.</summary>
    public static bool NeedsAlternate7(int x, bool disparity) => disparity ? x is 11 or 13 or 14 : x is 17 or 18 or 20;

    public static int Encode(byte value, bool control, ref bool disparity)
    {
        int x = value & 31,
            y = value >> 5;
        int six = Six(x, control);
        bool unbalanced = BitOperations.PopCount((uint)six) != 3;
        if (disparity && (unbalanced || x == 7))
        {
            six ^= 0x3F;
        }

        disparity ^= unbalanced;
        int four = Four(y, control || (y == 7 && NeedsAlternate7(x, disparity)), disparity);
        disparity ^= BitOperations.PopCount((uint)four) != 2;
        return six | (four << 6);
    }

    /// <summary>
    /// Decodes one code group. The disparity follows what was received, so one error does not breed more.
    /// </summary>
    public static CodeError Decode(int code, ref bool disparity, out byte value, out bool control)
    {
        int entry = Decoded[code];
        value = (byte)entry;
        control = (entry & 0x100) != 0;
        var error =
            entry == 0 ? CodeError.Illegal
            : (entry & (disparity ? 0x400 : 0x200)) == 0 ? CodeError.Disparity
            : CodeError.None;
        disparity = After(After(disparity, code & 0x3F, 3), code >> 6, 2);
        return error;
    }

    // 000111 and 0011 end positive although they are balanced; 111000 and 1100 end negative.
    private static bool After(bool disparity, int block, int half)
    {
        int ones = BitOperations.PopCount((uint)block),
            lowHalf = (1 << half) - 1;
        return ones != half ? ones > half : block == lowHalf << half || (block != lowHalf && disparity);
    }

    private static int[] Parse(string blocks) => Array.ConvertAll(blocks.Split(' '), block =>
        {
            int bits = 0;
            for (int i = 0; i < block.Length; i++)
            {
                bits |= (block[i] - '0') << i;
            }

            return bits;
        });

    private static ushort[] Invert()
    {
        var table = new ushort[1024];
        for (int symbol = 0; symbol < 512; symbol++)
        {
            if (symbol < 256 || IsControlSymbol(symbol & 0xFF))
            {
                bool negative = false,
                    positive = true;
                table[Encode((byte)symbol, symbol > 255, ref negative)] |= (ushort)(symbol | 0x200);
                table[Encode((byte)symbol, symbol > 255, ref positive)] |= (ushort)(symbol | 0x400);
            }
        }

        return table;
    }
}
