using System.IO.MemoryMappedFiles;
using Microsoft.Win32.SafeHandles;

namespace LinkSim.Vm.Qemu;

/// <summary>The guest's RAM, mapped here and in QEMU. A physical address is an offset into it.</summary>
internal sealed unsafe class GuestMemory : IDisposable
{
    public const int Mebibytes = 640;
    private const long Size = (long)Mebibytes << 20;

    private readonly MemoryMappedFile mapping;
    private readonly MemoryMappedViewAccessor view;

    public GuestMemory()
    {
        RandomAccess.SetLength(File, Size);
        mapping = MemoryMappedFile.CreateFromFile(
            File,
            mapName: null,
            Size,
            MemoryMappedFileAccess.ReadWrite,
            HandleInheritability.None,
            leaveOpen: true
        );
        view = mapping.CreateViewAccessor();
    }

    public SafeFileHandle File { get; } = Libc.MemoryFile("linksim-guest");

    public Span<byte> Slice(long address, int length) =>
        address >= 0 && address + length <= Size
            ? new Span<byte>((byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + address, length)
            : [];

    public void Dispose()
    {
        view.Dispose();
        mapping.Dispose();
        File.Dispose();
    }
}
