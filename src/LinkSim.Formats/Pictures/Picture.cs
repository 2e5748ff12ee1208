using LinkSim.Formats.Pictures;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab;

/// <summary>Something to show on a panel of any size: a test pattern, or a picture from a file.</summary>
public abstract class Picture
{
    private protected Picture(string name) => Name = name;

    /// <summary>The names that <see cref="Pattern"/> takes.</summary>
    public static IReadOnlyList<string> PatternNames { get; } =
    [.. TestPatterns.All.Select(pattern => pattern.Name), NoisePattern.PatternName];

    /// <summary>The name of the pattern or the file.</summary>
    public string Name { get; }

    /// <summary>Whether frames differ from each other.</summary>
    internal virtual bool Moves => false;

    /// <summary>A test pattern.</summary>
    /// <param name="name">One of <see cref="PatternNames"/>, in any letter case.</param>
    /// <param name="seed">Chooses among the possible runs of <c>noise</c>.</param>
    /// <exception cref="InputException">There is no such pattern.</exception>
    public static Picture Pattern(string name, long seed = 0)
    {
        ArgumentNullException.ThrowIfNull(name);
        string wanted = name.Trim().ToLowerInvariant().Replace("grey", "gray", StringComparison.Ordinal);
        return wanted == NoisePattern.PatternName
            ? new NoisePattern(seed)
            : TestPatterns.All.FirstOrDefault(pattern => pattern.Name == wanted)
                ?? throw new InputException(
                    $"There is no pattern called {Words.Quote(name)}; choose {Words.List(PatternNames)}."
                );
    }

    /// <summary>
    /// A PNG, JPEG or BMP file. It is never scaled: it is centred, then padded with black or cropped.
    /// </summary>
    /// <exception cref="InputException">The file is missing, damaged, of another kind or too large.</exception>
    public static Picture Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return ImageFile.Read(path);
    }

    /// <summary>A copy of the caller's own pixels. Like a file's, they are centred and never scaled.</summary>
    /// <param name="pixels">The lines, from the top.</param>
    /// <param name="width">In pixels, up to 8192.</param>
    /// <param name="height">In lines, up to 8192.</param>
    /// <param name="layout">Of each pixel.</param>
    /// <param name="stride">The bytes from one line to the next, or 0 if there is no padding.</param>
    /// <exception cref="InputException">The size is out of range, or the buffer is too short for it.</exception>
    public static Picture FromPixels(
        ReadOnlySpan<byte> pixels,
        int width,
        int height,
        PixelLayout layout = PixelLayout.Rgb888,
        int stride = 0
    )
    {
        stride = stride == 0 ? width * PixelPicture.BytesPerPixel(layout) : stride;
        int length = PixelPicture.Length(width, height, stride, layout);
        return pixels.Length >= length
            ? new PixelPicture(pixels[..length].ToArray(), width, height, stride, layout)
            : throw new InputException(
                $"A frame of {width}x{height} takes {length} bytes, but the buffer has {pixels.Length}."
            );
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal Frame Render(Canvas canvas, long frame = 0)
    {
        var drawn = new Frame(canvas.Width, canvas.Height, canvas.Format);
        for (int y = 0; y < canvas.Height; y++)
        {
            Draw(drawn.Line(y), canvas, frame, y);
        }

        return drawn;
    }

    /// <summary>Fills every byte of line <paramref name="y"/>.</summary>
    internal abstract void Draw(Span<byte> line, Canvas canvas, long frame, int y);

    /// <summary>True only if line <paramref name="y"/> is known to equal the one above without drawing it.</summary>
    internal virtual bool RepeatsLineAbove(Canvas canvas, int y) => false;
}
