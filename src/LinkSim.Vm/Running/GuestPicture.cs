using System.Runtime.InteropServices;
using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Vm.Gpu;

namespace LinkSim.Vm.Running;

/// <summary>The picture that the guest is to show, and what the sink should then receive.</summary>
/// <param name="picture">As the user named it.</param>
/// <param name="bpc">The panel's depth, at which it is drawn.</param>
internal sealed class GuestPicture(Picture picture, int bpc)
{
    private readonly PixelFormat format = new(bpc);
    private readonly HashSet<Band> inverted = [];

    /// <summary>The frame buffer has 10 bits to a colour, and not 8.</summary>
    public bool IsDeep => bpc > 8;

    /// <summary>As XRGB8888 or XRGB2101010, with no padding.</summary>
    public void Draw(Span<byte> target, int width, int height)
    {
        int bits = IsDeep ? 10 : 8;
        int[] widened = [.. Enumerable.Range(0, 1 << bpc).Select(sample => PixelFormat.Rescale(sample, bpc, bits))];
        Span<int> pixels = MemoryMarshal.Cast<byte, int>(target);
        var canvas = new Canvas(width, height, format);
        byte[] line = new byte[canvas.LineBytes];
        for (int y = 0; y < height; y++)
        {
            picture.Draw(line, canvas, frame: 0, y);
            for (int x = 0; x < width; x++)
            {
                int red = widened[format.Sample(line, x, 0)];
                int green = widened[format.Sample(line, x, 1)];
                int blue = widened[format.Sample(line, x, 2)];
                pixels[(y * width) + x] = (red << (2 * bits)) | (green << bits) | blue;
            }
        }
    }

    /// <summary>
    /// At the panel's depth the CRC is that of the picture itself. At another, which the driver may choose for a slow
    /// link, each sample is rescaled, with no dithering.
    /// </summary>
    public ExpectedEvent Expect(VideoMode mode, int lanes, StreamShape shape, BoardTime time)
    {
        if (
            !PixelFormat.IsDepth(mode.Bpc)
            || Math.Max(mode.Width, mode.Height) > VideoTiming.MaxActive
            || lanes < shape.Segments
        )
        {
            return new ExpectedEvent(time, picture.Name, null);
        }

        Picture shown = mode.Bpc == bpc && inverted.Count == 0 ? picture : AsDrawn(mode.Width, mode.Height);
        var canvas = new Canvas(mode.Width, mode.Height, new PixelFormat(mode.Bpc));
        string name = inverted.Count == 0 ? picture.Name : $"{picture.Name} with lines in negative";
        return new ExpectedEvent(time, name, new LinkOrder(canvas, lanes, shape).CrcOf(shown));
    }

    /// <summary>Turns lines of what <see cref="Draw"/> has drawn into their negative, or back again.</summary>
    public void Invert(Span<byte> drawn, int width, Band band)
    {
        Negate(drawn, width, band);
        inverted.SymmetricExceptWith([band]);
    }

    private void Negate(Span<byte> drawn, int width, Band band)
    {
        int colours = (1 << (IsDeep ? 30 : 24)) - 1;
        foreach (ref int pixel in MemoryMarshal.Cast<byte, int>(drawn).Slice(band.Top * width, band.Lines * width))
        {
            pixel ^= colours;
        }
    }

    private PixelPicture AsDrawn(int width, int height)
    {
        int stride = width * PlaneState.BytesPerPixel;
        byte[] pixels = new byte[stride * height];
        Draw(pixels, width, height);
        foreach (Band band in inverted)
        {
            Negate(pixels, width, band);
        }

        return new PixelPicture(pixels, width, height, stride, IsDeep ? PixelLayout.Xrgb2101010 : PixelLayout.Xrgb8888);
    }
}
