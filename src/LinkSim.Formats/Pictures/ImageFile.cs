using System.Runtime.InteropServices;
using LinkSim.Formats.Files;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using StbImageSharp;

namespace LinkSim.Formats.Pictures;

/// <summary>A decoded PNG, JPEG or BMP, held at 8 bpc, or at 10 if the file is deeper than 8.</summary>
internal sealed class ImageFile : Picture
{
    public const int MaxSide = 16384,
        MaxMegapixels = 64,
        MaxMebibytes = 256;

    private const string Kind = "picture";

    private readonly Frame image;

    private ImageFile(string name, Frame image)
        : base(name) => this.image = image;

    public static ImageFile Read(string path)
    {
        ArraySegment<byte> file = InputFile.ReadBytes(path, Kind, MaxMebibytes);
        InputException Bad(string complaint) => new($"The {Kind} {Words.Quote(path)} {complaint}.");
        ImageHeader header = ImageHeader.Read(file)
            ?? throw Bad($"{(file.Count == 0 ? "is empty" : "is of an unknown kind")}; use a PNG, JPEG or BMP file");
        if (
            header.Width > MaxSide
            || header.Height > MaxSide
            || header.Width * header.Height > MaxMegapixels * 1_000_000L
        )
        {
            throw Bad(
                $"is {header.Width}x{header.Height}, "
                    + $"over the limit of {MaxSide} pixels a side and {MaxMegapixels} million in all"
            );
        }

        if (header.Fault is { } fault)
        {
            throw Bad(fault == ImageHeader.Cut ? $"{fault}: it ends after {file.Count} bytes" : fault);
        }

        return new ImageFile(
            Words.Printable(Path.GetFileName(path)),
            Decode(file, header)
                ?? throw Bad(
                    $"cannot be decoded ({StbImage.stbi__g_failure_reason ?? "no pixels"}); "
                        + "save it again as PNG, JPEG or BMP"
                )
        );
    }

    internal override void Draw(Span<byte> line, Canvas canvas, long frame, int y)
    {
        line.Clear();
        int row = y + ((image.Height - canvas.Height) / 2),
            left = (canvas.Width - image.Width) / 2;
        if (row < 0 || row >= image.Height)
        {
            return;
        }

        PixelFormat from = image.Format,
            to = canvas.Format;
        int count = Math.Min(canvas.Width, image.Width);
        ReadOnlySpan<byte> source = image
            .Line(row)
            .Slice(Math.Max(0, -left) * from.BytesPerPixel, count * from.BytesPerPixel);
        Span<byte> target = line[(Math.Max(0, left) * to.BytesPerPixel)..];
        if (from.BytesPerPixel == to.BytesPerPixel)
        {
            source.CopyTo(target);
            return;
        }

        for (int x = 0; x < count; x++)
        {
            to.SetPixel(
                target,
                x,
                PixelFormat.Rescale(from.Sample(source, x, 0), from.Bpc, to.Bpc),
                PixelFormat.Rescale(from.Sample(source, x, 1), from.Bpc, to.Bpc),
                PixelFormat.Rescale(from.Sample(source, x, 2), from.Bpc, to.Bpc)
            );
        }
    }

    // The library's managed entry points cut 16-bit samples to 8 and copy the result once more, so its core is called
    // directly.
    private static unsafe Frame? Decode(ArraySegment<byte> file, ImageHeader header)
    {
        using var stream = new MemoryStream(file.Array ?? [], file.Offset, file.Count);
        var context = new StbImage.stbi__context(stream);
        int width,
            height,
            channels;
        void* rgba = header.Deep
            ? StbImage.stbi__load_and_postprocess_16bit(context, &width, &height, &channels, 4)
            : StbImage.stbi__load_and_postprocess_8bit(context, &width, &height, &channels, 4);
        try
        {
            return rgba == null || width * height == 0 ? null
                : header.Deep
                    ? Flatten(new ReadOnlySpan<ushort>(rgba, 4 * width * height), width, height, header.Orientation)
                : Flatten(new ReadOnlySpan<byte>(rgba, 4 * width * height), width, height, header.Orientation);
        }
        finally
        {
            Marshal.FreeHGlobal((nint)rgba);
        }
    }

    /// <summary>Turns the picture upright, and lays it on black where it is transparent.</summary>
    private static Frame Flatten<T>(ReadOnlySpan<T> rgba, int width, int height, int orientation)
        where T : unmanaged, System.Numerics.IBinaryInteger<T>
    {
        bool deep = typeof(T) == typeof(ushort),
            turned = orientation > 4;
        bool mirrorX = orientation is 2 or 3 or 7 or 8,
            mirrorY = orientation is 3 or 4 or 6 or 7;
        var frame = new Frame(turned ? height : width, turned ? width : height, new PixelFormat(deep ? 10 : 8));
        uint opaque = deep ? ushort.MaxValue : byte.MaxValue;
        for (int y = 0; y < frame.Height; y++)
        {
            Span<byte> line = frame.Line(y);
            for (int x = 0; x < frame.Width; x++)
            {
                var (column, row) = turned ? (y, x) : (x, y);
                ReadOnlySpan<T> pixel = rgba.Slice(
                    4 * (((mirrorY ? height - 1 - row : row) * width) + (mirrorX ? width - 1 - column : column)),
                    4
                );
                uint alpha = uint.CreateTruncating(pixel[3]);
                int Level(T sample) =>
                    (int)(
                        alpha == opaque
                            ? uint.CreateTruncating(sample)
                            : ((uint.CreateTruncating(sample) * alpha) + (opaque / 2)) / opaque
                    ) >> (deep ? 6 : 0);
                frame.Format.SetPixel(line, x, Level(pixel[0]), Level(pixel[1]), Level(pixel[2]));
            }
        }

        return frame;
    }
}
