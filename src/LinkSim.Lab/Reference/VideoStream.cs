using System.Buffers.Binary;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Benches;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Link;

namespace LinkSim.Lab.Reference;

/// <summary>Video on one trained link, from its first frame to its last, with the backlight inside that time.</summary>
internal sealed class VideoStream(
    SourcePort port,
    PowerSequencer power,
    HotPlugHandler hotPlug,
    LinkManager links,
    VideoRequest request,
    StreamForm form
)
{
    private static readonly BoardTime Transit = VideoPipe.Transit;

    private readonly AuxMaster aux = port.AuxMaster;

    private BacklightDrive backlight = new();

    // Of the frames being played, as each link carries them.
    private VideoTiming timing;

    // Of the next picture, for the whole panel.
    private VideoTiming nextTiming;

    /// <summary>Under adaptive sync, what gives each picture its time.</summary>
    public FramePacer? Pacer { get; init; }

    /// <summary>Of the frames being played, as each link carries them.</summary>
    public VideoTiming Timing => timing;

    private BoardTime Stretch => Pacer?.Stretch ?? BoardTime.Zero;

    /// <summary>From the start of a frame to the end of its first active line.</summary>
    private BoardTime BlankingTime =>
        timing.FramePeriod * ((timing.Vertical.Total - timing.Height + 1.0) / timing.Vertical.Total);

    /// <summary>Its first frame is to be valid t6 after the end of training.</summary>
    public void Start(VideoTiming first, BoardTime trainedAt)
    {
        nextTiming = first;
        timing = form.Shape.SegmentOf(first);
        port.Video.SetLongestFrame(0);
        port.Video.SetMode(first, form.Format, form.Shape);
        StreamPackets.Set(port.Video, request, form, links.Features);
        aux.Write(DpcdAddress.TestSink, 1);
        power.WaitUntil(trainedAt + power.Delay(PowerStep.T6) - BlankingTime);
        port.Video.Begin();
    }

    /// <summary>Takes effect with the next picture, without disturbing the link.</summary>
    public void Switch(VideoTiming next)
    {
        nextTiming = next;
        port.Video.SetTiming(next);
    }

    /// <summary>
    /// Sends up to so many frames, and returns once the last has begun. It stops early if the source has something else
    /// to do.
    /// </summary>
    public void Show(Picture picture, int frames, Func<bool> isCalledAway)
    {
        Picture? asked = hotPlug.AskedPicture;
        bool Stops()
        {
            hotPlug.Poll();
            return isCalledAway() || hotPlug.NeedsTraining || hotPlug.AskedPicture != asked;
        }

        timing = form.Shape.SegmentOf(nextTiming);

        // The power sequence counts on steady frames, so they vary only once the backlight is on.
        if (Pacer is null || !power.BacklightIsOn)
        {
            port.Video.Play(picture, Pacer is null ? frames : 1, power.BacklightIsOn ? null : LightUp, Stops);
            return;
        }

        for (int frame = 0; frame < frames && (frame == 0 || !Stops()); frame++)
        {
            Pacer.Show(picture, timing);
        }
    }

    /// <summary>
    /// Waits for the frame that has just begun to arrive, and returns the CRC that the sink measured, if it did.
    /// </summary>
    /// <param name="frames">How many frame periods to give it.</param>
    public FrameCrc? AwaitArrival(int frames)
    {
        BoardTime begun = port.Time;
        if (
            !hotPlug.WaitUntil(begun + ((timing.FramePeriod + Stretch) * frames) + Transit, stopsForTraining: true)
            || port.Video.LastReceived is not { } last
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
        BoardTime period = timing.FramePeriod + Stretch,
            t9 = power.BacklightIsOn && !hotPlug.LinkIsDown ? power.Delay(PowerStep.T9) + Lead : BoardTime.Zero;
        BoardTime begun = port.Video.LastFrameBegan,
            wait = port.Time + t9 + Transit + Stretch - begun;

        // The last frame is not stretched.
        BoardTime end = begun + (period * Math.Ceiling(wait.Seconds / period.Seconds)) - Stretch;
        var timeline = new Timeline();
        power.PlanBacklightOff(timeline, hotPlug.LinkIsDown ? port.Time : end - t9);
        timeline.Add(hotPlug.LinkIsDown ? port.Time : end - (timing.FramePeriod * 0.5), port.Video.End);
        timeline.Run(WaitWhileStopping, period);
        port.Video.AwaitEnd();
        return port.Video.ValidityChanged > begun ? port.Video.ValidityChanged : port.Time;
    }

    // An AUX write takes effect only at its end.
    private BoardTime Lead => BoardTime.FromMicroseconds(backlight.EnablesOverAux ? 200 : 2);

    /// <summary>
    /// Answers HPD meanwhile, except during a ramp. Returns how late that made it, or null if it stops for training.
    /// </summary>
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

        return hotPlug.Handled == handled ? BoardTime.Zero : port.Time - time - TraceScope.Jitter;
    }

    private BoardTime? WaitWhileStopping(BoardTime time)
    {
        try
        {
            return WaitForStep(time, stopsForTraining: false);
        }
        catch (LinkException e)
        {
            port.Remark(e.Rule, Severity.Warning, e.Message);
            power.WaitUntil(time);
            return BoardTime.Zero;
        }
    }

    private void LightUp()
    {
        BoardTime begun = port.Time;
        power.WaitUntil(begun + BlankingTime + BoardTime.FromMicroseconds(10));
        var timeline = new Timeline();
        BoardTime valid =
            port.Video.ValidityChanged > port.Video.LastFrameBegan - timing.FramePeriod
                ? port.Video.ValidityChanged
                : port.Time;
        double hertz = request.Settings.PwmHertz
            ?? PwmChoice.Hertz(port.Panel, timing.RefreshHz, request.SwitchedTiming?.RefreshHz);
        backlight = links.Backlight.Choose(links.OffersAuxBacklight, links.Features.FullNits, hertz);
        string dimming = power.PlanBacklightOn(timeline, valid + power.Delay(PowerStep.T8), hertz, backlight);
        if (timeline.Run(time => WaitForStep(time, stopsForTraining: true), timing.FramePeriod))
        {
            port.Note($"Video on, {nextTiming} and {form}; backlight on {dimming}");
        }
    }

    // A driver has only TEST_CRC to go by, so it must agree with what the board reported, unless another frame ends
    // during the read.
    private void CheckTestCrc(FrameCrc reported)
    {
        long changes = port.Video.CrcChanges;
        byte[] bytes = aux.Read(DpcdAddress.TestCrc, 7);
        ushort Component(int index) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(2 * index));
        var read = new FrameCrc(Component(0), Component(1), Component(2));
        if ((bytes[6] & 0x20) != 0 && read != reported && port.Video.CrcChanges == changes)
        {
            port.Remark(
                "frame.test-crc",
                Severity.Error,
                $"TEST_CRC reads {read}, but the sink's last frame had the CRC {reported}."
            );
        }
    }
}
