using System.Buffers.Binary;
using System.Runtime.InteropServices;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Reference;

/// <summary>Video on one trained link, from its first frame to its last, with the backlight inside that time.</summary>
internal sealed class VideoStream
{
    // For the sink to see what has just been sent, at any rate.
    private static readonly BoardTime Transit = BoardTime.FromMicroseconds(100);

    private readonly BoardClient client;
    private readonly AuxMaster aux;
    private readonly PowerSequencer power;
    private readonly HotPlugHandler hotPlug;
    private readonly LinkConfiguration link;
    private readonly PixelFormat format;
    private readonly FrameUploader uploader;
    private readonly bool auxBacklight;
    private readonly double? laterHz;

    // Of the frames being played, and of the next picture.
    private VideoTiming timing,
        nextTiming;

    public VideoStream(
        SourceParts parts,
        TrainedLink trained,
        VideoTiming timing,
        VideoRequest request,
        uint firstPicture,
        bool auxBacklight
    )
    {
        (client, aux, power, hotPlug) = parts;
        (link, format, laterHz, this.auxBacklight) = (
            trained.Link,
            request.Format,
            request.SwitchedTiming?.RefreshHz,
            auxBacklight
        );
        uploader = new FrameUploader(client, timing, format, link.Lanes, firstPicture);
        aux.Write(DpcdAddress.TestSink, 1);
        Switch(this.timing = timing);
        power.WaitUntil(trained.Ended + power.Delay(PowerStep.T6) - BlankingTime);
        client.Write(Register.Pattern, (uint)LinkPattern.Video);
    }

    public uint NextPicture => uploader.NextPicture;

    public int LineBytes { get; private set; }

    /// <summary>From the start of a frame to the end of its first active line.</summary>
    private BoardTime BlankingTime =>
        timing.FramePeriod * ((timing.Vertical.Total - timing.Height + 1.0) / timing.Vertical.Total);

    /// <summary>Takes effect with the next picture, without disturbing the link.</summary>
    public void Switch(VideoTiming next)
    {
        FramePlan plan = FramePlan.For(nextTiming = next, format, link);
        LineBytes = (int)plan.LineBytes;
        uploader.Allow(next.FramePeriod);
        client.Write(Register.LineWords, MemoryMarshal.Cast<FramePlan, uint>(new ReadOnlySpan<FramePlan>(in plan)));
    }

    /// <summary>Sends up to so many frames, and returns once the last has begun. It stops early if the source has something else to do.</summary>
    public void Show(Picture picture, int frames, CancellationToken cancellation)
    {
        Picture? asked = hotPlug.AskedPicture;
        timing = nextTiming;
        uploader.Show(picture, frames, power.BacklightIsOn ? null : LightUp, () =>
        {
            hotPlug.Poll();
            return cancellation.IsCancellationRequested || hotPlug.NeedsTraining || hotPlug.AskedPicture != asked;
        });
        client.AwaitPictures();
    }

    /// <summary>Waits for the frame that has just begun to arrive, and returns the CRC that the sink measured, if it did.</summary>
    /// <param name="frames">How many frame periods to give it.</param>
    public FrameCrc? AwaitArrival(int frames)
    {
        BoardTime begun = client.Now;
        if (
            !hotPlug.WaitUntil(begun + (timing.FramePeriod * frames) + Transit, stopsForTraining: true)
            || client.Events.LastDecoded is not { } last
            || last.Time < begun
        )
        {
            return null;
        }

        CheckTestCrc(last.Frame.Crc);
        return last.Frame.Crc;
    }

    /// <summary>Takes the backlight and then the video down, and returns when the video ended.</summary>
    public BoardTime Stop()
    {
        // Video can end only between frames, so it is the backlight that waits to make t9 come out as asked.
        BoardTime period = timing.FramePeriod,
            t9 = power.BacklightIsOn && !hotPlug.LinkIsDown ? power.Delay(PowerStep.T9) + Lead : BoardTime.Zero;
        BoardTime begun = client.Events.LastFrameBegan,
            end = begun + (period * Math.Ceiling((client.Now + t9 + Transit - begun).Seconds / period.Seconds));
        var timeline = new Timeline();
        power.PlanBacklightOff(timeline, hotPlug.LinkIsDown ? client.Now : end - t9);
        timeline.Add(hotPlug.LinkIsDown ? client.Now : end - (period * 0.5), () =>
            client.Write(Register.Pattern, (uint)LinkPattern.Idle)
        );
        timeline.Run(WaitWhileStopping, period);
        client.Wait(period * 2, WaitCondition.VideoStopped);
        client.Wait(Transit);
        return client.Events.VideoChanged > begun ? client.Events.VideoChanged : client.Now;
    }

    // An AUX write takes effect only at its end.
    private BoardTime Lead => BoardTime.FromMicroseconds(auxBacklight ? 200 : 2);

    /// <summary>Answers HPD meanwhile, except during a ramp. Returns how late that made it, or null if it stops for training.</summary>
    private BoardTime? WaitForStep(BoardTime time, bool stopsForTraining)
    {
        int handled = hotPlug.Handled;
        if (power.IsRamping)
        {
            power.WaitUntil(time);
        }
        else if (!hotPlug.WaitUntil(time, stopsForTraining))
        {
            return null;
        }

        return hotPlug.Handled == handled ? BoardTime.Zero : client.Now - time - TraceScope.Jitter;
    }

    private BoardTime? WaitWhileStopping(BoardTime time)
    {
        try
        {
            return WaitForStep(time, stopsForTraining: false);
        }
        catch (LinkException e)
        {
            client.Remark(e.Rule, Severity.Warning, e.Message);
            power.WaitUntil(time);
            return BoardTime.Zero;
        }
    }

    private void LightUp()
    {
        BoardTime begun = client.Now;
        power.WaitUntil(begun + BlankingTime + BoardTime.FromMicroseconds(10));
        var timeline = new Timeline();
        BoardTime valid =
            client.Events.VideoChanged > client.Events.LastFrameBegan - timing.FramePeriod
                ? client.Events.VideoChanged
                : client.Now;
        string dimming = power.PlanBacklightOn(
            timeline,
            valid + power.Delay(PowerStep.T8),
            timing.RefreshHz,
            laterHz,
            auxBacklight
        );
        if (timeline.Run(time => WaitForStep(time, stopsForTraining: true), timing.FramePeriod))
        {
            client.Note($"Video on, {timing} and {format.Bpc} bpc; backlight on {dimming}");
        }
    }

    // A driver has only TEST_CRC to go by, so it must agree with what the board reported, unless another frame ends during the read.
    private void CheckTestCrc(FrameCrc reported)
    {
        long changes = client.Events.CrcChanges;
        byte[] bytes = aux.Read(DpcdAddress.TestCrc, 7);
        ushort Component(int index) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(2 * index));
        var read = new FrameCrc(Component(0), Component(1), Component(2));
        if ((bytes[6] & 0x20) != 0 && read != reported && client.Events.CrcChanges == changes)
        {
            client.Remark(
                "frame.test-crc",
                Severity.Error,
                $"TEST_CRC reads {read}, but the sink's last frame had the CRC {reported}."
            );
        }
    }
}
