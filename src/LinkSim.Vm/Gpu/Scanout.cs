using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;

namespace LinkSim.Vm.Gpu;

/// <summary>Hands the pipe's pictures and the driver's packets to the board. Nothing here takes time.</summary>
internal sealed class Scanout(Wiring gpu, Pipe pipe, DataIslands islands)
{
    private bool sendsColorimetry;

    // The latest picture that the board has, and the latest that the judge knows to be meant.
    private Picture? stored;
    private Picture? meant;

    /// <summary>Video is about to start, or to change its timing.</summary>
    public event Action? Starting;

    /// <summary>Of the whole panel, as it was last started.</summary>
    public VideoMode Mode { get; private set; }

    public StreamShape Segments { get; private set; }

    public bool IsCompressed { get; private set; }

    /// <summary>Video is wanted, and the board has taken its mode.</summary>
    public bool IsOn { get; private set; }

    private SourcePort Port => gpu.Port;

    /// <summary>Starts video, or changes its timing.</summary>
    public void Start(VideoMode whole)
    {
        var (segments, overlap) = Splitter.Read(gpu);
        Mode = whole;
        IsCompressed = Compressor.IsOn(gpu);
        gpu.Used |= (segments > 1 ? SourceFeatures.Mso : 0) | (IsCompressed ? SourceFeatures.Dsc : 0);
        Segments = new StreamShape(segments, overlap);
        Starting?.Invoke();

        string? unmodelled =
            !PixelFormat.IsDepth(Mode.Bpc) ? $"{Mode.Bpc} bpc"
            : IsCompressed ? Compressor.Unmodelled(gpu, islands)
            : null;
        IsOn = unmodelled is null;
        if (unmodelled is not null)
        {
            gpu.Unmodelled(unmodelled, "no video is sent");
            return;
        }

        try
        {
            Port.SetSegments(segments, overlap);
            Port.SetCompression(IsCompressed ? islands.PictureParameters!.Payload : []);
            FollowIslands();
            Show();
        }
        catch (InputException)
        {
            // The link cannot carry the mode. The port has put that into the trace, where it is judged.
            IsOn = false;
        }
    }

    public void Stop()
    {
        IsOn = false;
        Port.StopVideo();
        Port.Video.ForgetSelfRefresh();
        Port.ClearPackets();
        Port.SetAdaptiveSync(0);
        islands.HaveChanged = true;
    }

    /// <summary>A frame of plain video begins.</summary>
    /// <param name="isPushed">Adaptive sync has ended the blanking early.</param>
    public void Continue(bool isPushed)
    {
        if (pipe.Picture != stored)
        {
            Show();
        }
        else if (isPushed)
        {
            Port.Video.Repeat();
        }
    }

    /// <summary>A frame begins that self refresh may leave out. Its picture is meant all the same.</summary>
    public void Withhold()
    {
        if (pipe.Picture != meant)
        {
            meant = pipe.Picture;
            Port.SelfRefresh.Mean(meant);
        }
    }

    /// <summary>Lets a frame wait for the next until it has so many lines, or with null not at all.</summary>
    public void Stretch(int? mostLines) =>
        Port.SetAdaptiveSync(
            mostLines is { } lines ? Math.Clamp(Mode.RefreshHz * Mode.Vertical.Total / (lines + 0.5), 1, 1000) : 0
        );

    public void FollowIslands()
    {
        if (islands.HaveChanged)
        {
            islands.HaveChanged = false;
            Send(PacketType.HdrMetadata, islands.HdrMetadata);
            if (sendsColorimetry || islands.Colorimetry is not null)
            {
                sendsColorimetry = islands.Colorimetry is not null;
                Send(PacketType.Vsc, islands.Colorimetry);
            }
        }
    }

    public void EnterSelfRefresh()
    {
        if (sendsColorimetry)
        {
            gpu.Unmodelled("colorimetry together with self refresh", "its packets carry none");
        }

        Store();
        Port.SelfRefresh.Enter();
    }

    public void Update(Band band)
    {
        Take();
        Port.SelfRefresh.Update(pipe.Picture, band.Top, band.Lines);
        Resume();
    }

    public void LeaveSelfRefresh()
    {
        Store();
        Port.SelfRefresh.Exit();
        Resume();
    }

    private void Resume()
    {
        if (!Port.Video.IsOn)
        {
            Port.Video.Begin();
        }
    }

    private void Show()
    {
        Take();
        Port.StartVideo(Mode, pipe.Picture);
    }

    private void Store()
    {
        if (pipe.Picture != stored)
        {
            Take();
            Port.Video.Store(pipe.Picture);
        }
    }

    private void Take()
    {
        // The frame to save is the last that the guest drew, and not the black or the filler that follows it.
        Port.Video.HoldLastFrame(pipe.Picture == Plane.Black || IsCompressed);
        stored = meant = pipe.Picture;
    }

    private void Send(PacketType type, SecondaryPacket? packet)
    {
        if (packet is null)
        {
            Port.Video.RemovePacket(type);
        }
        else
        {
            Port.Video.SetPacket(packet);
        }
    }
}
