using System.Text;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace LinkSim.Vm.Guests;

/// <summary>A bzImage, by the x86 boot protocol.</summary>
internal sealed class KernelImage
{
    private const int MaxMebibytes = 256;
    private const int SectorSize = 512;
    private const int SetupSectors = 0x1F1;
    private const int Signature = 0x202;
    private const int VersionPointer = 0x20E;
    private const int LoadFlags = 0x236;
    private const int PayloadOffset = 0x248;
    private const int PayloadLength = 0x24C;
    private const int HeaderEnd = 0x250;
    private const int Is64Bit = 1;

    private readonly byte[] bytes;
    private readonly ReadOnlyMemory<byte> payload;

    /// <param name="path">The file.</param>
    /// <param name="name">What to call it, if not by the file's name.</param>
    /// <exception cref="InputException">It is not a whole kernel for x86-64.</exception>
    public KernelImage(string path, string? name = null)
    {
        string subject = Words.Quote(name ?? Path.GetFileName(path));
        bytes = [.. InputFile.ReadBytes(path, "kernel", MaxMebibytes)];
        if (
            bytes.Length < HeaderEnd
            || !bytes.AsSpan(Signature).StartsWith("HdrS"u8)
            || (bytes[LoadFlags] & Is64Bit) == 0
        )
        {
            throw new InputException($"{subject} is not a Linux kernel for x86-64.");
        }

        long start = ((bytes[SetupSectors] + 1L) * SectorSize) + ReadUInt32LittleEndian(bytes.AsSpan(PayloadOffset));
        long length = ReadUInt32LittleEndian(bytes.AsSpan(PayloadLength));
        if (start + length > bytes.Length)
        {
            throw new InputException($"The kernel {subject} is cut short.");
        }

        payload = bytes.AsMemory((int)start, (int)length);

        int at = Math.Min(ReadUInt16LittleEndian(bytes.AsSpan(VersionPointer)) + SectorSize, bytes.Length);
        Version = Words.Printable(Encoding.ASCII.GetString([.. bytes.Skip(at).TakeWhile(each => each > ' ')]));
    }

    public string Version { get; }

    // The type and the name of the ELF note by which QEMU can start an unpacked kernel (PVH).
    private static ReadOnlySpan<byte> EntryNote => "\u0012\0\0\0Xen\0"u8;

    /// <summary>
    /// The kernel unpacked, if QEMU can start it so, which saves about 6 s of each boot; or else as it is.
    /// </summary>
    /// <param name="workshop">For unpacking.</param>
    /// <param name="onSlow">Told if a missing tool is all that stands in the way.</param>
    public byte[] QuickestToBoot(Workshop workshop, Action<string>? onSlow = null)
    {
        ReadOnlySpan<byte> packed = payload.Span;
        if (packed.Length <= sizeof(uint) || Workshop.PackerOf(packed) is not var (tool, package))
        {
            return bytes;
        }

        if (Workshop.Find(tool) is null)
        {
            onSlow?.Invoke($"The kernel stays packed, and boots more slowly; to unpack it, install {package}.");
            return bytes;
        }

        // The unpacked length follows the payload, except with gzip, where it is part of it.
        byte[]? unpacked = workshop.Unpack(tool == "gzip" ? packed : packed[..^sizeof(uint)]);
        return unpacked?.AsSpan().IndexOf(EntryNote) >= 0 ? unpacked : bytes;
    }
}
