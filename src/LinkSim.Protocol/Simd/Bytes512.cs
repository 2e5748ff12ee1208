using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LinkSim.Protocol.Simd;

/// <summary>The AVX-512 width, for processors with VBMI.</summary>
internal readonly struct Bytes512(Vector512<byte> value) : IByteVector<Bytes512>
{
    // A truth table: the second operand where the third is set, and else the first.
    private const byte SecondWhereThird = 0xD8;

    private readonly Vector512<byte> value = value;

    public static int Count => Vector512<byte>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 operator &(Bytes512 left, Bytes512 right) => new(left.value & right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 operator |(Bytes512 left, Bytes512 right) => new(left.value | right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 operator ^(Bytes512 left, Bytes512 right) => new(left.value ^ right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 Create(byte value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 Create32(uint word) => new(Vector512.Create(word).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 Repeat(Vector128<byte> part) => new(Vector512.Create(part));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 Load(ref readonly byte source, nint offset) =>
        new(Vector512.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 LoadParts(ref readonly byte source, nint offset, nint stride) =>
        new(
            Vector512.Create(
                Vector256.Create(
                    Vector128.LoadUnsafe(in source, (nuint)offset),
                    Vector128.LoadUnsafe(in source, (nuint)(offset + stride))
                ),
                Vector256.Create(
                    Vector128.LoadUnsafe(in source, (nuint)(offset + (2 * stride))),
                    Vector128.LoadUnsafe(in source, (nuint)(offset + (3 * stride)))
                )
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 LoadTwelves(ref readonly byte source, nint offset) =>
        new(
            Avx512F
                .PermuteVar16x32(
                    Load(in source, offset).value.AsInt32(),
                    Vector512.Create(0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11)
                )
                .AsByte()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 LoadEachFourTimes(ref readonly byte source) =>
        new(
            Avx512Vbmi.PermuteVar64x8(
                Vector128.LoadUnsafe(in source).ToVector256Unsafe().ToVector512Unsafe(),
                Vector512.CreateSequence(0u, 0x01010101u).AsByte()
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 Select(Bytes512 mask, Bytes512 whereSet, Bytes512 whereClear) =>
        new(Vector512.ConditionalSelect(mask.value, whereSet.value, whereClear.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref byte destination, nint offset) => value.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreParts(ref byte destination, nint offset, nint stride)
    {
        new Bytes256(value.GetLower()).StoreParts(ref destination, offset, stride);
        new Bytes256(value.GetUpper()).StoreParts(ref destination, offset + (2 * stride), stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreTwelves(ref byte destination, nint offset) =>
        Avx512F
            .PermuteVar16x32(value.AsInt32(), Vector512.Create(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0))
            .AsByte()
            .StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 Shuffle(Bytes512 indices) => new(Avx512BW.Shuffle(value, indices.value));

    /// <summary>Picks bytes from anywhere in the vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 Permute(Bytes512 indices) => new(Avx512Vbmi.PermuteVar64x8(value, indices.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 Without(Bytes512 bits) => new(Vector512.AndNot(value, bits.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 Max(Bytes512 other) => new(Vector512.Max(value, other.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 IsGreater(Bytes512 other) =>
        new(Vector512.GreaterThan(value.AsSByte(), other.value.AsSByte()).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong TopBits() => value.ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong EqualBits(Bytes512 other) => Vector512.Equals(value, other.value).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 ShiftLeft32(int count) => new((value.AsUInt32() << count).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 ShiftRight32(int count) => new((value.AsUInt32() >>> count).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 Multiply32(Bytes512 other) => new((value.AsUInt32() * other.value.AsUInt32()).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 operator ~(Bytes512 vector) => new(~vector.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 operator +(Bytes512 left, Bytes512 right) => new(left.value + right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 Average(Bytes512 other) => new(Avx512BW.Average(value, other.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 PrefixXor32()
    {
        Vector512<uint> sum = value.AsUInt32();
        sum ^= Avx512F.AlignRight32(sum, Vector512<uint>.Zero, 15);
        sum ^= Avx512F.AlignRight32(sum, Vector512<uint>.Zero, 14);
        sum ^= Avx512F.AlignRight32(sum, Vector512<uint>.Zero, 12);
        return new((sum ^ Avx512F.AlignRight32(sum, Vector512<uint>.Zero, 8)).AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 Later32() => new(Avx512F.AlignRight32(value.AsUInt32(), Vector512<uint>.Zero, 15).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint LastWord() => value.AsUInt32().GetElement(Vector512<uint>.Count - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsZero() => value == Vector512<byte>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Trade(ref Bytes512 first, ref Bytes512 second, int places, Bytes512 bits)
    {
        Vector512<byte> down = first.ShiftRight32(places).value;
        first = new(Avx512F.TernaryLogic(second.ShiftLeft32(places).value, first.value, bits.value, SecondWhereThird));
        second = new(Avx512F.TernaryLogic(second.value, down, bits.value, SecondWhereThird));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 PartEarlier(Bytes512 earlier) =>
        new(Avx512F.AlignRight32(value.AsUInt32(), earlier.value.AsUInt32(), 12).AsByte());
}
