using System.Runtime.Intrinsics;

namespace LinkSim.Protocol.Simd;

/// <summary>
/// A vector of bytes made of 128-bit parts. Kernels are written once against this and compiled for each width.
/// A mask has FFh or 00h in every byte.
/// </summary>
internal interface IByteVector<TSelf>
    where TSelf : struct, IByteVector<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator &(TSelf left, TSelf right);

    static abstract TSelf operator |(TSelf left, TSelf right);

    static abstract TSelf operator ^(TSelf left, TSelf right);

    static abstract TSelf Create(byte value);

    static abstract TSelf Create32(uint word);

    /// <summary>Repeats <paramref name="part"/> in every 128-bit part.</summary>
    static abstract TSelf Repeat(Vector128<byte> part);

    static abstract TSelf Load(ref readonly byte source, nint offset);

    /// <summary>Loads part n from <paramref name="offset"/> + n x <paramref name="stride"/>.</summary>
    static abstract TSelf LoadParts(ref readonly byte source, nint offset, nint stride);

    /// <summary>Loads a whole vector, and spreads its first three quarters over the parts, 12 bytes to each.</summary>
    static abstract TSelf LoadTwelves(ref readonly byte source, nint offset);

    /// <summary>Loads up to 16 bytes, and fills the vector with as many as it takes, each four times.</summary>
    static abstract TSelf LoadEachFourTimes(ref readonly byte source);

    static abstract TSelf Select(TSelf mask, TSelf whereSet, TSelf whereClear);

    void Store(ref byte destination, nint offset);

    /// <summary>Stores part n at <paramref name="offset"/> + n x <paramref name="stride"/>, lowest first.</summary>
    void StoreParts(ref byte destination, nint offset, nint stride);

    /// <summary>Stores a whole vector that starts with the first 12 bytes of each part.</summary>
    void StoreTwelves(ref byte destination, nint offset);

    /// <summary>Picks bytes within each part. Indices are 0 to 15, or 80h for a zero.</summary>
    TSelf Shuffle(TSelf indices);

    TSelf Without(TSelf bits);

    TSelf Max(TSelf other);

    /// <summary>Compares as signed bytes.</summary>
    TSelf IsGreater(TSelf other);

    /// <summary>The top bit of each byte.</summary>
    ulong TopBits();

    /// <summary>Bit n is set where byte n of the two is the same.</summary>
    ulong EqualBits(TSelf other);

    TSelf ShiftLeft32(int count);

    TSelf ShiftRight32(int count);

    TSelf Multiply32(TSelf other);

    static abstract TSelf operator ~(TSelf value);

    static abstract TSelf operator +(TSelf left, TSelf right);

    /// <summary>The mean of each two bytes, rounded up.</summary>
    TSelf Average(TSelf other);

    /// <summary>Each 32-bit word, XORed with all the words before it.</summary>
    TSelf PrefixXor32();

    /// <summary>Moves each 32-bit word to the place of the next, with a zero in the first.</summary>
    TSelf Later32();

    uint LastWord();

    bool IsZero();

    /// <summary>
    /// Trades the <paramref name="bits"/> of the second for those of the first that lie so many places higher.
    /// </summary>
    static abstract void Trade(ref TSelf first, ref TSelf second, int places, TSelf bits);

    /// <summary>The vector that begins 16 bytes sooner, with the end of <paramref name="earlier"/>.</summary>
    TSelf PartEarlier(TSelf earlier);
}
