using System.Globalization;

namespace LinkSim.Protocol.Link;

internal readonly record struct VideoTiming(int PixelClockKhz, TimingAxis Horizontal, TimingAxis Vertical)
{
    /// <summary>The most pixels in a line, and the most lines in a frame, that a board takes.</summary>
    public const int MaxActive = 8192;

    public int Width => Horizontal.Active;

    public int Height => Vertical.Active;

    public double RefreshHz => PixelClockKhz * 1000.0 / Horizontal.Total / Vertical.Total;

    public BoardTime FramePeriod => BoardTime.FromMilliseconds(1000 / RefreshHz);

    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{Width}x{Height} at {RefreshHz:0} Hz");
}
