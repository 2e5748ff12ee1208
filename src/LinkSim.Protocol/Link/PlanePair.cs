using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LinkSim.Protocol.Link;

/// <summary>Storage for symbols or code groups, with room on both sides for kernels that reach past the ends.</summary>
internal sealed class PlanePair
{
    /// <summary>The spare bytes before and after each plane.</summary>
    public const int Margin = 128;

    private const int CacheLine = 64;

    private readonly byte[] bytes;
    private readonly int first,
        second;

    public PlanePair(int capacity)
    {
        int size = (capacity + (2 * Margin) + CacheLine - 1) & -CacheLine;
        bytes = GC.AllocateArray<byte>((2 * size) + CacheLine, pinned: true);
        first = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) & (CacheLine - 1)) + Margin;
        second = first + size;
        Capacity = capacity;
    }

    public int Capacity { get; }

    public Symbols Symbols
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(bytes.AsSpan(first, Capacity), bytes.AsSpan(second, Capacity));
    }

    public CodeGroups CodeGroups => new(bytes.AsSpan(first, Capacity), bytes.AsSpan(second, Capacity));

    /// <summary>Plane 0 or 1 with both margins. It starts on a cache line.</summary>
    public Span<byte> Plane(int index) => bytes.AsSpan((index == 0 ? first : second) - Margin, Capacity + (2 * Margin));
}
