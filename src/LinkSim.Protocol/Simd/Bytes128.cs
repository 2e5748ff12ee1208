using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LinkSim.Protocol.Simd;

/// <summary>The portable width: SSE on x86, NEON on Arm.</summary>
internal readonly struct Bytes128(Vector128<byte> value) : IByteVector<Bytes128>
{
    private readonly Vector128<byte> value = value;

    public static int Count => Vector128<byte>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 operator &(Bytes128 left, Bytes128 right) => new(left.value & right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 operator |(Bytes128 left, Bytes128 right) => new(left.value | right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 operator ^(Bytes128 left, Bytes128 right) => new(left.value ^ right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 Create(byte value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 Create32(uint word) => new(Vector128.Create(word).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 Repeat(Vector128<byte> part) => new(part);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 Load(ref readonly byte source, nint offset) =>
        new(Vector128.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 LoadParts(ref readonly byte source, nint offset, nint stride) => Load(in source, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 LoadTwelves(ref readonly byte source, nint offset) => Load(in source, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 LoadEachFourTimes(ref readonly byte source) =>
        Load(in source, 0).Shuffle(new(Vector128.CreateSequence(0u, 0x01010101u).AsByte()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 FromBits(ulong bits)
    {
        var byteOfBit = Vector128.Create(0UL, 0x0101010101010101).AsByte();
        var bit = Vector128.Create(0x8040201008040201).AsByte();
        var spread = new Bytes128(Vector128.Create((uint)bits).AsByte()).Shuffle(new(byteOfBit)).value;
        return new(Vector128.Equals(spread & bit, bit));
    }

    // A look-up XORs one shuffle per quarter, with the index lowered by 16 each time. Arm's shuffle gives zero outside
    // 0 to 15. That of x86 does so only below 0, so there each quarter also has to cancel the one before it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 TableQuarter(ReadOnlySpan<byte> table, int quarter)
    {
        var entries = Vector128.Create(table[(quarter * 16)..]);
        return new(
            Ssse3.IsSupported && quarter > 0 ? entries ^ Vector128.Create(table[((quarter - 1) * 16)..]) : entries
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 Lookup32(Bytes128 first, Bytes128 second, Bytes128 indices) =>
        first.Shuffle(indices) ^ second.Shuffle(new(indices.value - Vector128.Create((byte)16)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 Lookup64(
        Bytes128 first,
        Bytes128 second,
        Bytes128 third,
        Bytes128 fourth,
        Bytes128 indices
    ) => Lookup32(first, second, indices) ^ Lookup32(third, fourth, new(indices.value - Vector128.Create((byte)32)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 Select(Bytes128 mask, Bytes128 whereSet, Bytes128 whereClear) =>
        new(
            Sse41.IsSupported
                ? Sse41.BlendVariable(whereClear.value, whereSet.value, mask.value)
                : Vector128.ConditionalSelect(mask.value, whereSet.value, whereClear.value)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref byte destination, nint offset) => value.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreParts(ref byte destination, nint offset, nint stride) => Store(ref destination, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreTwelves(ref byte destination, nint offset) => Store(ref destination, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 Shuffle(Bytes128 indices) =>
        new(Ssse3.IsSupported ? Ssse3.Shuffle(value, indices.value) : Vector128.Shuffle(value, indices.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 Without(Bytes128 bits) => new(Vector128.AndNot(value, bits.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 IsEqual(Bytes128 other) => new(Vector128.Equals(value, other.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 IsGreater(Bytes128 other) =>
        new(Vector128.GreaterThan(value.AsSByte(), other.value.AsSByte()).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong TopBits() => value.ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong EqualBits(Bytes128 other) => Vector128.Equals(value, other.value).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 ShiftLeft32(int count) => new((value.AsUInt32() << count).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 ShiftRight32(int count) => new((value.AsUInt32() >>> count).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 Multiply32(Bytes128 other) => new((value.AsUInt32() * other.value.AsUInt32()).AsByte());
}
