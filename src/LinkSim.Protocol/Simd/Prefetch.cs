using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LinkSim.Protocol.Simd;

/// <summary>
/// Hints for data that will come from memory. The hardware's own prefetcher stops at every page. A hint never faults.
/// </summary>
internal static unsafe class Prefetch
{
    private const int Distance = 16384;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Ahead(ref readonly byte source, nint offset) => Line(in source, offset + Distance);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Line(ref readonly byte source, nint offset)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1((byte*)Unsafe.AsPointer(in source) + offset);
        }
    }
}
