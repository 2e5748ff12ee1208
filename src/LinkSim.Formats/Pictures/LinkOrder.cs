using LinkSim.Lab;
using LinkSim.Protocol.Link;

namespace LinkSim.Formats.Pictures;

/// <summary>
/// Turns pictures of the whole panel into what the lanes carry, and back. Segments have their pixels in another order,
/// and chunks hold filler, since nothing here compresses a picture.
/// </summary>
internal sealed class LinkOrder
{
    private readonly int[]? columns;

    public LinkOrder(Canvas whole, int lanes, StreamShape shape)
    {
        Whole = whole;
        Sent = whole with { Width = shape.SentWidth(whole.Width) };
        columns = shape.Segments > 1 ? shape.Columns(whole.Width, lanes) : null;
        if (shape.Chunking is { } chunks)
        {
            var bytes = new PixelFormat(8);
            int pixelsPerLane = ((chunks.Slices * chunks.Symbols(lanes)) + 2) / bytes.BytesPerPixel;
            Sent = new Canvas(pixelsPerLane * lanes, whole.Height, bytes);
            IsCompressed = true;
        }
    }

    public Canvas Whole { get; }

    public Canvas Sent { get; }

    public bool IsCompressed { get; }

    /// <summary>For a stream that has come with this MSA.</summary>
    public static LinkOrder Of(in StreamAttributes msa, int height, int lanes, StreamShape shape)
    {
        int sentWidth = Math.Min(msa.Width * shape.Segments, VideoTiming.MaxActive);
        var format = new PixelFormat(msa.Bpc);
        bool canBeJoined = lanes >= shape.Segments && msa.Width > shape.Overlap;
        return canBeJoined
            ? new LinkOrder(new Canvas(shape.WholeWidth(sentWidth), height, format), lanes, shape)
            : new LinkOrder(new Canvas(sentWidth, height, format), lanes, default);
    }

    /// <summary>What to draw on <see cref="Sent"/>.</summary>
    public Picture Split(Picture picture) =>
        IsCompressed ? Picture.Pattern("black")
        : columns is null ? picture
        : new SplitPicture(picture, Whole, columns);

    public FrameCrc CrcOf(Picture picture) => Split(picture).Crc(Sent);

    /// <summary>The whole picture that a frame in link order makes.</summary>
    public Frame Join(Frame sent)
    {
        if (columns is null)
        {
            return sent;
        }

        int size = sent.Format.BytesPerPixel;
        var whole = new Frame(Whole.Width, sent.Height, sent.Format);
        for (int y = 0; y < sent.Height; y++)
        {
            for (int x = 0; x < Math.Min(sent.Width, columns.Length); x++)
            {
                sent.Line(y).Slice(x * size, size).CopyTo(whole.Line(y)[(columns[x] * size)..]);
            }
        }

        return whole;
    }

    private sealed class SplitPicture(Picture picture, Canvas whole, int[] columns) : Picture(picture.Name)
    {
        private readonly byte[] drawn = new byte[whole.LineBytes];

        internal override bool Moves => picture.Moves;

        internal override bool RepeatsLineAbove(Canvas canvas, int y) => picture.RepeatsLineAbove(whole, y);

        internal override void Draw(Span<byte> line, Canvas canvas, long frame, int y)
        {
            int size = whole.Format.BytesPerPixel;
            picture.Draw(drawn, whole, frame, y);
            for (int x = 0; x < columns.Length; x++)
            {
                drawn.AsSpan(columns[x] * size, size).CopyTo(line[(x * size)..]);
            }
        }
    }
}
