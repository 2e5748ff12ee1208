using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab.Benches;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Watching;

/// <summary>
/// Follows an outside source's video: puts the CRC of the picture expected into the trace for each new mode, and
/// fetches the last frame. It must be the trace's last sink, so that the others have an MSA before the event that it
/// causes.
/// </summary>
internal sealed class FrameKeeper(BoardClient client, Panel panel, Picture? picture) : ITraceSink
{
    private readonly RunFacts facts = new(panel);
    private readonly FrameCapture capture = new(client, FramePlan.MaxLineBytes, VideoTiming.MaxActive);
    private Canvas? canvas;
    private (int Lanes, Canvas? Canvas, bool Matches)? kept;

    public long Frames => facts.FramesReceived;

    /// <summary>The frames that were the picture expected.</summary>
    public long Matches { get; private set; }

    public void Start(bool captures)
    {
        Expect(null);
        if (captures)
        {
            capture.Start();
        }
    }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        facts.Add(e);
        if (e is AttributesEvent { Attributes: var msa } && CanvasOf(msa) is var announced && announced != canvas)
        {
            Expect(announced);
        }
        else if (e is FrameReceivedEvent { IsDecoded: true, Frame: var frame })
        {
            bool matches = frame.Crc == facts.Expected?.Crc;
            Matches += matches ? 1 : 0;
            kept =
                (frame.Flags & FrameFlags.Captured) != 0 && facts.Lanes is { } lanes ? (lanes, canvas, matches) : kept;
        }
    }

    /// <summary>
    /// The last frame, and the picture to hold it against. There is none if the picture has come and gone.
    /// </summary>
    public LastFrame ReadLast()
    {
        // After the answer, at most the frame under way is still kept, and that goes to the other buffer.
        capture.Stop();
        client.Sample();
        if (kept is not var (lanes, drawn, matches) || capture.Read(lanes) is not { } received)
        {
            return default;
        }

        bool hasComeAndGone = Matches > 0 && !matches;
        return new LastFrame(received, drawn is { } size && !hasComeAndGone ? picture?.Render(size) : null);
    }

    private static Canvas? CanvasOf(in StreamAttributes msa) =>
        msa is { IsSupported: true, Height: > 0 and <= VideoTiming.MaxActive }
            ? new Canvas(msa.Width, msa.Height, new PixelFormat(msa.Bpc))
            : null;

    private void Expect(Canvas? announced)
    {
        canvas = announced;
        if (picture is not null)
        {
            client.Record(
                new ExpectedEvent(client.Now, picture.Name, announced is { } size ? picture.Crc(size) : null)
            );
        }
    }
}
