using LinkSim.Protocol.Link;

namespace LinkSim;

/// <summary>A timing, and the depth to send it at.</summary>
/// <param name="PixelClockKhz">The pixel clock.</param>
/// <param name="Horizontal">In pixels.</param>
/// <param name="Vertical">In lines.</param>
/// <param name="Bpc">Bits per colour: 6, 8 or 10.</param>
public readonly record struct VideoMode(int PixelClockKhz, TimingAxis Horizontal, TimingAxis Vertical, int Bpc)
{
    internal VideoMode(VideoTiming timing, int bpc)
        : this(timing.PixelClockKhz, timing.Horizontal, timing.Vertical, bpc) { }

    /// <summary>The active pixels of a line.</summary>
    public int Width => Horizontal.Active;

    /// <summary>The active lines.</summary>
    public int Height => Vertical.Active;

    /// <summary>The frame rate.</summary>
    public double RefreshHz => new VideoTiming(PixelClockKhz, Horizontal, Vertical).RefreshHz;

    /// <exception cref="InputException">A field is out of range.</exception>
    internal VideoTiming Timing =>
        PixelClockKhz is >= 1000 and <= 4_000_000
            ? new VideoTiming(PixelClockKhz, Horizontal.Checked("h"), Vertical.Checked("v"))
            : throw new InputException($"The mode's pixel clock must be 1000 to 4000000 kHz, not {PixelClockKhz}.");

    /// <summary>Whether a link can carry it.</summary>
    /// <exception cref="InputException">A field is out of range.</exception>
    public bool Fits(LinkConfiguration link) => FramePlan.TryCreate(Timing, new PixelFormat(Bpc), link, out _) is null;

    /// <summary>Such as "1920x1080 at 60 Hz, 8 bpc".</summary>
    public override string ToString() => $"{new VideoTiming(PixelClockKhz, Horizontal, Vertical)}, {Bpc} bpc";
}
