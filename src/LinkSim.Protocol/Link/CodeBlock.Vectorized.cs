using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

internal sealed partial class CodeBlock
{
    private static void Put<T>(ReadOnlySpan<byte> values, Span<byte> planes, int? plane)
        where T : struct, IByteVector<T>
    {
        ref byte from = ref MemoryMarshal.GetReference(values);
        ref byte to = ref MemoryMarshal.GetReference(planes);
        int batches = values.Length / (8 * T.Count);
        if (plane is { } one)
        {
            Gather<T>(ref from, ref Unsafe.Add(ref to, one * T.Count), batches);
        }
        else
        {
            Transpose<T>(ref from, 8 * T.Count, ref to, Planes * T.Count, batches);
        }
    }

    private static void Get<T>(Span<byte> planes, Span<byte> values, int? plane)
        where T : struct, IByteVector<T>
    {
        ref byte from = ref MemoryMarshal.GetReference(planes);
        ref byte to = ref MemoryMarshal.GetReference(values);
        int batches = values.Length / (8 * T.Count);
        if (plane is { } one)
        {
            Spread<T>(ref Unsafe.Add(ref from, one * T.Count), ref to, batches);
        }
        else
        {
            Transpose<T>(ref from, Planes * T.Count, ref to, 8 * T.Count, batches);
        }
    }

    /// <summary>Bit n of vector k becomes bit k of vector n, in every byte. That is its own inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose<T>(ref byte from, nint fromStep, ref byte to, nint toStep, int batches)
        where T : struct, IByteVector<T>
    {
        T nibbles = T.Create(0x0F);
        T pairs = T.Create(0x33);
        T bits = T.Create(0x55);
        for (; batches > 0; batches--)
        {
            T v0 = T.Load(in from, 0);
            T v1 = T.Load(in from, T.Count);
            T v2 = T.Load(in from, 2 * T.Count);
            T v3 = T.Load(in from, 3 * T.Count);
            T v4 = T.Load(in from, 4 * T.Count);
            T v5 = T.Load(in from, 5 * T.Count);
            T v6 = T.Load(in from, 6 * T.Count);
            T v7 = T.Load(in from, 7 * T.Count);
            T.Trade(ref v0, ref v4, 4, nibbles);
            T.Trade(ref v1, ref v5, 4, nibbles);
            T.Trade(ref v2, ref v6, 4, nibbles);
            T.Trade(ref v3, ref v7, 4, nibbles);
            T.Trade(ref v0, ref v2, 2, pairs);
            T.Trade(ref v1, ref v3, 2, pairs);
            T.Trade(ref v4, ref v6, 2, pairs);
            T.Trade(ref v5, ref v7, 2, pairs);
            T.Trade(ref v0, ref v1, 1, bits);
            T.Trade(ref v2, ref v3, 1, bits);
            T.Trade(ref v4, ref v5, 1, bits);
            T.Trade(ref v6, ref v7, 1, bits);
            v0.Store(ref to, 0);
            v1.Store(ref to, T.Count);
            v2.Store(ref to, 2 * T.Count);
            v3.Store(ref to, 3 * T.Count);
            v4.Store(ref to, 4 * T.Count);
            v5.Store(ref to, 5 * T.Count);
            v6.Store(ref to, 6 * T.Count);
            v7.Store(ref to, 7 * T.Count);
            from = ref Unsafe.Add(ref from, fromStep);
            to = ref Unsafe.Add(ref to, toStep);
        }
    }

    /// <summary>The mean with FFh or 00h shifts a one or a zero in from the top.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather<T>(ref byte flags, ref byte plane, int batches)
        where T : struct, IByteVector<T>
    {
        for (; batches > 0; batches--)
        {
            T.Create(0)
                .Average(T.Load(in flags, 0))
                .Average(T.Load(in flags, T.Count))
                .Average(T.Load(in flags, 2 * T.Count))
                .Average(T.Load(in flags, 3 * T.Count))
                .Average(T.Load(in flags, 4 * T.Count))
                .Average(T.Load(in flags, 5 * T.Count))
                .Average(T.Load(in flags, 6 * T.Count))
                .Average(T.Load(in flags, 7 * T.Count))
                .Store(ref plane, 0);
            flags = ref Unsafe.Add(ref flags, 8 * T.Count);
            plane = ref Unsafe.Add(ref plane, Planes * T.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread<T>(ref byte plane, ref byte flags, int batches)
        where T : struct, IByteVector<T>
    {
        for (; batches > 0; batches--)
        {
            T bits = T.Load(in plane, 0);
            TakeTop(ref bits).Store(ref flags, 7 * T.Count);
            TakeTop(ref bits).Store(ref flags, 6 * T.Count);
            TakeTop(ref bits).Store(ref flags, 5 * T.Count);
            TakeTop(ref bits).Store(ref flags, 4 * T.Count);
            TakeTop(ref bits).Store(ref flags, 3 * T.Count);
            TakeTop(ref bits).Store(ref flags, 2 * T.Count);
            TakeTop(ref bits).Store(ref flags, T.Count);
            TakeTop(ref bits).Store(ref flags, 0);
            plane = ref Unsafe.Add(ref plane, Planes * T.Count);
            flags = ref Unsafe.Add(ref flags, 8 * T.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T TakeTop<T>(ref T bits)
        where T : struct, IByteVector<T>
    {
        T top = T.Create(0).IsGreater(bits);
        bits += bits;
        return top;
    }
}
