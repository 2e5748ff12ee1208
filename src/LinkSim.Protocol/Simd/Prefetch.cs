using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace LinkSim.Protocol.Simd;

/// <summary>
/// Hints for data that will come from memory. The hardware's own prefetcher stops at every page. A hint never faults.
/// </summary>
internal static unsafe class Prefetch
{
    public const int CacheLine = 64;

    private const int Distance = 16384;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Ahead(ref readonly byte source, nint offset) => Line(in source, offset + Distance);

    /// <summary>Asks for the start of some memory, and returns the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Some(ReadOnlySpan<byte> wanted, int bytes)
    {
        if (wanted.Length < bytes)
        {
            return wanted;
        }

        for (int offset = 0; offset < bytes; offset += CacheLine)
        {
            Line(in MemoryMarshal.GetReference(wanted), offset);
        }

        return wanted[bytes..];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Line(ref readonly byte source, nint offset)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1((byte*)Unsafe.AsPointer(in source) + offset);
        }
    }
}
