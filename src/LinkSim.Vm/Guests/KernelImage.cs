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

    /// <exception cref="InputException">It is not a kernel for x86-64.</exception>
    public KernelImage(string path)
    {
        bytes = [.. InputFile.ReadBytes(path, "kernel", MaxMebibytes)];
        if (
            bytes.Length < HeaderEnd
            || !bytes.AsSpan(Signature).StartsWith("HdrS"u8)
            || (bytes[LoadFlags] & Is64Bit) == 0
        )
        {
            throw new InputException($"{Words.Quote(Path.GetFileName(path))} is not a Linux kernel for x86-64.");
        }

        int at = Math.Min(ReadUInt16LittleEndian(bytes.AsSpan(VersionPointer)) + SectorSize, bytes.Length);
        Version = Words.Printable(Encoding.ASCII.GetString([.. bytes.Skip(at).TakeWhile(each => each > ' ')]));
    }

    public string Version { get; }

    // The type and the name of the ELF note by which QEMU can start an unpacked kernel (PVH).
    private static ReadOnlySpan<byte> EntryNote => "\u0012\0\0\0Xen\0"u8;

    /// <summary>
    /// The kernel unpacked, if QEMU can start it so, which saves about 6 s of each boot; or else as it is.
    /// </summary>
    public byte[] QuickestToBoot(Workshop workshop)
    {
        long start = ((bytes[SetupSectors] + 1L) * SectorSize) + ReadUInt32LittleEndian(bytes.AsSpan(PayloadOffset));
        long length = ReadUInt32LittleEndian(bytes.AsSpan(PayloadLength));
        if (length <= sizeof(uint) || start + length > bytes.Length)
        {
            return bytes;
        }

        // The unpacked length follows the payload, except with gzip, where it is part of it.
        ReadOnlySpan<byte> payload = bytes.AsSpan((int)start, (int)length);
        byte[]? unpacked = workshop.Unpack(payload is [0x1F, 0x8B, ..] ? payload : payload[..^sizeof(uint)]);
        return unpacked?.AsSpan().IndexOf(EntryNote) >= 0 ? unpacked : bytes;
    }
}
