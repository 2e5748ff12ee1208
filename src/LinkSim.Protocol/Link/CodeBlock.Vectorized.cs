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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose<T>(ref byte from, nint fromStep, ref byte to, nint toStep, int batches)
        where T : struct, IByteVector<T>
    {
        for (; batches > 0; batches--)
        {
            var rows = BitMatrix<T>.Load(in from);
            rows.Transpose();
            rows.Store(ref to);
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
