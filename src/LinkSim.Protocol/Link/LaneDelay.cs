using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>Delays each of the interleaved lanes by its own number of symbols: skew, or its removal.</summary>
internal sealed partial class LaneDelay(int lanes, VectorWidth width)
{
    public const int MaxDelay = 15;

    private const int History = 64;
    private const int Part = 16;

    private readonly byte[] history = new byte[2 * History];

    // In bytes, by position within a group of four.
    private readonly int[] distances = new int[LinkConfiguration.MaxLanes];

    private int farthest;
    private Vector128<byte> order;
    private Vector128<byte> fromLastPart;
    private Vector128<byte> fromPartBefore;

    /// <summary>Lane n lags lane 0 by 2n symbols, as a source sends them.</summary>
    public static LaneDelay SourceSkew(int lanes, VectorWidth width)
    {
        var skew = new LaneDelay(lanes, width);
        skew.SetDelays([0, 2, 4, 6]);
        return skew;
    }

    public void SetDelays(ReadOnlySpan<int> symbols)
    {
        for (int i = 0; i < distances.Length; i++)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)symbols[i % lanes], (uint)MaxDelay);
            distances[i] = symbols[i % lanes] * lanes;
        }

        int DistanceAt(int place) => distances[place % distances.Length];
        int PartsBack(int from) => (DistanceAt(from) - ((from + DistanceAt(from)) % Part) + Part - 1) / Part;
        order = Vectors.Part(place => (place - DistanceAt(place)) & (Part - 1));
        fromLastPart = Vectors.Part(from => PartsBack(from) == 1 ? 0xFF : 0);
        fromPartBefore = Vectors.Part(from => PartsBack(from) == 2 ? 0xFF : 0);
        farthest = distances.Max();
    }

    /// <summary>Delays the first <paramref name="length"/> elements of both planes, in place.</summary>
    public void Apply(PlanePair planes, int length)
    {
        TradeHistory(planes, length);
        for (int index = 0; index < 2 && farthest > 0; index++)
        {
            Span<byte> plane = planes.Plane(index);
            switch (width)
            {
                case VectorWidth.Bits512:
                    Delay512(plane, length);
                    break;
                case VectorWidth.Bits256 when farthest <= 2 * Part:
                    DelayLittle<Bytes256>(plane, length);
                    break;
                case VectorWidth.Bits128 when farthest <= 2 * Part:
                    DelayLittle<Bytes128>(plane, length);
                    break;
                case VectorWidth.Bits256:
                    Delay<Bytes256>(plane, length);
                    break;
                case VectorWidth.Bits128:
                    Delay<Bytes128>(plane, length);
                    break;
                default:
                    for (int i = length - 1; i >= 0; i--)
                    {
                        plane[PlanePair.Margin + i] = plane[PlanePair.Margin + i - distances[i & 3]];
                    }

                    break;
            }
        }
    }

    /// <summary>Puts the end of the last run into the margin before this one, and keeps the end of this one.</summary>
    private void TradeHistory(PlanePair planes, int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)length, (uint)planes.Capacity);
        for (int index = 0; index < 2; index++)
        {
            Span<byte> plane = planes.Plane(index);
            Span<byte> saved = history.AsSpan(index * History, History);
            saved.CopyTo(plane[(PlanePair.Margin - History)..]);
            plane.Slice(PlanePair.Margin + length - History, History).CopyTo(saved);
        }
    }

    // Backwards, so that nothing is overwritten before it is read. The last vector spills into the margin.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Delay<T>(Span<byte> plane, int length)
        where T : struct, IByteVector<T>
    {
        ref byte start = ref Unsafe.Add(ref MemoryMarshal.GetReference(plane), PlanePair.Margin);
        ref byte first = ref Unsafe.Subtract(ref start, distances[0]),
            second = ref Unsafe.Subtract(ref start, distances[1]);
        ref byte third = ref Unsafe.Subtract(ref start, distances[2]),
            fourth = ref Unsafe.Subtract(ref start, distances[3]);
        T even = T.Create32(0x00FF00FF),
            low = T.Create32(0x0000FFFF);
        for (nint i = (length - 1) & -T.Count; i >= 0; i -= T.Count)
        {
            T lower = T.Select(even, T.Load(in first, i), T.Load(in second, i));
            T upper = T.Select(even, T.Load(in third, i), T.Load(in fourth, i));
            T.Select(low, lower, upper).Store(ref start, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DelayLittle<T>(Span<byte> plane, int length)
        where T : struct, IByteVector<T>
    {
        ref byte start = ref Unsafe.Add(ref MemoryMarshal.GetReference(plane), PlanePair.Margin);
        var delay = new ShortDelay<T>(this);
        T earlier = T.Load(in start, -T.Count);
        T earliest = T.Load(in start, -2 * T.Count);

        // The last vector spills into the margin.
        for (nint i = 0; i < length; i += T.Count)
        {
            T current = T.Load(in start, i);
            delay.Of(current, earlier, earliest).Store(ref start, i);
            earliest = earlier;
            earlier = current;
        }
    }

    // One permutation of two vectors replaces four loads that each cross a cache line.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Delay512(Span<byte> plane, int length)
    {
        ref byte start = ref Unsafe.Add(ref MemoryMarshal.GetReference(plane), PlanePair.Margin);
        int four = distances[0] | (distances[1] << 8) | (distances[2] << 16) | (distances[3] << 24);
        Vector512<byte> indices = Vector512.CreateSequence<byte>(History, 1) - Vector512.Create(four).AsByte();
        Vector512<byte> earlier = Vector512.LoadUnsafe(in Unsafe.Subtract(ref start, History));
        for (nuint i = 0; i < (nuint)length; i += History)
        {
            Vector512<byte> current = Vector512.LoadUnsafe(in start, i);
            Avx512Vbmi.PermuteVar64x8x2(earlier, indices, current).StoreUnsafe(ref start, i);
            earlier = current;
        }
    }

    /// <summary>
    /// Delays of up to two 128-bit parts, on vectors of one or two. Each place of a part is wanted from just one of the
    /// last three parts. So those are merged first, and one shuffle puts the bytes in order.
    /// </summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct ShortDelay<T>(LaneDelay delay)
        where T : struct, IByteVector<T>
    {
        private readonly T order = T.Repeat(delay.order);
        private readonly T fromLastPart = T.Repeat(delay.fromLastPart);
        private readonly T fromPartBefore = T.Repeat(delay.fromPartBefore);

        /// <summary>From a vector and the two before it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Of(T current, T earlier, T earliest) =>
            Merge(current, current.PartEarlier(earlier), T.Count == Part ? earliest : earlier);

        /// <summary>From memory.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T At(in byte source, nint offset) =>
            Merge(T.Load(in source, offset), T.Load(in source, offset - Part), T.Load(in source, offset - (2 * Part)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T Merge(T current, T onePartBack, T twoPartsBack) =>
            T.Select(fromPartBefore, twoPartsBack, T.Select(fromLastPart, onePartBack, current)).Shuffle(order);
    }
}
