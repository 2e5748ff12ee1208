using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;
using LinkSim.Transport;

namespace LinkSim.Emulator.Parts;

/// <summary>The board's memory. Pages are made when first touched, and addresses wrap.</summary>
internal sealed class LineStore(BoardFaults faults = default)
{
    public const uint Size = 1 << 30;

    private const int PageBits = 20,
        PageSize = 1 << PageBits;

    private readonly byte[]?[] pages = new byte[Size >> PageBits][];

    private bool IsFaulty { get; } = (faults.AddressLow | faults.DataLow | faults.DataHigh) != 0;

    public void Write(uint address, ReadOnlySpan<byte> data)
    {
        if (IsFaulty)
        {
            WriteBadly(address, data);
            return;
        }

        while (!data.IsEmpty)
        {
            Span<byte> room = From(address);
            int length = Math.Min(room.Length, data.Length);
            Streaming.Copy(data[..length], room);
            data = data[length..];
            address += (uint)length;
        }

        Streaming.Finish();
    }

    /// <summary>
    /// As many bytes as <paramref name="scratch"/> holds. They are copied there only if they lie in two pages.
    /// </summary>
    public ReadOnlySpan<byte> Read(uint address, Span<byte> scratch)
    {
        if (IsFaulty)
        {
            return ReadBadly(address, scratch);
        }

        Span<byte> first = From(address);
        if (first.Length >= scratch.Length)
        {
            return first[..scratch.Length];
        }

        first.CopyTo(scratch);
        From(address + (uint)first.Length)[..(scratch.Length - first.Length)].CopyTo(scratch[first.Length..]);
        return scratch;
    }

    /// <summary>Up to so many bytes, as far as they lie in one page that has been written.</summary>
    public ReadOnlySpan<byte> Peek(uint address, int length)
    {
        int offset = (int)(address % PageSize);
        return pages[(address % Size) >> PageBits] is { } page
            ? page.AsSpan(offset, Math.Min(length, PageSize - offset))
            : [];
    }

    private void WriteBadly(uint address, ReadOnlySpan<byte> data)
    {
        foreach (uint word in MemoryMarshal.Cast<byte, uint>(data))
        {
            MemoryMarshal.Write(From(address & ~faults.AddressLow), (word & ~faults.DataLow) | faults.DataHigh);
            address += sizeof(uint);
        }
    }

    private Span<byte> ReadBadly(uint address, Span<byte> scratch)
    {
        for (int i = 0; i < scratch.Length; i++)
        {
            scratch[i] = From((address + (uint)i) & ~faults.AddressLow)[0];
        }

        return scratch;
    }

    private Span<byte> From(uint address)
    {
        ref byte[]? slot = ref pages[(address % Size) >> PageBits];
        byte[] page = Volatile.Read(ref slot)
            ?? LazyInitializer.EnsureInitialized(ref slot, static () => new byte[PageSize]);
        return page.AsSpan((int)(address % PageSize));
    }
}
