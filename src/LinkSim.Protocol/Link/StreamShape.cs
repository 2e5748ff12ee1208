using System.Buffers.Binary;

namespace LinkSim.Protocol.Link;

/// <summary>How a compressed line is cut up: one chunk for each slice.</summary>
internal readonly record struct Chunking(int Slices, int ChunkBytes)
{
    public const int ParameterBytes = 128;
    private const int MostSlices = 24;

    /// <summary>As a PPS has it.</summary>
    /// <exception cref="InputException">No line could be cut up so.</exception>
    public static Chunking Of(ReadOnlySpan<byte> parameters)
    {
        if (parameters.Length != ParameterBytes)
        {
            throw new InputException($"A PPS has {ParameterBytes} bytes, not {parameters.Length}.");
        }

        int width = BinaryPrimitives.ReadUInt16BigEndian(parameters[8..]);
        int sliceWidth = BinaryPrimitives.ReadUInt16BigEndian(parameters[12..]);
        int chunkBytes = BinaryPrimitives.ReadUInt16BigEndian(parameters[14..]);
        int slices = sliceWidth == 0 ? 0 : (width + sliceWidth - 1) / sliceWidth;
        return slices is >= 1 and <= MostSlices && chunkBytes >= 16
            ? new Chunking(slices, chunkBytes)
            : throw new InputException(
                $"The PPS must give 1 to {MostSlices} slices a line and chunks of at least 16 bytes, "
                    + $"not {slices} and {chunkBytes}."
            );
    }

    /// <summary>What a chunk takes of each lane, with its padding and its EOC.</summary>
    public int Symbols(int lanes) => ((ChunkBytes + lanes - 1) / lanes) + 1;
}

/// <summary>How a picture is put on the lanes. The default is one link, without compression.</summary>
/// <param name="Segments">The links under MSO, each of which feeds one strip of the panel.</param>
/// <param name="Overlap">The pixels that each strip has beyond its share.</param>
/// <param name="Chunking">Of a compressed stream.</param>
internal readonly record struct StreamShape(int Segments = 1, int Overlap = 0, Chunking? Chunking = null)
{
    public const int MaxOverlap = 8;

    /// <summary>1, 2 or 4.</summary>
    public int Segments
    {
        get => field + 1;
        init => field = value - 1;
    } = Segments - 1;

    /// <summary>The timing that each link carries.</summary>
    public VideoTiming SegmentOf(VideoTiming whole)
    {
        TimingAxis h = whole.Horizontal;
        return Segments == 1
            ? whole
            : whole with
            {
                PixelClockKhz = whole.PixelClockKhz / Segments,
                Horizontal = new TimingAxis(
                    Active: (h.Active / Segments) + Overlap,
                    Total: (h.Total / Segments) + Overlap,
                    FrontPorch: h.FrontPorch / Segments,
                    Sync: h.Sync / Segments,
                    h.SyncPositive
                ),
            };
    }

    /// <summary>Null, or why a picture cannot be shared out over so many lanes.</summary>
    public string? Misfit(VideoTiming whole, int lanes)
    {
        if (Segments == 1)
        {
            return null;
        }

        bool divides = whole.Width % Segments == 0 && whole.Horizontal.Total % Segments == 0;
        return Chunking is not null ? "A stream cannot be both segmented and compressed here."
            : lanes < Segments ? $"{Segments} segments need at least {Segments} lanes, not {lanes}."
            : !divides || SegmentOf(whole).Width % (lanes / Segments) != 0
                ? $"A line of {whole} does not divide evenly among {Segments} segments on {lanes} lanes."
            : null;
    }

    /// <summary>The pixels that all lanes together carry of a line.</summary>
    public int SentWidth(int wholeWidth) => Segments == 1 ? wholeWidth : wholeWidth + (Overlap * Segments);

    public int WholeWidth(int sentWidth) => Segments == 1 ? sentWidth : sentWidth - (Overlap * Segments);

    /// <summary>
    /// The panel's column for each pixel of a line in link order. The first lanes feed the leftmost strip. A strip's
    /// overlap lies to its right, and the last one's to its left.
    /// </summary>
    public int[] Columns(int wholeWidth, int lanes)
    {
        int linkLanes = FramePlan.LinkLanes(lanes, Segments);
        int[] columns = new int[SentWidth(wholeWidth)];
        int stripWidth = columns.Length / Segments;
        for (int pixel = 0; pixel < columns.Length; pixel++)
        {
            (int round, int lane) = Math.DivRem(pixel, lanes);
            int left = Math.Min(lane / linkLanes * wholeWidth / Segments, wholeWidth - stripWidth);
            columns[pixel] = Math.Clamp(left + (round * linkLanes) + (lane % linkLanes), 0, wholeWidth - 1);
        }

        return columns;
    }
}
