using LinkSim.Formats.Pictures;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Pages;

/// <summary>The received frame, scaled down, and a map of its wrong pixels.</summary>
internal static class FrameSection
{
    private const string StaleRule = "psr.picture";

    // All the pictures together, which make 1.5 MB in Base64.
    private const int MaxPngBytes = 1_100_000;
    private const int MaxSide = 960;
    private const int OutlinesAcross = 96;

    /// <summary>Null unless the frame is one that self refresh left on the panel in place of another.</summary>
    public static Section? Stale(Frame? frame, FrameDifference? difference, RunResult result)
    {
        const int Share = MaxPngBytes / 3;
        bool isStale = result.Findings.Any(finding => finding is { Rule: StaleRule, Severity: Severity.Error });
        if (!isStale || frame is not { Width: > 0, Height: > 0 } || difference is not { Count: > 0 })
        {
            return null;
        }

        Html shown = Picture(frame, Share, $"What the panel showed: {Size(frame)}. frame.png has it in full.");
        Html meant = Picture(difference.Expected, Share, "What the source meant it to show, as in expected.png.");
        return new("frame", "Stale picture", Comparison(frame, difference, Html.Of($"{shown}{meant}"), Share));
    }

    public static Section? Create(Frame? frame, FrameDifference? difference)
    {
        if (frame is not { Width: > 0, Height: > 0 })
        {
            return null;
        }

        string caption = $"The last frame received: {Size(frame)}. frame.png has it in full.";
        Html received = Picture(frame, MaxPngBytes / 2, caption);
        Html body = difference switch
        {
            null => received,
            { Count: 0 } => Html.Of($"<p><span class='tag ok'>No pixel differs</span> from the picture expected.</p>")
                .Add($"{received}"),
            _ => Comparison(frame, difference, received, MaxPngBytes / 2),
        };
        return new("frame", "Received frame", body);
    }

    /// <summary>The pictures, and after them a map and a list of the wrong pixels.</summary>
    private static Html Comparison(Frame frame, FrameDifference difference, Html pictures, int mapBytes)
    {
        Html map = Figure(
            frame,
            factor => Mark(Shrink(frame, factor), difference.Squares(factor)),
            mapBytes,
            Outlines(frame, difference),
            "Wrong pixels are magenta, and outlined in yellow."
        );
        Html rows = Html.Each(difference.First, pixel =>
        {
            Html expected = Html.Of($"<td class='code'>{pixel.Expected?.ToString() ?? "none"}</td>");
            return $"<tr><td>{pixel.X}</td><td>{pixel.Y}</td><td class='code'>{pixel.Received}</td>{expected}</tr>";
        });
        Html table = Page.Table("pixels", ["x", "y", "Received (R, G, B)", "Expected (R, G, B)"], rows);
        var (width, height) = (difference.Expected.Width, difference.Expected.Height);
        string otherSize = (width, height) == (frame.Width, frame.Height) ? "" : $", which is {width}x{height}";
        string cut = difference.Count > difference.First.Count ? $"The first {difference.First.Count} are listed." : "";
        return Html.Of($"<p><span class=\"tag error\">{Words.Count(difference.Count, "wrong pixel")}</span> ")
            .Add($"against expected.png{otherSize}.\n{cut}</p>\n<div class=\"pair\">{pictures}{map}{table}</div>");
    }

    private static string Size(Frame frame) => $"{frame.Width}x{frame.Height}, {frame.Format.Bpc} bpc";

    private static Html Picture(Frame frame, int mostBytes, string caption) =>
        Figure(frame, factor => Shrink(frame, factor), mostBytes, null, caption);

    private static Html Figure(Frame frame, Func<int, Frame> draw, int mostBytes, Html? overlay, string caption)
    {
        using var png = new MemoryStream();
        for (
            int factor = (Math.Max(frame.Width, frame.Height) + MaxSide - 1) / MaxSide;
            png.Length == 0 || png.Length > mostBytes;
            factor += (factor + 1) / 2
        )
        {
            png.SetLength(0);
            PngWriter.Write(draw(factor), png);
        }

        string kind = frame.Width < MaxSide / 2 ? "small" : "";
        Html image = Html.Of($"<image width=\"{frame.Width}\" height=\"{frame.Height}\" preserveAspectRatio=\"none\" ")
            .Add($"href=\"data:image/png;base64,{Convert.ToBase64String(png.ToArray())}\"/>");
        return Html.Of(
            $"""
            <figure><svg class="{kind}" viewBox="0 0 {frame.Width} {frame.Height}" role="img" aria-label="{caption}">
            {image}{overlay}</svg>
            <figcaption>{caption}</figcaption></figure>
            """
        );
    }

    /// <summary>Averages squares of <paramref name="factor"/> pixels, at 8 bpc.</summary>
    private static Frame Shrink(Frame frame, int factor)
    {
        PixelFormat format = frame.Format;
        var small = new Frame(
            (frame.Width + factor - 1) / factor,
            (frame.Height + factor - 1) / factor,
            new PixelFormat(8)
        );
        var sums = new int[3 * frame.Width];
        for (int row = 0; row < small.Height; row++)
        {
            Array.Clear(sums);
            int lines = Math.Min(factor, frame.Height - (row * factor));
            for (int y = 0; y < lines; y++)
            {
                AddLine(frame.Line((row * factor) + y), format, sums);
            }

            Span<byte> target = small.Line(row);
            for (int i = 0; i < target.Length; i++)
            {
                int left = i / 3 * factor,
                    columns = Math.Min(factor, frame.Width - left);
                long sum = 0;
                for (int x = left; x < left + columns; x++)
                {
                    sum += sums[(3 * x) + (i % 3)];
                }

                target[i] = (byte)(sum * 255 / ((long)format.MaxSample * lines * columns));
            }
        }

        return small;
    }

    private static void AddLine(ReadOnlySpan<byte> line, PixelFormat format, Span<int> sums)
    {
        for (int x = 0; 3 * x < sums.Length; x++)
        {
            sums[3 * x] += format.Sample(line, x, 0);
            sums[(3 * x) + 1] += format.Sample(line, x, 1);
            sums[(3 * x) + 2] += format.Sample(line, x, 2);
        }
    }

    /// <summary>Turns the picture dark grey, so that no colour in it can pass for a mark.</summary>
    private static Frame Mark(Frame small, bool[][] wrong)
    {
        for (int y = 0; y < small.Height; y++)
        {
            Span<byte> line = small.Line(y);
            for (int x = 0; x < small.Width; x++)
            {
                int grey = (line[3 * x] + line[(3 * x) + 1] + line[(3 * x) + 2]) / 9;
                var (outer, green) = wrong[y][x] ? (255, 0) : (grey, grey);
                small.Format.SetPixel(line, x, outer, green, outer);
            }
        }

        return small;
    }

    /// <summary>A border around the wrong pixels, a coarse square away so that it hides none.</summary>
    private static Html Outlines(Frame frame, FrameDifference difference)
    {
        int side = (Math.Max(frame.Width, frame.Height) + OutlinesAcross - 1) / OutlinesAcross;
        bool[][] squares = difference.Squares(side);
        bool Holds(int x, int y) => squares.ElementAtOrDefault(y)?.ElementAtOrDefault(x) ?? false;
        bool Inside(int x, int y) =>
            x >= 0
            && y >= 0
            && x < squares[0].Length
            && y < squares.Length
            && Enumerable.Range(0, 9).Any(i => Holds(x - 1 + (i % 3), y - 1 + (i / 3)));
        var path = new Html();
        for (int y = 0; y <= squares.Length; y++)
        {
            for (int x = 0; x <= squares[0].Length; x++)
            {
                if (Inside(x, y) != Inside(x, y - 1))
                {
                    path.Add($"M{x * side} {y * side}h{side}");
                }

                if (Inside(x, y) != Inside(x - 1, y))
                {
                    path.Add($"M{x * side} {y * side}v{side}");
                }
            }
        }

        return Html.Of($"<path class='outline' d='{path}'/>");
    }
}
