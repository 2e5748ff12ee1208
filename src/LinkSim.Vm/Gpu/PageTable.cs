using LinkSim.Vm.Qemu;

namespace LinkSim.Vm.Gpu;

/// <summary>The global translation table (GGTT), which maps the GPU's addresses to pages of the guest's RAM.</summary>
internal sealed class PageTable(IMachine machine)
{
    public const int Size = 8 << 20;

    private const int PageSize = 4096;
    private const ulong Present = 1;
    private const ulong PageAddress = 0x7F_FFFF_F000;

    /// <summary>The table itself: 8 bytes to a page.</summary>
    public byte[] Entries { get; } = new byte[Size];

    /// <summary>From an address to the end of its page. It is empty if no RAM is mapped there.</summary>
    public Span<byte> RestOfPage(long address)
    {
        long at = address / PageSize * sizeof(ulong);
        ulong entry = at < Size ? BitConverter.ToUInt64(Entries, (int)at) : 0;
        int offset = (int)(address % PageSize);
        return (entry & Present) == 0 ? [] : machine.Memory((long)(entry & PageAddress) + offset, PageSize - offset);
    }

    /// <summary>Whether <see cref="Read"/> would give these bytes.</summary>
    public bool Holds(long address, ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int count = Math.Min(bytes.Length, PageSize - (int)(address % PageSize));
            Span<byte> page = RestOfPage(address);
            if (page.IsEmpty ? bytes[..count].ContainsAnyExcept((byte)0) : !page.StartsWith(bytes[..count]))
            {
                return false;
            }

            bytes = bytes[count..];
            address += count;
        }

        return true;
    }

    /// <summary>What is not mapped reads as zeros.</summary>
    public void Read(long address, Span<byte> target)
    {
        while (!target.IsEmpty)
        {
            int count = Math.Min(target.Length, PageSize - (int)(address % PageSize));
            if (RestOfPage(address) is { IsEmpty: false } page)
            {
                page[..count].CopyTo(target);
            }
            else
            {
                target[..count].Clear();
            }

            target = target[count..];
            address += count;
        }
    }
}
