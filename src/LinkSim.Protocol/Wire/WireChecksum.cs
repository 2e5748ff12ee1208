using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LinkSim.Protocol.Wire;

/// <summary>
/// zlib's CRC-32. System.IO.Hashing multiplies 128 bits at a time, which would make the checksum the dearest step of
/// the host's path. So where 256-bit carry-less multiplication exists, a long message is first folded onto its last
/// blocks.
/// </summary>
internal static class WireChecksum
{
    private const int Block = 128;

    public static uint Of(ReadOnlySpan<byte> bytes) =>
        Pclmulqdq.V256.IsSupported && bytes.Length >= 4 * Block ? Folded(bytes) : Crc32.HashToUInt32(bytes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static uint Folded(ReadOnlySpan<byte> bytes)
    {
        // x^(1024 + 32) and x^(1024 - 32) modulo the polynomial, reflected and doubled: each moves half a part on by a
        // block.
        var factors = Vector256.Create(0x1E88EF372UL, 0x14A7FE880UL, 0x1E88EF372UL, 0x14A7FE880UL);
        ReadOnlySpan<Vector256<ulong>> data = MemoryMarshal.Cast<byte, Vector256<ulong>>(bytes);

        // The CRC's start value is folded in here, and cancelled where the library adds it again.
        var start = Vector256.CreateScalar((ulong)uint.MaxValue);
        Vector256<ulong> a = data[0] ^ start,
            b = data[1],
            c = data[2],
            d = data[3];
        for (data = data[4..]; data.Length >= 4; data = data[4..])
        {
            a = Move(a, factors) ^ data[0];
            b = Move(b, factors) ^ data[1];
            c = Move(c, factors) ^ data[2];
            d = Move(d, factors) ^ data[3];
        }

        Span<byte> rest = MemoryMarshal.AsBytes(
            (Span<Vector256<ulong>>)[a ^ start, b, c, d, default, default, default, default]
        );
        int tail = bytes.Length % Block;
        bytes[^tail..].CopyTo(rest[Block..]);
        return Crc32.HashToUInt32(rest[..(Block + tail)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Move(Vector256<ulong> value, Vector256<ulong> factors) =>
        Pclmulqdq.V256.CarrylessMultiply(value, factors, 0x00) ^ Pclmulqdq.V256.CarrylessMultiply(value, factors, 0x11);
}
