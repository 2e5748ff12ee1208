using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>
/// Packs a line of pixels into link order, and back. Pixel x goes to lane x mod lanes, and each lane is one bit stream
/// of R, G, B, high bit first. Short lanes get a black pixel, and zero bits complete the last byte.
/// </summary>
internal sealed partial class LinePacker(PixelFormat format, int lanes, VectorWidth width)
{
    public PixelFormat Format => format;

    public int Lanes => lanes;

    public static int BytesPerLane(int pixels, PixelFormat format, int lanes) =>
        ((((pixels + lanes - 1) >> (lanes >> 1)) * format.BitsPerPixel) + 7) / 8;

    /// <summary>The length of a packed line, over all lanes.</summary>
    public int PackedLength(int pixels) => lanes * BytesPerLane(pixels, format, lanes);

    public void Pack(ReadOnlySpan<byte> line, Span<byte> packed)
    {
        int pixels = line.Length / format.BytesPerPixel;
        packed = packed[..PackedLength(pixels)];
        if (width == VectorWidth.Scalar)
        {
            PackScalar(line, packed);
            return;
        }

        line = line[..(pixels * format.BytesPerPixel)];
        int done = width switch
        {
            VectorWidth.Bits512 => Pack<Bytes512>(line, packed),
            VectorWidth.Bits256 => Pack<Bytes256>(line, packed),
            _ => 0,
        };
        done += Pack<Bytes128>(line[(done * format.BytesPerPixel)..], packed[PackedLength(done)..]);
        PackEnd(line[(done * format.BytesPerPixel)..], packed[PackedLength(done)..]);
    }

    /// <summary>Fills <paramref name="line"/>. Bits that the pixel format ignores come out as zero.</summary>
    public void Unpack(ReadOnlySpan<byte> packed, Span<byte> line)
    {
        int pixels = line.Length / format.BytesPerPixel;
        packed = packed[..PackedLength(pixels)];
        int done = width switch
        {
            VectorWidth.Bits512 => Unpack<Bytes512>(packed, line),
            VectorWidth.Bits256 => Unpack<Bytes256>(packed, line),
            _ => 0,
        };
        done +=
            width == VectorWidth.Scalar
                ? 0
                : Unpack<Bytes128>(packed[PackedLength(done)..], line[(done * format.BytesPerPixel)..]);
        UnpackScalar(packed[PackedLength(done)..], line[(done * format.BytesPerPixel)..]);
    }

    private void PackScalar(ReadOnlySpan<byte> line, Span<byte> packed)
    {
        int pixels = line.Length / format.BytesPerPixel;
        for (int lane = 0; lane < lanes; lane++)
        {
            int bits = 0,
                count = 0,
                at = lane;
            for (int x = lane; at < packed.Length; x += lanes)
            {
                for (int component = 0; component < 3; component++)
                {
                    bits = (bits << format.Bpc) | (x < pixels ? format.Sample(line, x, component) : 0);
                    for (count += format.Bpc; count >= 8 && at < packed.Length; at += lanes)
                    {
                        count -= 8;
                        packed[at] = (byte)(bits >> count);
                    }
                }
            }
        }
    }

    private void UnpackScalar(ReadOnlySpan<byte> packed, Span<byte> line)
    {
        int pixels = line.Length / format.BytesPerPixel,
            bpc = format.Bpc,
            max = format.MaxSample;
        for (int lane = 0; lane < lanes; lane++)
        {
            long bits = 0;
            int count = 0,
                at = lane;
            for (int x = lane; x < pixels; x += lanes)
            {
                for (; count < format.BitsPerPixel; count += 8, at += lanes)
                {
                    bits = (bits << 8) | packed[at];
                }

                count -= format.BitsPerPixel;
                int pixel = (int)(bits >> count);
                format.SetPixel(line, x, (pixel >> (2 * bpc)) & max, (pixel >> bpc) & max, pixel & max);
            }
        }
    }
}
