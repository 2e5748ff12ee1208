using LinkSim.Formats.Pictures;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Reference;

/// <summary>The parts of the source that outlive a link.</summary>
internal sealed record SourceParts(BoardClient Client, AuxMaster Aux, PowerSequencer Power, HotPlugHandler HotPlug);

/// <summary>LinkSim's own source: what a good driver does with a panel, from power-on to power-off.</summary>
internal sealed class ReferenceSource
{
    // A link that keeps dropping is given up on after this many trainings without a whole picture in between.
    private const int FruitlessTrainings = 3;

    private readonly BoardClient client;
    private readonly VideoRequest request;
    private readonly SourceSettings settings;
    private readonly PowerSequencer power;
    private readonly LinkManager links;
    private readonly HotPlugHandler hotPlug;
    private readonly bool keepsFrames;
    private VideoStream? video;
    private (FrameCapture Buffers, int Lanes, Picture Picture, uint Number)? capture;
    private BoardTime videoEnded;
    private uint picturesSent;

    public ReferenceSource(
        BoardClient client,
        Panel panel,
        VideoRequest request,
        SourceSettings settings,
        bool keepsFrames
    )
    {
        (this.client, this.request, this.settings, this.keepsFrames) = (client, request, settings, keepsFrames);
        Aux = new AuxMaster(client, settings);
        power = new PowerSequencer(client, Aux, panel, settings);
        links = new LinkManager(client, Aux, power, request, settings);
        hotPlug = new HotPlugHandler(client, Aux, links, settings);
    }

    public AuxMaster Aux { get; }

    public bool IsPowered => power.IsOn;

    public TrainedLink? Trained => links.Trained;

    private VideoTiming Timing =>
        picturesSent >= settings.SwitchAfter ? request.SwitchedTiming ?? request.Timing : request.Timing;

    /// <summary>A panel without an HPD wire answers all the same, so AUX is tried even if HPD stays low.</summary>
    public void PowerOn()
    {
        for (int cycle = 1; cycle <= settings.PowerCycles; cycle++)
        {
            if (power.PanelOn() is { } delay)
            {
                client.Note($"Powered up; HPD rose after {delay}");
            }
            else
            {
                client.Remark("hpd.absent", Severity.Error, "HPD did not rise within t3 of power-on.");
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

    /// <summary>Sends frames, training whenever that is needed, and returns the CRC that the sink measured for the last, if it received it.</summary>
    public FrameCrc? Send(Picture picture, int frames, CancellationToken cancellation)
    {
        uint first = picturesSent;
        FrameCrc? crc = null;
        capture?.Buffers.Stop();
        for (
            int fruitless = 0;
            picturesSent == first
                || (!cancellation.IsCancellationRequested && (picturesSent - first < frames || hotPlug.NeedsTraining));

        )
        {
            if (hotPlug.NeedsTraining && fruitless >= FruitlessTrainings)
            {
                throw new LinkException(
                    "link.unstable",
                    $"The link dropped again after each of {FruitlessTrainings} trainings, before two pictures had been sent."
                );
            }

            VideoStream stream = EnsureVideo(out int lanes);
            Picture shown = hotPlug.AskedPicture ?? picture;
            long until = new long?[]
            {
                first + frames,
                settings.SleepAfter,
                request.SwitchedTiming is null ? null : settings.SwitchAfter,
            }
                .Where(mark => mark > picturesSent)
                .Min()
                ?? picturesSent + 1;
            uint before = picturesSent;
            stream.Show(shown, (int)(until - before), cancellation);
            picturesSent = stream.NextPicture;
            bool last = picturesSent - first >= frames || cancellation.IsCancellationRequested;
            if (last && keepsFrames)
            {
                capture = (
                    new FrameCapture(client, stream.LineBytes, request.Timing.Height),
                    lanes,
                    shown,
                    picturesSent - 1
                );
                capture?.Buffers.Start();
            }

            // On a real board the capture may start too late for the frame that has begun, and then takes the next.
            crc = last ? stream.AwaitArrival(keepsFrames && client.Board.Patience is not null ? 2 : 1) : null;
            fruitless = hotPlug.NeedsTraining && picturesSent - before <= 2 ? fruitless + 1 : 0;
            TakeScheduledSteps(stream);
        }

        client.Note($"Sent {Words.Count(picturesSent - first, "frame")} of {hotPlug.AskedPicture ?? picture}");
        return crc;
    }

    /// <summary>Says so if video has ended before the scenario's sleep or change of rate could be seen through.</summary>
    public void RemarkOnUntakenSteps()
    {
        string? step =
            picturesSent <= settings.SleepAfter ? $"wake the panel after picture {settings.SleepAfter}"
            : request.SwitchedTiming is not null && picturesSent <= settings.SwitchAfter
                ? $"change the refresh rate after picture {settings.SwitchAfter}"
            : null;
        if (step is not null && picturesSent > 0)
        {
            string sent = Words.Count(picturesSent, "picture");
            client.Remark(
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
        client.Sample();
        links.TakeDown();
        links.Forget();
        power.WaitUntil(videoEnded + power.Delay(PowerStep.T10));
        power.PanelOff();
        client.Note("Powered down");
    }

    /// <summary>The last frame that the sink kept, and a way to draw what it should have been if it was not that.</summary>
    public (Frame? Received, Frame? Expected) ReadLastFrame()
    {
        if (capture is not var (buffers, lanes, picture, number) || buffers.Read(lanes) is not { } received)
        {
            return default;
        }

        var canvas = new Canvas(request.Timing.Width, request.Timing.Height, request.Format);
        Frame? expected =
            client.Events.LastCapture?.Frame.Crc == client.Events.LastSentCrc
                ? null
                : new Frame(canvas.Width, canvas.Height, canvas.Format);
        for (int y = 0; expected is not null && y < canvas.Height; y++)
        {
            picture.Draw(expected.Line(y), canvas, number, y);
        }

        return (received, expected);
    }

    private VideoStream EnsureVideo(out int lanes)
    {
        if (links.Trained is null || hotPlug.NeedsTraining)
        {
            Train();
        }

        TrainedLink trained = links.Trained ?? throw new InvalidOperationException("Training left no link.");
        lanes = trained.Link.Lanes;
        bool auxBacklight = settings.AuxBacklight ?? links.OffersAuxBacklight;
        return video ??= new VideoStream(
            new SourceParts(client, Aux, power, hotPlug),
            trained,
            Timing,
            request,
            picturesSent,
            auxBacklight
        );
    }

    private void TakeScheduledSteps(VideoStream stream)
    {
        if (picturesSent == settings.SwitchAfter && request.SwitchedTiming is { } next)
        {
            stream.Switch(next);
            client.Note($"Switching to {next}");
        }

        if (picturesSent == settings.SleepAfter)
        {
            StopVideo();
            links.TakeDown();
            client.Note("The panel is asleep");
            hotPlug.WaitUntil(client.Now + settings.Sleep, stopsForTraining: false);
        }
    }

    private void StopVideo()
    {
        videoEnded = video?.Stop() ?? videoEnded;
        video = null;
    }
}
