using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace LinkSim.Protocol.Link;

/// <summary>
/// How a line of pixels lies in memory at a colour depth. At 6 and 8 bpc a pixel is the bytes R, G, B, and 6 bpc
/// ignores the two low bits of each. At 10 bpc it is a little-endian word with R in bits 29:20, G in 19:10 and B in
/// 9:0.
/// </summary>
internal readonly record struct PixelFormat
{
    /// <exception cref="InputException">The depth is not 6, 8 or 10.</exception>
    public PixelFormat(int bpc) =>
        Bpc = IsDepth(bpc)
            ? bpc
            : throw new InputException($"A depth of {bpc} bpc is not supported; choose 6, 8 or 10.");

    public int Bpc { get; }

    public int BitsPerPixel => 3 * Bpc;

    public int BytesPerPixel => Bpc == 10 ? 4 : 3;

    public int MaxSample => (1 << Bpc) - 1;

    public static bool IsDepth(long bpc) => bpc is 6 or 8 or 10;

    /// <summary>Changes a sample's depth: low bits are lost going down, and high bits repeated going up.</summary>
    public static int Rescale(int sample, int fromBits, int toBits)
    {
        int result = 0;
        for (int shift = toBits - fromBits; shift > -fromBits; shift -= fromBits)
        {
            result |= shift >= 0 ? sample << shift : sample >> -shift;
        }

        return result;
    }

    /// <summary>Component 0 (red) to 2 (blue) of pixel <paramref name="x"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Sample(ReadOnlySpan<byte> line, int x, int component) =>
        Bpc == 10
            ? (BinaryPrimitives.ReadInt32LittleEndian(line[(4 * x)..]) >> (20 - (10 * component))) & 0x3FF
            : line[(3 * x) + component] >> (8 - Bpc);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetPixel(Span<byte> line, int x, int red, int green, int blue)
    {
        if (Bpc == 10)
        {
            BinaryPrimitives.WriteInt32LittleEndian(line[(4 * x)..], (red << 20) | (green << 10) | blue);
            return;
        }

        line[3 * x] = (byte)(red << (8 - Bpc));
        line[(3 * x) + 1] = (byte)(green << (8 - Bpc));
        line[(3 * x) + 2] = (byte)(blue << (8 - Bpc));
    }
}
