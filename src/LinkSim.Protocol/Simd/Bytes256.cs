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
        Repeat(Vector128.LoadUnsafe(in source)).Shuffle(new(Vector256.CreateSequence(0u, 0x01010101u).AsByte()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 FromBits(ulong bits)
    {
        var byteOfBit = Vector256.Create(0UL, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303).AsByte();
        var bit = Vector256.Create(0x8040201008040201).AsByte();
        var spread = new Bytes256(Vector256.Create((uint)bits).AsByte()).Shuffle(new(byteOfBit)).value;
        return new(Vector256.Equals(spread & bit, bit));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 TableQuarter(ReadOnlySpan<byte> table, int quarter) =>
        Repeat(Unsafe.BitCast<Bytes128, Vector128<byte>>(Bytes128.TableQuarter(table, quarter)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 Lookup32(Bytes256 first, Bytes256 second, Bytes256 indices) =>
        first.Shuffle(indices) ^ second.Shuffle(new(indices.value - Vector256.Create((byte)16)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 Lookup64(
        Bytes256 first,
        Bytes256 second,
        Bytes256 third,
        Bytes256 fourth,
        Bytes256 indices
    ) => Lookup32(first, second, indices) ^ Lookup32(third, fourth, new(indices.value - Vector256.Create((byte)32)));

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
    public Bytes256 Without(Bytes256 bits) => new(Vector256.AndNot(value, bits.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 IsEqual(Bytes256 other) => new(Vector256.Equals(value, other.value));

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
}
