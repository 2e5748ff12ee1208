using LinkSim.Lab;

namespace LinkSim.Formats.Pictures;

/// <summary>The still patterns. Each is made of horizontal bands of equal lines.</summary>
internal static class TestPatterns
{
    // Colours as bits: red 4, green 2, blue 1.
    private const int Black = 0,
        Blue = 1,
        Green = 2,
        Cyan = 3,
        Red = 4,
        Magenta = 5,
        Yellow = 6,
        White = 7;

    private static readonly int[] Bars = [White, Yellow, Cyan, Green, Magenta, Red, Blue, Black];
    private static readonly int[] OddSquares = [Blue, Red, Magenta, Green, Cyan, Yellow, White, Black];
    private static readonly int[] RampBands = [Red, Green, Blue, White];

    /// <summary>The colour of a pixel, and the levels of the components that it has and lacks.</summary>
    private delegate (int Colour, int On, int Off) Painter(Canvas canvas, int x, int band);

    public static IReadOnlyList<Picture> All { get; } =
    [
        Flat("white", White),
        Flat("black", Black),
        Flat("red", Red),
        Flat("green", Green),
        Flat("blue", Blue),
        Flat("cyan", Cyan),
        Flat("magenta", Magenta),
        Flat("yellow", Yellow),
        new Banded("bars", (c, x, _) => Full(c, Bars[x * 8 / c.Width])),
        Checks("checkerboard", 32, 36),
        Checks("mosaic", 8, 6),
        Scale("gray-ramp", White),
        Scale("red-ramp", Red),
        Scale("green-ramp", Green),
        Scale("blue-ramp", Blue),
        new Banded("ramp", Ramp, (c, y) => y / (c.Format.Bpc == 10 ? 32 : 64)),
        new Banded("lines", (c, x, _) => Full(c, x % 2 == 0 ? White : Black)),
        new Banded(
            "squares",
            (c, x, row) => ((row % 2 == 0 ? Bars : OddSquares)[x / 64 % 8], Limited(c, 235), Limited(c, 16)),
            (_, y) => y / 64
        ),
    ];

    private static (int, int, int) Full(Canvas canvas, int colour) => (colour, canvas.Format.MaxSample, 0);

    private static int Limited(Canvas canvas, int level) => level << 2 >> (10 - canvas.Format.Bpc);

    private static Banded Flat(string name, int colour) => new(name, (c, _, _) => Full(c, colour));

    private static Banded Scale(string name, int colour) =>
        new(name, (c, x, _) => (colour, (x << c.Format.Bpc) / c.Width, 0));

    private static Banded Checks(string name, int columns, int rows) =>
        new(
            name,
            (c, x, row) => Full(c, ((x * columns / c.Width) + row) % 2 == 0 ? White : Black),
            (c, y) => y * rows / c.Height
        );

    private static (int, int, int) Ramp(Canvas canvas, int x, int band) =>
        canvas.Format.Bpc == 10
            ? (RampBands[band / 2 % 4], band % 2 == 0 ? 384 + (x % 256) : 4 * (x % 256), 0)
            : (RampBands[band % 4], x & canvas.Format.MaxSample, 0);

    private sealed class Banded(string name, Painter paint, Func<Canvas, int, int>? bandOf = null) : Picture(name)
    {
        internal override bool RepeatsLineAbove(Canvas canvas, int y) =>
            bandOf is null || bandOf(canvas, y) == bandOf(canvas, y - 1);

        internal override void Draw(Span<byte> line, Canvas canvas, long frame, int y)
        {
            int band = bandOf?.Invoke(canvas, y) ?? 0;
            for (int x = 0; x < canvas.Width; x++)
            {
                var (colour, on, off) = paint(canvas, x, band);
                canvas.Format.SetPixel(
                    line,
                    x,
                    (colour & Red) != 0 ? on : off,
                    (colour & Green) != 0 ? on : off,
                    (colour & Blue) != 0 ? on : off
                );
            }
        }
    }
}
