using System.Buffers.Binary;
using LinkSim.Formats.Pictures;
using LinkSim.Protocol.Link;

namespace LinkSim.Lab;

/// <summary>How a pixel lies in a caller's buffer.</summary>
public enum PixelLayout
{
    /// <summary>The bytes red, green and blue.</summary>
    Rgb888,

    /// <summary>A little-endian word with red in bits 23:16, green in 15:8 and blue in 7:0.</summary>
    Xrgb8888,

    /// <summary>A little-endian word with red in bits 29:20, green in 19:10 and blue in 9:0.</summary>
    Xrgb2101010,
}

/// <summary>Pixels that a caller has supplied.</summary>
internal sealed class PixelPicture(byte[] pixels, int width, int height, int stride, PixelLayout layout)
    : Picture("pixels")
{
    private readonly int bytesPerPixel = BytesPerPixel(layout);

    public static int BytesPerPixel(PixelLayout layout) => layout == PixelLayout.Rgb888 ? 3 : 4;

    /// <summary>The length of a buffer of this shape, whose last line needs no padding.</summary>
    /// <exception cref="InputException">There is no such shape.</exception>
    public static int Length(int width, int height, int stride, PixelLayout layout)
    {
        const int Most = VideoTiming.MaxActive,
            MostStride = 16 * Most;
        if (!Enum.IsDefined(layout))
        {
            throw new InputException($"There is no pixel layout {(int)layout}.");
        }

        if (width is < 1 or > Most || height is < 1 or > Most)
        {
            throw new InputException($"A frame has 1 to {Most} pixels a side, not {width}x{height}.");
        }

        int line = width * BytesPerPixel(layout);
        return stride >= line && stride <= MostStride
            ? (stride * (height - 1)) + line
            : throw new InputException(
                $"The stride must be from the {line} bytes of a line to {MostStride}, not {stride}."
            );
    }

    internal override void Draw(Span<byte> line, Canvas canvas, long frame, int y)
    {
        int row = y - ((canvas.Height - height) / 2);
        int left = (canvas.Width - width) / 2;
        int count = Math.Min(width, canvas.Width);
        if (row < 0 || row >= height || count < canvas.Width)
        {
            line.Clear();
        }

        if (row >= 0 && row < height)
        {
            int start = (row * stride) + (Math.Max(0, -left) * bytesPerPixel);
            Span<byte> target = line[(Math.Max(0, left) * canvas.Format.BytesPerPixel)..];
            Convert(pixels.AsSpan(start, count * bytesPerPixel), target, canvas.Format);
        }
    }

    private void Convert(ReadOnlySpan<byte> source, Span<byte> target, PixelFormat format)
    {
        if (layout == PixelLayout.Rgb888 && format.Bpc == 8)
        {
            source.CopyTo(target);
            return;
        }

        int bits = layout == PixelLayout.Xrgb2101010 ? 10 : 8;
        int mask = (1 << bits) - 1;
        for (int x = 0; x < source.Length / bytesPerPixel; x++)
        {
            int word =
                layout == PixelLayout.Rgb888
                    ? (source[3 * x] << 16) | (source[(3 * x) + 1] << 8) | source[(3 * x) + 2]
                    : BinaryPrimitives.ReadInt32LittleEndian(source[(4 * x)..]);
            format.SetPixel(target, x, Sample(word >> (2 * bits)), Sample(word >> bits), Sample(word));
        }

        int Sample(int low) => bits == format.Bpc ? low & mask : PixelFormat.Rescale(low & mask, bits, format.Bpc);
    }
}
