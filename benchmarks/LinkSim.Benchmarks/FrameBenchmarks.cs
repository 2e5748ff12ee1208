using System.IO.Hashing;
using BenchmarkDotNet.Attributes;
using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;

namespace LinkSim.Benchmarks;

/// <summary>
/// The work for one 3840x2160 frame of noise. The kernels read a whole frame from memory and write a whole one, as the
/// copy does. They take four frames in turn, so that a large cache cannot keep one from call to call.
/// </summary>
public unsafe class FrameBenchmarks
{
    private const int Width = 3840,
        Height = 2160,
        Frames = 4,
        CachedLines = 2,
        StreamedFrames = 12;

    private static readonly Picture Noise = Picture.Pattern("noise");
    private static readonly Panel Uhd = Panel.Load("N133DCE-GP2");
    private static readonly Lazy<Frame[]> Shallow = new(() => Draw(8)),
        Deep = new(() => Draw(10));
    private static readonly Lazy<PlanePair[]> Outputs = new(() =>
        [.. Enumerable.Range(0, Frames).Select(_ => new PlanePair(4 * Width * Height))]
    );
    private static readonly FoldingCrc Folding = new(new PixelFormat(8), Vectors.Best);

    private int turn;

    private Span<byte> Output => Outputs.Value[turn].Symbols.Bytes;

    /// <summary>.NET's copy. The fastest of the three copies is the unit of the paired rounds.</summary>
    [Benchmark]
    public void Copy() => Next(8).Pixels.CopyTo(Output);

    /// <summary>The C library's.</summary>
    [Benchmark]
    public void CopyMemmove()
    {
        byte[] pixels = Next(8).Pixels;
        fixed (byte* from = pixels)
        fixed (byte* to = Output)
        {
            Peers.Memmove(to, from, (nuint)pixels.Length);
        }
    }

    /// <summary>One whose stores go past the caches.</summary>
    [Benchmark(Baseline = true)]
    public void CopyStreaming()
    {
        Streaming.Copy(Next(8).Pixels, Output);
        Streaming.Finish();
    }

    /// <summary>The frame CRC of all three components.</summary>
    [Benchmark]
    public FrameCrc Crc()
    {
        Folding.Append(Next(8).Pixels);
        return Folding.Finish();
    }

    /// <summary>ISA-L's one CRC-16 over the same bytes.</summary>
    [Benchmark]
    public ushort CrcIsal()
    {
        byte[] pixels = Next(8).Pixels;
        fixed (byte* start = pixels)
        {
            return Peers.Crc16T10Dif(0, start, (ulong)pixels.Length);
        }
    }

    /// <summary>
    /// The frame CRC as the product runs it: line by line, on pixels that have just been drawn or unpacked.
    /// </summary>
    [Benchmark]
    public FrameCrc CrcCached()
    {
        Frame frame = Next(8);
        for (int y = 0; y < Height; y++)
        {
            Folding.Append(frame.Line(y % CachedLines));
        }

        return Folding.Finish();
    }

    /// <summary>ISA-L over the same lines.</summary>
    [Benchmark]
    public ushort CrcIsalCached()
    {
        ushort crc = 0;
        fixed (byte* start = Next(8).Pixels)
        {
            for (int y = 0; y < Height; y++)
            {
                crc = Peers.Crc16T10Dif(crc, start + (y % CachedLines * 3 * Width), 3 * Width);
            }
        }

        return crc;
    }

    /// <summary>System.IO.Hashing's CRC-32 over the same bytes.</summary>
    [Benchmark]
    public uint Crc32Hashing() => Crc32.HashToUInt32(Next(8).Pixels);

    /// <summary>The scalar reference.</summary>
    [Benchmark]
    public FrameCrc CrcScalar() => Crc16.Append(default, Next(8).Pixels, new PixelFormat(8));

    /// <summary>Packing at 8 bpc on 1 lane.</summary>
    [Benchmark]
    public void Pack8x1() => Pack(8, 1, Vectors.Best);

    /// <summary>Packing at 8 bpc on 2 lanes.</summary>
    [Benchmark]
    public void Pack8x2() => Pack(8, 2, Vectors.Best);

    /// <summary>Packing at 8 bpc on 4 lanes.</summary>
    [Benchmark]
    public void Pack8x4() => Pack(8, 4, Vectors.Best);

    /// <summary>Packing at 6 bpc on 1 lane.</summary>
    [Benchmark]
    public void Pack6x1() => Pack(6, 1, Vectors.Best);

    /// <summary>Packing at 6 bpc on 2 lanes.</summary>
    [Benchmark]
    public void Pack6x2() => Pack(6, 2, Vectors.Best);

    /// <summary>Packing at 6 bpc on 4 lanes.</summary>
    [Benchmark]
    public void Pack6x4() => Pack(6, 4, Vectors.Best);

    /// <summary>Packing at 10 bpc on 1 lane.</summary>
    [Benchmark]
    public void Pack10x1() => Pack(10, 1, Vectors.Best);

    /// <summary>Packing at 10 bpc on 2 lanes.</summary>
    [Benchmark]
    public void Pack10x2() => Pack(10, 2, Vectors.Best);

    /// <summary>Packing at 10 bpc on 4 lanes.</summary>
    [Benchmark]
    public void Pack10x4() => Pack(10, 4, Vectors.Best);

    /// <summary>Packing at 6 bpc into the cache, as a run does into a wire message.</summary>
    [Benchmark]
    public void Pack6ToCache() => Pack(6, 4, Vectors.Best, CachedLines);

    /// <summary>The same at 8 bpc.</summary>
    [Benchmark]
    public void Pack8ToCache() => Pack(8, 4, Vectors.Best, CachedLines);

    /// <summary>The same at 10 bpc.</summary>
    [Benchmark]
    public void Pack10ToCache() => Pack(10, 4, Vectors.Best, CachedLines);

    /// <summary>libyuv's split into three planes, which moves the same bytes about as much.</summary>
    [Benchmark]
    public void PackLibyuv()
    {
        fixed (
            byte* from = Next(8).Pixels,
                to = Output
        )
        {
            Peers.SplitRgbPlane(
                from,
                3 * Width,
                to,
                Width,
                to + (Width * Height),
                Width,
                to + (2 * Width * Height),
                Width,
                Width,
                Height
            );
        }
    }

    /// <summary>The scalar reference, at 8 bpc on 4 lanes.</summary>
    [Benchmark]
    public void PackScalar() => Pack(8, 4, VectorWidth.Scalar);

    /// <summary>Drawing, CRC, packing and wire messages, into a pipe that discards them.</summary>
    [Benchmark(OperationsPerInvoke = StreamedFrames)]
    public uint HostPath()
    {
        using var board = new DiscardingBoard();
        var uploader = new FrameUploader(
            new BoardClient(board, new TraceFanOut()),
            new Canvas(Uhd.Modes[0].Timing.Width, Uhd.Modes[0].Timing.Height, new PixelFormat(8)),
            Uhd.Lanes,
            (uint)turn++
        );
        uploader.Show(Noise, StreamedFrames, null, () => false);
        return uploader.NextPicture;
    }

    private static Frame[] Draw(int bpc) =>
        [
            .. Enumerable
                .Range(0, Frames)
                .Select(number =>
                {
                    var frame = new Frame(Width, Height, new PixelFormat(bpc));
                    for (int y = 0; y < Height; y++)
                    {
                        Noise.Draw(frame.Line(y), new Canvas(Width, Height, frame.Format), number, y);
                    }

                    return frame;
                }),
        ];

    private Frame Next(int bpc) => (bpc == 10 ? Deep : Shallow).Value[turn = (turn + 1) % Frames];

    private void Pack(int bpc, int lanes, VectorWidth width, int linesKept = Height)
    {
        var packer = new LinePacker(new PixelFormat(bpc), lanes, width);
        Frame frame = Next(bpc);
        Span<byte> packed = Output;
        for (int y = 0, length = packer.PackedLength(Width); y < Height; y++)
        {
            packer.Pack(frame.Line(y), packed.Slice(y % linesKept * length, length));
        }
    }
}
