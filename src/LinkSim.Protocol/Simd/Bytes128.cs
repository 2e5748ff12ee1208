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
    public Bytes128 Without(Bytes128 bits) =>
        new(Sse2.IsSupported ? Sse2.AndNot(bits.value, value) : Vector128.AndNot(value, bits.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 Max(Bytes128 other) => new(Vector128.Max(value, other.value));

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 operator ~(Bytes128 vector) => new(~vector.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes128 operator +(Bytes128 left, Bytes128 right) => new(left.value + right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 Average(Bytes128 other) =>
        new(
            Sse2.IsSupported ? Sse2.Average(value, other.value) : (value | other.value) - ((value ^ other.value) >>> 1)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 PrefixXor32()
    {
        Vector128<uint> words = (value.AsUInt64() ^ (value.AsUInt64() << 32)).AsUInt32();
        return new((words ^ Vector128.Shuffle(words, Vector128.Create(4u, 4, 1, 1))).AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 Later32() => new(Vector128.Shuffle(value.AsUInt32(), Vector128.Create(4u, 0, 1, 2)).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint LastWord() => value.AsUInt32().GetElement(Vector128<uint>.Count - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsZero() => value == Vector128<byte>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Trade(ref Bytes128 first, ref Bytes128 second, int places, Bytes128 bits)
    {
        Vector128<uint> change =
            ((first.value.AsUInt32() >>> places) ^ second.value.AsUInt32()) & bits.value.AsUInt32();
        second = new(second.value ^ change.AsByte());
        first = new(first.value ^ (change << places).AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes128 PartEarlier(Bytes128 earlier) => earlier;
}
