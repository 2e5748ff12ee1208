using LinkSim.Formats.Pictures;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Benches;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab;

// AUX, the main link and video.
public sealed partial class SourcePort
{
    /// <summary>
    /// Whether a frame is on the link. After <see cref="StopVideo"/> that is so until the frame has ended.
    /// </summary>
    public bool IsSendingVideo => Call(() => Video.IsPlaying);

    /// <summary>One AUX transaction, with no retry.</summary>
    /// <param name="request">3 to 20 bytes as on the wire: command and address, length - 1, data.</param>
    /// <returns>The reply, whose first byte is its code. It is empty if none began within 400 us.</returns>
    public byte[] Aux(params ReadOnlySpan<byte> request)
    {
        byte[] wire = request.ToArray();
        return Call(() =>
            wire.Length is >= 3 and <= AuxBytes.Capacity
                ? Exchange(wire)
                : throw new InputException($"An AUX request has 3 to {AuxBytes.Capacity} bytes, not {wire.Length}.")
        );
    }

    /// <summary>Reads DPCD, in as many requests as it takes, and with retries.</summary>
    /// <exception cref="LinkException">The sink did not answer properly.</exception>
    public byte[] ReadDpcd(int address, int count = 1) => Call(() => AuxMaster.Read(address, count));

    /// <summary>Writes DPCD, in as many requests as it takes, and with retries.</summary>
    /// <exception cref="LinkException">The sink did not answer properly.</exception>
    public void WriteDpcd(int address, params byte[] bytes)
    {
        ArgumentNullException.ThrowIfNull(bytes);
        Call(() => AuxMaster.Write(address, bytes));
    }

    /// <summary>Reads DPCD 202h to 207h.</summary>
    /// <exception cref="LinkException">The sink did not answer properly.</exception>
    public LinkStatus ReadLinkStatus() => Call(AuxMaster.ReadLinkStatus);

    /// <summary>
    /// Reads the EDID, and returns its blocks up to the first that does not come intact in four tries.
    /// </summary>
    public byte[] ReadEdid() => Call(() => EdidReader.Read(this, new SourceSettings()));

    /// <summary>
    /// The 8b/10b errors so far on each of four lanes. The board counts them, so it takes no AUX or time.
    /// </summary>
    public IReadOnlyList<long> ReadSymbolErrors() =>
        Call(() =>
        {
            SinkCounters counters = Sample();
            return (long[])[counters.Lane0, counters.Lane1, counters.Lane2, counters.Lane3];
        });

    /// <summary>Starts the transmitter afresh, or with null stops it. That cuts any frame short.</summary>
    public void SetLink(LinkConfiguration? link) =>
        Call(() =>
        {
            if (link is not { } wanted)
            {
                Transmitter.Stop();
                Transmitter.SetPattern(LinkPattern.Idle);
                return;
            }

            LinkConfiguration.CheckLanes(wanted.Lanes);
            if (wanted.Rate == default || !Transmitter.Supports(wanted.Rate))
            {
                throw new InputException($"The board cannot run at {wanted.Rate.Mbps} Mb/s; give a rate such as 2700.");
            }

            EndVideo();
            Transmitter.Start(wanted);
        });

    /// <summary>
    /// Enhanced framing and ASSR in the transmitter. Until this is called they follow what the source writes to DPCD
    /// 101h and 10Ah. They cannot change from the start of equalisation until the next TPS1 or <see cref="SetLink"/>.
    /// </summary>
    public void SetFraming(bool enhanced, bool assr) => Call(() => Transmitter.SetFraming(new Framing(enhanced, assr)));

    /// <summary>
    /// Sets the level that one lane is driven at. Telling the sink, in 103h to 106h, is a separate step.
    /// </summary>
    public void SetDrive(int lane, DriveLevel level) =>
        Call(() =>
        {
            var (swing, preEmphasis) = level;
            if (
                (uint)lane >= LinkConfiguration.MaxLanes
                || (uint)swing > DriveLevel.Max
                || (uint)preEmphasis > DriveLevel.Max
            )
            {
                throw new InputException(
                    $"Lane, swing and pre-emphasis must each be 0 to 3, not {lane}, {swing} and {preEmphasis}."
                );
            }

            Transmitter.SetLevel(lane, level);
        });

    /// <summary>
    /// Sends a training pattern, which cuts any frame short, or the idle pattern. 102h is a separate step.
    /// </summary>
    public void SetPattern(TrainingPattern pattern) =>
        Call(() =>
        {
            LinkPattern next = pattern.OnLink();
            if (next != LinkPattern.Idle)
            {
                RequireLink();
            }

            Transmitter.SetPattern(next);
        });

    /// <summary>
    /// Shows a picture until another is given, and returns at once. On running video the picture and the timing change
    /// between two frames, and the size and depth cannot. Only a new size or depth, given while the last frame of the
    /// old one is still on the link, has to wait for that frame.
    /// </summary>
    /// <param name="mode">One of <see cref="LinkSim.Panel.VideoModes"/>, or any other that the link carries.</param>
    /// <param name="picture">A pattern, a file, or <see cref="Picture.FromPixels"/>.</param>
    public void StartVideo(VideoMode mode, Picture picture)
    {
        ArgumentNullException.ThrowIfNull(picture);
        Call(() =>
        {
            Prepare(mode);
            latestTiming = mode.Timing;
            ApplyAdaptiveSync();
            Video.Flip(picture);
            if (!Video.IsOn)
            {
                Video.Begin();
            }
        });
    }

    /// <summary>Returns at once. The idle pattern follows the frame in progress.</summary>
    public void StopVideo() => Call(EndVideo);

    /// <summary>Waits for the next frame to reach the sink, for up to two frame periods.</summary>
    /// <returns>The CRC that the sink measured, or null if no frame arrived.</returns>
    public FrameCrc? WaitForFrame() => Call(Video.AwaitFrame);

    private byte[] Exchange(byte[] request)
    {
        byte[] reply = client.Aux(request);
        if (reply.Length > 0 && AuxRequest.Parse(request) is { IsWellFormed: true } parsed)
        {
            var exchange = new AuxExchange(Time, parsed, reply);
            Transmitter.Follow(exchange);
            SelfRefresh.Follow(exchange);
        }

        return reply;
    }

    private LinkConfiguration RequireLink() =>
        Transmitter.Link ?? throw new InputException("The transmitter is off; set the link's lanes and rate first.");

    private void EndVideo()
    {
        if (Transmitter.Pattern == LinkPattern.Video)
        {
            Video.End();
        }
    }

    private LinkConfiguration RequireTrainingEnded()
    {
        LinkConfiguration link = RequireLink();
        return TrainingPatternSet.IsTraining(Transmitter.Pattern)
            ? throw new InputException("A training pattern is still being sent; set pattern 0 before video.")
            : link;
    }

    private void Prepare(VideoMode mode)
    {
        VideoTiming timing = mode.Timing;
        var canvas = new Canvas(mode.Width, mode.Height, new PixelFormat(mode.Bpc));
        LinkConfiguration link = RequireTrainingEnded();
        if (Video.IsOn && !Video.Continues(canvas, shape))
        {
            throw new InputException(
                "Running video cannot change its size or depth, its segments or its compression; stop it first."
            );
        }

        if (FramePlan.TryCreate(timing, canvas.Format, link, out _, shape) is { } misfit)
        {
            Record(new VideoRefusedEvent(Time, misfit));
            throw new InputException(misfit);
        }

        if (Video.Continues(canvas, shape))
        {
            Video.SetTiming(timing);
            return;
        }

        if (Video.IsPlaying)
        {
            Video.AwaitEnd();
        }

        Video.SetMode(timing, canvas.Format, shape);
        if (session.Saves)
        {
            Video.StartKeeping();
        }
    }
}
