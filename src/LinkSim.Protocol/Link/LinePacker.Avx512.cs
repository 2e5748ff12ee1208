using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

// With a permutation of the whole vector, sixteen pixels are packed in one step.
internal sealed partial class LinePacker
{
    private (Bytes512 Gather, Bytes512 Scatter)? orders;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Permute6(ReadOnlySpan<byte> line, Span<byte> packed)
    {
        ref byte from = ref MemoryMarshal.GetReference(line);
        ref byte to = ref MemoryMarshal.GetReference(packed);
        var (gather, scatter) = orders ??= SixBitOrders();
        nint i = 0;
        for (nint at = 0; at <= packed.Length - Bytes512.Count && i <= line.Length - Bytes512.Count; i += 48, at += 36)
        {
            Prefetch.Ahead(in from, i);
            Prefetch.Ahead(in to, at);
            Squeeze(Bytes512.Load(in from, i).Permute(gather)).Permute(scatter).Store(ref to, at);
        }

        return (int)(i / 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Permute10(ReadOnlySpan<byte> line, Span<byte> packed)
    {
        ref byte from = ref MemoryMarshal.GetReference(line);
        ref byte to = ref MemoryMarshal.GetReference(packed);
        ref byte factors = ref MemoryMarshal.GetArrayDataReference(tables ??= PackingFactors());
        Bytes512 scatter = (orders ??= TenBitOrders()).Scatter;
        nint next = 4 * lanes;
        nint i = 0;
        for (nint at = 0, last = line.Length - Bytes512.Count - 16; i <= last; i += 64, at += 60)
        {
            Prefetch.Ahead(in from, i);
            Prefetch.Ahead(in to, at);
            Words10<Bytes512>(in Unsafe.Add(ref from, i), in factors, 0, next).Permute(scatter).Store(ref to, at);
        }

        return (int)(i / 4);
    }

    private static Bytes512 Order(Func<int, int> byteAt) =>
        new(Vector512.Create([.. Enumerable.Range(0, Bytes512.Count).Select(place => (byte)byteAt(place))]));

    private (Bytes512, Bytes512) SixBitOrders() =>
        (
            Order(index => SampleAt((index & -16) + PlaceOfByte(index % 16, lanes, 4), lanes)),
            Order(place => (place / 12 * 16) + ByteOfWord(place % 12, lanes, 3))
        );

    private (Bytes512, Bytes512) TenBitOrders()
    {
        int Scatter(int place)
        {
            int padded = place + (place / (15 * lanes) * lanes);
            return (padded & -16) + ByteOfWord(padded % 16, lanes, 4);
        }

        return (default, Order(Scatter));
    }
}
