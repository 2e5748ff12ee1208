using System.Runtime.InteropServices;
using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Benches;

/// <summary>The main link as a driver sees it: a PHY, a pattern generator and a video pipe.</summary>
internal sealed class DriverTransmitter(BoardClient client)
{
    // For the sink to see what has just been sent, at any rate.
    private static readonly BoardTime Transit = BoardTime.FromMicroseconds(100);

    private LinkConfiguration? link;
    private LinkPattern pattern;
    private uint drive,
        linkWord,
        pictures;
    private (bool Enhanced, bool Assr) announced;
    private (bool Enhanced, bool Assr)? chosen;
    private (FrameUploader Uploader, Canvas Canvas, BoardTime Period)? video;
    private (FrameCapture Buffers, int Lanes)? capture;

    public void SetLink(int lanes, int mbps)
    {
        LinkConfiguration? wanted =
            lanes == 0
                ? null
                : new LinkConfiguration(
                    LinkConfiguration.CheckLanes(lanes),
                    LinkRate.FromMbps(mbps) is { } rate && client.Capabilities.Supports(rate)
                        ? rate
                        : throw new InputException($"The board cannot run at {mbps} Mb/s; give a rate such as 2700.")
                );
        StopVideo();
        link = wanted;
        if (link is null)
        {
            client.Write(Register.Link, linkWord = 0);
            client.Write(Register.Pattern, (uint)(pattern = LinkPattern.Idle));
        }
        else
        {
            Restart();
        }
    }

    public void SetFraming(bool enhanced, bool assr)
    {
        chosen =
            link is not { } on || !IsSynchronised || TransmitterState.LinkWord(on, enhanced, assr) == linkWord
                ? (enhanced, assr)
                : throw new InputException(
                    "Framing and ASSR cannot change on a trained link; set them before equalisation, or switch the link off first."
                );
        ApplyFraming();
    }

    public void SetDrive(int lane, int swing, int preEmphasis)
    {
        if (
            lane is < 0 or >= LinkConfiguration.MaxLanes
            || (uint)swing > DriveLevel.Max
            || (uint)preEmphasis > DriveLevel.Max
        )
        {
            throw new InputException(
                $"Lane, swing and pre-emphasis must each be 0 to 3, not {lane}, {swing} and {preEmphasis}."
            );
        }

        drive = (drive & ~(0xFFu << (8 * lane))) | ((uint)new DriveLevel(swing, preEmphasis).LaneSet << (8 * lane));
        client.Write(Register.Drive, drive);
    }

    public void SetPattern(int tps)
    {
        LinkPattern next = tps switch
        {
            >= 0 and <= 3 => (LinkPattern)tps,
            4 => LinkPattern.Tps4,
            _ => throw new InputException($"The pattern must be 0 to 4, not {tps}."),
        };
        if (next != LinkPattern.Idle)
        {
            RequireLink();
        }

        StopVideo();
        client.Write(Register.Pattern, (uint)(pattern = next));
        IsSynchronised = next != LinkPattern.Tps1 && (IsSynchronised || next != LinkPattern.Idle);
        ApplyFraming();
    }

    /// <summary>Returns once the first frame has begun. On running video it takes effect with the next frame.</summary>
    public void StartVideo(VideoTiming timing, PixelFormat format, Picture picture)
    {
        LinkConfiguration on = RequireLink();
        var canvas = new Canvas(timing.Width, timing.Height, format);
        if (TrainingPatternSet.IsTraining(pattern) || (video is { } running && running.Canvas != canvas))
        {
            throw new InputException(
                video is null
                    ? "A training pattern is still being sent; set pattern 0 before video."
                    : "Running video cannot change its size or depth; stop it first."
            );
        }

        if (FramePlan.TryCreate(timing, format, on, out FramePlan plan) is { } misfit)
        {
            client.Record(new VideoRefusedEvent(client.Now, misfit));
            throw new InputException(misfit);
        }

        FrameUploader uploader = video?.Uploader ?? new FrameUploader(client, timing, format, on.Lanes, pictures);
        if (video is null)
        {
            capture = (new FrameCapture(client, (int)plan.LineBytes, timing.Height), on.Lanes);
            capture?.Buffers.Start();
        }

        video = (uploader, canvas, BoardTime.Max(timing.FramePeriod, video?.Period ?? default));
        uploader.Allow(timing.FramePeriod);
        client.Write(Register.LineWords, MemoryMarshal.Cast<FramePlan, uint>(new ReadOnlySpan<FramePlan>(in plan)));
        client.Write(Register.Pattern, (uint)(pattern = LinkPattern.Video));
        uploader.Show(picture, 1, null, () => false);
        client.AwaitPictures();
        pictures = uploader.NextPicture;
    }

    /// <summary>Returns once the frame in progress has ended.</summary>
    public void StopVideo()
    {
        if (video is { Period: var period })
        {
            video = null;
            client.Write(Register.Pattern, (uint)(pattern = LinkPattern.Idle));
            client.Wait(period * 2, WaitCondition.VideoStopped);
            client.Wait(Transit);
        }
    }

    /// <summary>Until a driver chooses its own framing, the transmitter does what the driver has told the sink.</summary>
    public void Follow(in AuxExchange exchange)
    {
        announced = (
            exchange.Wrote(DpcdAddress.LaneCountSet) is { } lanes ? (lanes & 0x80) != 0 : announced.Enhanced,
            exchange.Wrote(DpcdAddress.EdpConfigurationSet) is { } set ? (set & 1) != 0 : announced.Assr
        );
        ApplyFraming();
    }

    public void OnPower(bool on) => announced = on ? announced : default;

    /// <summary>Call it only when the trace is complete, since the sink stops keeping frames.</summary>
    public Frame? LastFrame()
    {
        capture?.Buffers.Stop();
        return capture?.Buffers.Read(capture.Value.Lanes);
    }

    /// <summary>Equalisation has begun since the transmitter last started, so a restart would cost the sink its lock.</summary>
    private bool IsSynchronised { get; set; }

    private uint WantedWord =>
        link is { } on && (chosen ?? announced) is var (enhanced, assr)
            ? TransmitterState.LinkWord(on, enhanced, assr)
            : 0;

    private LinkConfiguration RequireLink() =>
        link ?? throw new InputException("The transmitter is off; set the link's lanes and rate first.");

    private void ApplyFraming()
    {
        if (!IsSynchronised && WantedWord != linkWord)
        {
            Restart();
        }
    }

    private void Restart()
    {
        IsSynchronised = false;
        client.Write(Register.Link, linkWord = WantedWord);
    }
}
