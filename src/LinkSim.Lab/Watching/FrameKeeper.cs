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
internal sealed class FrameKeeper(Session session, Panel panel, Picture? picture) : ITraceSink
{
    private readonly RunFacts facts = new(panel);
    private readonly FrameCapture capture = new(session.Client, FramePlan.MaxLineBytes, VideoTiming.MaxActive);
    private LinkOrder? order;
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
        if (
            e is AttributesEvent { Attributes: var msa }
            && OrderOf(msa) is var announced
            && announced?.Whole != order?.Whole
        )
        {
            Expect(announced);
        }
        else if (e is FrameReceivedEvent { IsDecoded: true, Frame: var frame })
        {
            bool matches = frame.Crc == facts.Expected?.Crc;
            Matches += matches ? 1 : 0;
            kept =
                (frame.Flags & FrameFlags.Captured) != 0 && facts.Lanes is { } lanes
                    ? (lanes, order?.Whole, matches)
                    : kept;
        }
    }

    /// <summary>
    /// The last frame, and the picture to hold it against. There is none if the picture has come and gone.
    /// </summary>
    public LastFrame ReadLast()
    {
        // After the answer, at most the frame under way is still kept, and that goes to the other buffer.
        capture.Stop();
        session.Client.Sample();
        if (session.Played.Buffer is { HasLastFrame: true, Shown: { } shown })
        {
            return new LastFrame(shown.Frame, order is null ? null : picture?.Render(order.Whole));
        }

        if (kept is not var (lanes, drawn, matches) || capture.Read(lanes, session.Played.Shape) is not { } received)
        {
            return default;
        }

        bool hasComeAndGone = Matches > 0 && !matches;
        return new LastFrame(received, drawn is { } size && !hasComeAndGone ? picture?.Render(size) : null);
    }

    private LinkOrder? OrderOf(in StreamAttributes msa) =>
        msa is { IsSupported: true, Height: > 0 and <= VideoTiming.MaxActive }
            ? LinkOrder.Of(msa, msa.Height, facts.Lanes ?? 1, session.Played.Shape)
            : null;

    private void Expect(LinkOrder? announced)
    {
        order = announced;
        if (picture is not null)
        {
            session.Client.Record(new ExpectedEvent(session.Client.Now, picture.Name, announced?.CrcOf(picture)));
        }
    }
}
