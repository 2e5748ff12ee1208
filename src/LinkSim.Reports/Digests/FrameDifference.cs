using LinkSim.Formats.Pictures;
using LinkSim.Protocol.Link;

namespace LinkSim.Reports.Digests;

/// <summary>Where a received frame differs from the picture expected, compared at the received depth.</summary>
internal sealed class FrameDifference
{
    private const int Listed = 8;

    private readonly System.Collections.BitArray wrong;
    private readonly int width;

    private FrameDifference(Frame received, Frame expected)
    {
        width = received.Width;
        wrong = new(received.Width * received.Height);
        Expected = expected;
        for (int y = 0; y < received.Height; y++)
        {
            ReadOnlySpan<byte> got = received.Line(y),
                wanted = y < expected.Height ? expected.Line(y) : default;
            if (received.Format == expected.Format && got.SequenceEqual(wanted))
            {
                continue;
            }

            for (int x = 0; x < width; x++)
            {
                var actual = Pixel(got, x, received.Format, received.Format.Bpc);
                (int, int, int)? proper =
                    y < expected.Height && x < expected.Width
                        ? Pixel(wanted, x, expected.Format, received.Format.Bpc)
                        : null;
                if (actual != proper)
                {
                    wrong[(y * width) + x] = true;
                    if (Count++ < Listed)
                    {
                        First.Add((x, y, actual, proper));
                    }
                }
            }
        }

        Count +=
            ((long)expected.Width * expected.Height)
            - ((long)Math.Min(width, expected.Width) * Math.Min(received.Height, expected.Height));
    }

    /// <summary>The pixels that differ, with those that only one of the two has.</summary>
    public long Count { get; }

    public Frame Expected { get; }

    public List<(int X, int Y, (int, int, int) Received, (int, int, int)? Expected)> First { get; } = [];

    public static FrameDifference? Between(Frame? received, Frame? expected) =>
        received is null || expected is null ? null : new(received, expected);

    /// <summary>Which squares of <paramref name="side"/> pixels hold a wrong one, by row and then column.</summary>
    public bool[][] Squares(int side)
    {
        int height = wrong.Length / width;
        bool[][] squares =
        [
            .. Enumerable.Range(0, (height + side - 1) / side).Select(_ => new bool[(width + side - 1) / side]),
        ];
        for (int i = 0; i < wrong.Length; i++)
        {
            if (wrong[i])
            {
                squares[i / width / side][i % width / side] = true;
            }
        }

        return squares;
    }

    private static (int, int, int) Pixel(ReadOnlySpan<byte> line, int x, PixelFormat format, int bpc) =>
        (
            PixelFormat.Rescale(format.Sample(line, x, 0), format.Bpc, bpc),
            PixelFormat.Rescale(format.Sample(line, x, 1), format.Bpc, bpc),
            PixelFormat.Rescale(format.Sample(line, x, 2), format.Bpc, bpc)
        );
}
