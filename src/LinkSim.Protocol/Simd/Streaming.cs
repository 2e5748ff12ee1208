using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LinkSim.Protocol.Simd;

/// <summary>Writes to memory that will not be read again soon. An ordinary store would first fetch its line.</summary>
internal static unsafe class Streaming
{
    private const int Shortest = 1024;

    /// <summary>The two must not overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        destination = destination[..source.Length];
        if (!Sse2.IsSupported || source.Length < Shortest)
        {
            source.CopyTo(destination);
            return;
        }

        fixed (byte* from = source)
        fixed (byte* to = destination)
        {
            int head = (int)(-(nint)to & (Prefetch.CacheLine - 1));
            int tail = head + ((source.Length - head) & -Prefetch.CacheLine);
            source[..head].CopyTo(destination);
            for (nint i = head; i < tail; i += Vector<byte>.Count)
            {
                Vector.Load(from + i).StoreAlignedNonTemporal(to + i);
            }

            source[tail..].CopyTo(destination[tail..]);
        }
    }

    /// <summary>Must come before another thread is told of the copies, since their stores are not ordered.</summary>
    public static void Finish()
    {
        if (Sse.IsSupported)
        {
            Sse.StoreFence();
        }
    }
}
