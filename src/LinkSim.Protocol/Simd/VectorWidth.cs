using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LinkSim.Protocol.Simd;

/// <summary>Which twin of a kernel runs. Every width gives the same bytes.</summary>
internal enum VectorWidth
{
    Scalar,
    Bits128,
    Bits256,
    Bits512,
}

internal static class Vectors
{
    /// <summary>The widest that this processor accelerates.</summary>
    public static VectorWidth Best =>
        Avx512Vbmi.IsSupported && Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Avx2.IsSupported ? VectorWidth.Bits256
        : Vector128.IsHardwareAccelerated ? VectorWidth.Bits128
        : VectorWidth.Scalar;

    /// <summary>The scalar twins lay their data out as for 128 bits.</summary>
    public static int BytesIn(VectorWidth width) =>
        width switch
        {
            VectorWidth.Bits512 => Vector512<byte>.Count,
            VectorWidth.Bits256 => Vector256<byte>.Count,
            _ => Vector128<byte>.Count,
        };

    /// <summary>Builds a 128-bit constant from a rule for each byte.</summary>
    public static Vector128<byte> Part(Func<int, int> byteAt)
    {
        Span<byte> bytes = stackalloc byte[16];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)byteAt(i);
        }

        return Vector128.Create<byte>(bytes);
    }
}
