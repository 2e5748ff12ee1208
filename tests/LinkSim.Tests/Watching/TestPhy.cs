using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Watching;

/// <summary>A sample of a picture, at 8 bpc: component 0 is red.</summary>
internal delegate int Painter(int frame, int x, int y, int component);

/// <summary>The main link of a <see cref="TestGpu"/>, at one rate and lane count.</summary>
internal sealed class TestPhy(LinkConfiguration link, bool enhancedFraming, bool assr) : ICodeSource
{
    private readonly LineFramer framer = new(link.Lanes, enhancedFraming);
    private readonly Scrambler scrambler = new(link.Lanes, KeyStream.Seed(assr), Vectors.Best);
    private readonly Encoder encoder = new(link.Lanes, Vectors.Best);
    private readonly Queue<ushort> pending = [];
    private (VideoTiming Timing, int Bpc, Painter Paint) video;
    private int line;

    public LinkConfiguration Link => link;

    /// <summary>Video begins and ends between frames.</summary>
    public LinkPattern Pattern
    {
        get;
        set
        {
            if (TrainingPatternSet.IsTraining(field) || TrainingPatternSet.IsTraining(value))
            {
                pending.Clear();
                framer.ResetScramblerNext();
                line = 0;
            }

            field = value;
        }
    } = LinkPattern.Tps1;

    /// <summary>The frames that have been framed to their end.</summary>
    public int Frames { get; private set; }

    public void Show(VideoTiming timing, int bpc, Painter paint, double slowing = 0)
    {
        // The pixel clock does not slow with the link, so a line has fewer symbols.
        FramePlan plan = FramePlan.For(timing, new PixelFormat(bpc), link);
        ulong length = ((ulong)plan.LineWords << 32) | plan.LineFraction;
        length -= (ulong)(length * slowing);
        framer.SetPlan(plan with { LineWords = (uint)(length >> 32), LineFraction = (uint)length });
        (video, Pattern) = ((timing, bpc, paint), LinkPattern.Video);
    }

    public int Read(CodeGroups codes)
    {
        var symbols = Symbols.Allocate(codes.Length);
        for (int i = 0; i < codes.Length; i++)
        {
            if (pending.Count == 0)
            {
                Refill();
            }

            ushort symbol = pending.Dequeue();
            (symbols.Bytes[i], symbols.Control[i]) = ((byte)symbol, symbol > 0xFF ? Symbols.IsControl : (byte)0);
        }

        encoder.Encode(symbols, codes);
        return codes.Length;
    }

    private void Refill()
    {
        if (TrainingPatternSet.IsTraining(Pattern))
        {
            ReadOnlySpan<ushort> period = TrainingPatternSet.Of(Pattern);
            for (int i = 0; i < period.Length * link.Lanes; i++)
            {
                pending.Enqueue(period[i / link.Lanes]);
            }

            return;
        }

        PlanePair next = NextLine(out int length);
        var scrambled = Symbols.Allocate(length);
        scrambler.Apply(next.Symbols.Slice(0, length), scrambled);
        for (int i = 0; i < length; i++)
        {
            pending.Enqueue((ushort)(scrambled.Bytes[i] | (scrambled.Control[i] == 0 ? 0 : 0x100)));
        }
    }

    private PlanePair NextLine(out int length)
    {
        if (line == 0 && Pattern != LinkPattern.Video)
        {
            return framer.Idle(out length);
        }

        var (timing, bpc, paint) = video;
        int y = line - (timing.Vertical.Total - timing.Height),
            frame = Frames;
        bool first = line == 0,
            last = y == timing.Height - 1;
        (line, Frames) = last ? (0, Frames + 1) : (line + 1, Frames);
        return y < 0
            ? framer.Blank(withAttributes: first, out length)
            : framer.Active(
                Definitions.Pack(
                    [
                        .. Enumerable
                            .Range(0, 3 * timing.Width)
                            .Select(i => PixelFormat.Rescale(paint(frame, i / 3, y, i % 3), 8, bpc)),
                    ],
                    bpc,
                    link.Lanes
                ),
                last,
                out length
            );
    }
}
