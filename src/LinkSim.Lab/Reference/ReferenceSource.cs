using LinkSim.Formats.Scenarios;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Reference;

/// <summary>LinkSim's own source: what a good driver does with a panel, from power-on to power-off.</summary>
internal sealed class ReferenceSource
{
    // A link that keeps dropping is given up on after this many trainings without a whole picture in between.
    private const int FruitlessTrainings = 3;

    private const int DimsAfter = 1;

    private readonly SourcePort port;
    private readonly VideoRequest request;
    private readonly SourceSettings settings;
    private readonly PowerSequencer power;
    private readonly LinkManager links;
    private readonly HotPlugHandler hotPlug;
    private readonly PsrControl psr;
    private readonly bool keepsFrames;
    private readonly long seed;
    private VideoStream? video;
    private SelfRefresher? refresher;

    // The count of pictures at which self refresh is next entered.
    private long entryDue;
    private BoardTime videoEnded;

    public ReferenceSource(SourcePort port, VideoRequest request, bool keepsFrames, long seed)
    {
        this.port = port;
        this.request = request;
        settings = request.Settings;
        this.seed = seed;
        this.keepsFrames = keepsFrames;
        power = new PowerSequencer(port, settings);
        links = new LinkManager(port, power, request, settings);
        psr = new PsrControl(port, settings);
        hotPlug = new HotPlugHandler(port, links, psr, settings);
    }

    public bool IsPowered => power.IsOn;

    public TrainedLink? Trained => links.Trained;

    private uint PicturesSent => port.Video.NextPicture;

    private VideoTiming Timing =>
        PicturesSent >= settings.SwitchAfter ? request.SwitchedTiming ?? request.Timing : request.Timing;

    private bool RefreshesItself => refresher is not null && !psr.HasFailed;

    /// <summary>The counts of pictures after which the scenario has the source do something.</summary>
    private long?[] ScheduledMarks =>
        [
            settings.SleepAfter,
            request.SwitchedTiming is null ? null : settings.SwitchAfter,
            settings.DimToPercent is null ? null : DimsAfter,
        ];

    /// <summary>A panel without an HPD wire answers all the same, so AUX is tried even if HPD stays low.</summary>
    public void PowerOn()
    {
        for (int cycle = 1; cycle <= settings.PowerCycles; cycle++)
        {
            if (power.PanelOn() is { } delay)
            {
                port.Note($"Powered up; HPD rose after {delay}");
            }
            else
            {
                port.Remark("hpd.absent", Severity.Error, "HPD did not rise within t3 of power-on.");
            }

            if (cycle < settings.PowerCycles)
            {
                PowerOff();
            }
        }
    }

    public LinkConfiguration Train()
    {
        StopVideo();
        if (links.IsUnread)
        {
            links.Discover();
            hotPlug.Dismiss();
        }

        TrainedLink trained = links.Train(hotPlug.AskedLink);
        hotPlug.OnTrained();
        return trained.Link;
    }

    /// <summary>
    /// Sends frames, training whenever that is needed, and returns the CRC that the sink measured for the last, if it
    /// received it.
    /// </summary>
    public FrameCrc? Send(Picture picture, int frames, CancellationToken cancellation)
    {
        uint first = PicturesSent;
        FrameCrc? crc = null;
        port.Video.StopKeeping();
        int fruitless = 0;
        while (
            PicturesSent == first
            || (!cancellation.IsCancellationRequested && (PicturesSent - first < frames || hotPlug.NeedsTraining))
        )
        {
            if (hotPlug.NeedsTraining && fruitless >= FruitlessTrainings)
            {
                throw new LinkException(
                    "link.unstable",
                    $"The link dropped again after each of {FruitlessTrainings} trainings, "
                        + "before two pictures had been sent."
                );
            }

            VideoStream stream = EnsureVideo();
            uint before = PicturesSent;
            Picture shown = hotPlug.AskedPicture ?? picture;
            stream.Show(shown, (int)(NextMark(first + frames) - before), () =>
                cancellation.IsCancellationRequested || (psr.IsOn && psr.HasFailed)
            );
            TendSelfRefresh(stream, shown, first + frames - PicturesSent, cancellation);
            bool isLast = PicturesSent - first >= frames || cancellation.IsCancellationRequested;
            crc = isLast ? SeeOut(stream) : null;
            fruitless = hotPlug.NeedsTraining && PicturesSent - before <= 2 ? fruitless + 1 : 0;
            TakeScheduledSteps(stream);
        }

        port.Note($"Sent {Words.Count(PicturesSent - first, "frame")} of {hotPlug.AskedPicture ?? picture}");
        return crc;
    }

    /// <summary>
    /// Says so if video has ended before the scenario's sleep or change of rate could be seen through.
    /// </summary>
    public void RemarkOnUntakenSteps()
    {
        string? step =
            PicturesSent <= settings.SleepAfter ? $"wake the panel after picture {settings.SleepAfter}"
            : request.SwitchedTiming is not null && PicturesSent <= settings.SwitchAfter
                ? $"change the refresh rate after picture {settings.SwitchAfter}"
            : null;
        if (step is not null && PicturesSent > 0)
        {
            string sent = Words.Count(PicturesSent, "picture");
            port.Remark(
                "scenario.unreached",
                Severity.Warning,
                $"The source was to {step}, but sent only {sent}; send more frames."
            );
        }
    }

    /// <summary>Takes down whatever is up, in the datasheet's order. It goes on even if AUX has failed.</summary>
    public void PowerOff()
    {
        StopVideo();
        port.Sample();
        links.TakeDown();
        links.Forget();
        power.WaitUntil(videoEnded + power.Delay(PowerStep.T10));
        power.PanelOff();
        port.Note("Powered down");
    }

    /// <summary>The count of pictures at which the source next has something else to do.</summary>
    private long NextMark(long end)
    {
        long? entry = RefreshesItself && entryDue < end ? Math.Max(entryDue, PicturesSent + 1) : null;
        long?[] marks = [end, entry, .. ScheduledMarks];
        return marks.Where(mark => mark > PicturesSent).Min() ?? PicturesSent + 1;
    }

    /// <summary>Plays a spell of self refresh if one is due, and switches it off once the sink has failed.</summary>
    private void TendSelfRefresh(VideoStream stream, Picture latest, long picturesLeft, CancellationToken cancellation)
    {
        bool isDue = PicturesSent >= entryDue || picturesLeft <= 0;
        if (RefreshesItself && isDue && !cancellation.IsCancellationRequested)
        {
            // An update is a picture too. It must not be the last, nor carry the count past a scheduled step.
            bool updates = picturesLeft >= 2 && !ScheduledMarks.Contains(PicturesSent);
            refresher?.Play(stream.Timing, updates ? latest : null, cancellation);
            entryDue = PicturesSent + settings.Psr.Pictures;
        }

        if (psr.IsOn && psr.HasFailed && !hotPlug.LinkIsDown)
        {
            // The panel would blink if it lost its own picture before it had the source's.
            port.Video.AwaitFrame();
            psr.Disable();
            port.Video.RemovePacket(PacketType.Vsc);
            port.Video.AwaitFlip();
        }
    }

    private FrameCrc? SeeOut(VideoStream stream)
    {
        if (keepsFrames)
        {
            port.Video.StartKeeping();
        }

        // On a real board the keeping may start too late for the frame that has begun, and then takes the next.
        return stream.AwaitArrival(keepsFrames && port.Video.RunsInRealTime ? 2 : 1);
    }

    private VideoStream EnsureVideo()
    {
        if (links.Trained is null || hotPlug.NeedsTraining)
        {
            Train();
        }

        TrainedLink trained = links.Trained ?? throw new InvalidOperationException("Training left no link.");
        if (video is null)
        {
            SinkFeatures features = links.Features;
            var stream = new VideoStream(port, power, hotPlug, links, request, trained.Form)
            {
                Pacer = features.Range is { } range ? new FramePacer(port, hotPlug, range, settings, seed) : null,
            };
            stream.Start(Timing, trained.Ended);
            video = stream;
            refresher = features.SelfRefresh is { } offer
                ? new SelfRefresher(port, psr, offer, trained.Form, links, hotPlug, settings)
                : null;
            entryDue = PicturesSent + settings.Psr.Pictures;
        }

        return video;
    }

    private void TakeScheduledSteps(VideoStream stream)
    {
        if (PicturesSent == DimsAfter && settings.DimToPercent is { } percent)
        {
            power.Dim(percent);
        }

        if (PicturesSent == settings.SwitchAfter && request.SwitchedTiming is { } next)
        {
            stream.Switch(next);
            port.Note($"Switching to {next}");
        }

        if (PicturesSent == settings.SleepAfter)
        {
            StopVideo();
            links.TakeDown();
            port.Note("The panel is asleep");
            hotPlug.WaitUntil(port.Time + settings.Sleep, stopsForTraining: false);
        }
    }

    private void StopVideo()
    {
        // A panel whose link is down may be showing its own picture, and keeps it until the backlight is off.
        if (!hotPlug.LinkIsDown)
        {
            refresher?.Finish();
        }

        videoEnded = video?.Stop() ?? videoEnded;
        psr.Disable();
        video = null;
        refresher = null;
    }
}
