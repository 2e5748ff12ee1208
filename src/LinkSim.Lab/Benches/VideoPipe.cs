using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Benches;

/// <summary>
/// The one path by which any source's pictures reach the link. Only what is called Await or Play takes time.
/// </summary>
internal sealed partial class VideoPipe(BoardClient client, Transmitter transmitter, PlayedPanel panel)
{
    private readonly FrameSettings settings = new(client);
    private readonly MeantPicture meant = new(client, panel.Buffer);
    private Mode? mode;
    private Kept? kept;
    private LastFrame? held;
    private Picture? lastPicture;
    private VideoTiming timing;
    private BoardTime longestPeriod;

    /// <summary>For the sink to see what has just been sent, at any rate.</summary>
    public static BoardTime Transit => BoardTime.FromMicroseconds(100);

    /// <summary>Pictures are numbered from 0 through the whole run.</summary>
    public uint NextPicture => mode?.Uploader.NextPicture ?? 0;

    /// <summary>Whether video is asked for. A frame that has begun goes on to its end all the same.</summary>
    public bool IsOn => transmitter is { Link: not null, Pattern: LinkPattern.Video };

    /// <summary>Whether a frame is on the link now.</summary>
    public bool IsPlaying => (client.Wait(BoardTime.Zero) & WaitCondition.VideoStopped) == 0;

    /// <summary>Where the board keeps its own time, a frame may begin between two commands.</summary>
    public bool RunsInRealTime => client.Board.Patience is not null;

    public BoardTime LastFrameBegan => client.Events.LastFrameBegan;

    /// <summary>When valid video last began or ended at the sink.</summary>
    public BoardTime ValidityChanged => client.Events.VideoChanged;

    public FrameReceivedEvent? LastReceived => client.Events.LastDecoded;

    /// <summary>Counts the frames received whose CRC is not that of the one before.</summary>
    public long CrcChanges => client.Events.CrcChanges;

    /// <summary>Of the whole panel.</summary>
    public Canvas Canvas => Current.Order.Whole;

    private Mode Current => mode ?? throw new InvalidOperationException("No mode has been set.");

    /// <summary>Whether pictures of this size and depth can follow those that it has been sending.</summary>
    public bool Continues(Canvas canvas, StreamShape shape = default) =>
        mode?.Order.Whole == canvas && mode.Shape == shape && mode.Lanes == transmitter.Link?.Lanes;

    /// <summary>What the sink will measure for a picture's first frame.</summary>
    public FrameCrc CrcOf(Picture picture) => Current.Order.CrcOf(picture);

    /// <summary>Sets the size and the depth, for which no frame may be playing, and the timing.</summary>
    /// <exception cref="InputException">The link or the board cannot carry it.</exception>
    public void SetMode(VideoTiming first, PixelFormat format, StreamShape shape = default)
    {
        int lanes = transmitter.Link?.Lanes ?? 1;
        var order = new LinkOrder(new Canvas(first.Width, first.Height, format), lanes, shape);
        var uploader = new FrameUploader(client, order.Sent, lanes, NextPicture)
        {
            Content = order.IsCompressed ? FrameContent.Compressed : FrameContent.Whole,
        };
        mode = new Mode(uploader, order, lanes, shape);
        longestPeriod = default;
        ForgetSelfRefresh();
        SetTiming(first);
    }

    /// <summary>Takes effect with the next picture, without disturbing the link.</summary>
    public void SetTiming(VideoTiming next)
    {
        FramePlan plan = FramePlan.For(next, Canvas.Format, transmitter.Link.GetValueOrDefault(), Current.Shape);
        timing = next;
        AllowForLongestFrame();
        settings.SetPlan(plan, Current.Lanes, Current.Shape);
    }

    public void Begin() => transmitter.SetPattern(LinkPattern.Video);

    /// <summary>The idle pattern follows the frame in progress.</summary>
    public void End() => transmitter.SetPattern(LinkPattern.Idle);

    /// <summary>Makes this the picture from the next frame on.</summary>
    public void Flip(Picture picture)
    {
        Store(picture);
        Repeat(WhileRefreshing, once: false);
    }

    /// <summary>Sends up to so many frames, one after the other, and returns once the last has begun.</summary>
    /// <param name="picture">What to show.</param>
    /// <param name="frames">How many.</param>
    /// <param name="afterFirst">Runs once the first has begun.</param>
    /// <param name="stops">Asked between frames.</param>
    public void Play(Picture picture, int frames, Action? afterFirst, Func<bool> stops)
    {
        lastPicture = picture;
        Prepare(WhileRefreshing, once: false);
        Current.Uploader.Show(Current.Order.Split(picture), frames, afterFirst, stops);
        MeanLatest();
        client.AwaitPictures();
    }

    /// <summary>Waits for the picture of the last <see cref="Flip"/> to begin.</summary>
    public void AwaitFlip() => client.Wait(longestPeriod * 2 + Transit, WaitCondition.FrameTaken);

    /// <summary>Waits, after <see cref="End"/>, until the sink has seen the last frame out.</summary>
    public void AwaitEnd()
    {
        client.Wait(longestPeriod * 2, WaitCondition.VideoStopped);
        client.Wait(Transit);
    }

    /// <summary>Waits for the next frame to reach the sink, and returns its CRC there; or null if none does.</summary>
    public FrameCrc? AwaitFrame()
    {
        BoardTime asked = client.Now;
        while (!(LastReceived?.Time > asked) && client.Now - asked < longestPeriod * 2 + Transit)
        {
            BoardTime due = LastFrameBegan + longestPeriod + Transit - client.Now;
            client.Wait(BoardTime.Max(Transit, BoardTime.Min(due, longestPeriod * 0.25)));
        }

        return LastReceived is { } last && last.Time > asked ? last.Frame.Crc : null;
    }

    /// <summary>Has the sink keep each frame from now on, so that the last can be saved.</summary>
    public void StartKeeping()
    {
        kept = new Kept(new FrameCapture(client, (int)settings.LineBytes, Canvas.Height), Current);
        kept.Buffers.Start();
    }

    public void StopKeeping() => kept?.Buffers.Stop();

    /// <summary>
    /// Makes the frame that the sink has now the run's last, whatever follows; or with false undoes that.
    /// </summary>
    public void HoldLastFrame(bool holds) => held = holds ? held ?? ReadLastFrame() : null;

    public LastFrame ReadLastFrame()
    {
        if ((meant.Stale ?? held) is { Received: not null } frame)
        {
            return frame;
        }

        if (panel.Buffer is { HasLastFrame: true, Shown: { } shown })
        {
            return new LastFrame(shown.Frame, null);
        }

        if (kept?.Buffers.Read(kept.Mode.Lanes, panel.Shape) is not { } received)
        {
            return default;
        }

        bool differs = client.Events.LastCapture?.Frame.Crc != client.Events.Playing?.Crc;
        bool isKnown = client.Events.Playing?.Number == NextPicture - 1;
        return new LastFrame(
            received,
            differs && isKnown ? lastPicture?.Render(kept.Mode.Order.Whole, NextPicture - 1) : null
        );
    }

    private sealed record Kept(FrameCapture Buffers, Mode Mode);

    private sealed record Mode(FrameUploader Uploader, LinkOrder Order, int Lanes, StreamShape Shape);
}
