using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LinkSim.Protocol.Simd;

/// <summary>The AVX2 width.</summary>
internal readonly struct Bytes256(Vector256<byte> value) : IByteVector<Bytes256>
{
    private readonly Vector256<byte> value = value;

    public static int Count => Vector256<byte>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 operator &(Bytes256 left, Bytes256 right) => new(left.value & right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 operator |(Bytes256 left, Bytes256 right) => new(left.value | right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 operator ^(Bytes256 left, Bytes256 right) => new(left.value ^ right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 Create(byte value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 Create32(uint word) => new(Vector256.Create(word).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 Repeat(Vector128<byte> part) => new(Vector256.Create(part));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 Load(ref readonly byte source, nint offset) =>
        new(Vector256.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 LoadParts(ref readonly byte source, nint offset, nint stride) =>
        new(
            Vector256.Create(
                Vector128.LoadUnsafe(in source, (nuint)offset),
                Vector128.LoadUnsafe(in source, (nuint)(offset + stride))
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 LoadTwelves(ref readonly byte source, nint offset) =>
        new(
            Avx2.PermuteVar8x32(Load(in source, offset).value.AsInt32(), Vector256.Create(0, 1, 2, 2, 3, 4, 5, 5))
                .AsByte()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 LoadEachFourTimes(ref readonly byte source) =>
        new Bytes256(Vector256.Create(Unsafe.ReadUnaligned<ulong>(in source)).AsByte()).Shuffle(
            new(Vector256.CreateSequence(0u, 0x01010101u).AsByte())
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 Select(Bytes256 mask, Bytes256 whereSet, Bytes256 whereClear) =>
        new(Avx2.BlendVariable(whereClear.value, whereSet.value, mask.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref byte destination, nint offset) => value.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreParts(ref byte destination, nint offset, nint stride)
    {
        value.GetLower().StoreUnsafe(ref destination, (nuint)offset);
        value.GetUpper().StoreUnsafe(ref destination, (nuint)(offset + stride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreTwelves(ref byte destination, nint offset) =>
        Avx2.PermuteVar8x32(value.AsInt32(), Vector256.Create(0, 1, 2, 4, 5, 6, 0, 0))
            .AsByte()
            .StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 Shuffle(Bytes256 indices) => new(Avx2.Shuffle(value, indices.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 Without(Bytes256 bits) => new(Avx2.AndNot(bits.value, value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 Max(Bytes256 other) => new(Vector256.Max(value, other.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 IsGreater(Bytes256 other) =>
        new(Vector256.GreaterThan(value.AsSByte(), other.value.AsSByte()).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong TopBits() => value.ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong EqualBits(Bytes256 other) => Vector256.Equals(value, other.value).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 ShiftLeft32(int count) => new((value.AsUInt32() << count).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 ShiftRight32(int count) => new((value.AsUInt32() >>> count).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 Multiply32(Bytes256 other) => new((value.AsUInt32() * other.value.AsUInt32()).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 operator ~(Bytes256 vector) => new(~vector.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 operator +(Bytes256 left, Bytes256 right) => new(left.value + right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 Average(Bytes256 other) => new(Avx2.Average(value, other.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 PrefixXor32()
    {
        Vector256<byte> sum = value ^ Avx2.ShiftLeftLogical128BitLane(value, 4);
        sum ^= Avx2.ShiftLeftLogical128BitLane(sum, 8);
        Vector256<uint> lasts = Avx2.Shuffle(sum.AsUInt32(), 0xFF);
        return new(sum ^ Avx2.Permute2x128(lasts, lasts, 0x08).AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 Later32() => new(Avx2.AlignRight(value, Avx2.Permute2x128(value, value, 0x08), 12));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint LastWord() => value.AsUInt32().GetElement(Vector256<uint>.Count - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsZero() => value == Vector256<byte>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Trade(ref Bytes256 first, ref Bytes256 second, int places, Bytes256 bits)
    {
        Vector256<uint> change =
            ((first.value.AsUInt32() >>> places) ^ second.value.AsUInt32()) & bits.value.AsUInt32();
        second = new(second.value ^ change.AsByte());
        first = new(first.value ^ (change << places).AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 PartEarlier(Bytes256 earlier) => new(Avx2.Permute2x128(earlier.value, value, 0x21));
}
