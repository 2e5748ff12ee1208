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

    /// <summary>A PNG, JPEG or BMP file. It is never scaled: it is centred, then padded with black or cropped.</summary>
    /// <exception cref="InputException">The file is missing, damaged, of another kind or too large.</exception>
    public static Picture Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return ImageFile.Read(path);
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>Fills every byte of line <paramref name="y"/>.</summary>
    internal abstract void Draw(Span<byte> line, Canvas canvas, long frame, int y);

    /// <summary>True only if line <paramref name="y"/> is known to equal the one above without drawing it.</summary>
    internal virtual bool RepeatsLineAbove(Canvas canvas, int y) => false;
}
