using LinkSim.Formats.Traces;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>Valid video and the backlight, and what the latest event did to them.</summary>
internal sealed class DisplayState(RunFacts facts)
{
    private bool hadVideo,
        wasLit,
        hadError;

    /// <summary>Valid video arrives on the link.</summary>
    public bool HasStream { get; private set; }

    /// <summary>That, or self refresh has taken its place.</summary>
    public bool HasVideo { get; private set; }

    /// <summary>The backlight has been switched off, so nobody sees what the panel shows.</summary>
    public bool IsDarkened { get; private set; }

    /// <summary>By LED_EN or by DPCD 720h.</summary>
    public bool IsLit { get; private set; }

    /// <summary>
    /// Video is absent through no fault of the source's: the sink lost the link or the stream that is still being
    /// sent, or an error has ended its self refresh.
    /// </summary>
    public bool VideoIsLost { get; private set; }

    public bool VideoBegan => HasVideo && !hadVideo;

    public bool VideoEnded => hadVideo && !HasVideo;

    public bool LitUp => IsLit && !wasLit;

    public bool WentDark => wasLit && !IsLit;

    public void Add(ITraceEvent e)
    {
        (hadVideo, wasLit) = (HasVideo, IsLit);
        HasStream = e is StatusEvent status ? (status.Status & SinkStatus.VideoValid) != 0 : HasStream;
        HasVideo = HasStream || (hadVideo && facts.SelfRefresh.IsEngaged);
        IsLit = facts.Pins.IsHigh(Pins.LedEn) || facts.Dpcd.BacklightOn;
        IsDarkened = (IsDarkened || WentDark) && !IsLit && !facts.Pins.Rose(Pins.Vccs90);
        VideoIsLost =
            !HasVideo
            && !facts.Pins.IsUnpowered
            && (
                VideoIsLost
                || facts.Link.IsLost
                || (VideoEnded && hadError)
                || (VideoEnded && facts.Link.IsUp && facts.Transmitter?.Pattern == LinkPattern.Video)
            );
        hadError = facts.SelfRefresh.IsEngaged && (hadError || facts.SelfRefresh.HasError);
    }
}
