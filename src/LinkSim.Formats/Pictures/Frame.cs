using LinkSim.Protocol.Link;

namespace LinkSim.Formats.Pictures;

/// <summary>The size and depth that a picture is drawn at.</summary>
internal readonly record struct Canvas(int Width, int Height, PixelFormat Format)
{
    public int LineBytes => Width * Format.BytesPerPixel;
}

/// <summary>A whole frame in memory, black at first.</summary>
internal sealed class Frame(int width, int height, PixelFormat format)
{
    public int Width => width;

    public int Height => height;

    public PixelFormat Format => format;

    public byte[] Pixels { get; } = new byte[width * height * format.BytesPerPixel];

    public Span<byte> Line(int y) => Pixels.AsSpan(y * width * format.BytesPerPixel, width * format.BytesPerPixel);
}
