using LinkSim.Protocol.Datasheets;

namespace LinkSim.Judging.Rules;

internal static class PanelModes
{
    /// <summary>How far a pixel clock may be off where nothing gives a tolerance.</summary>
    public const double ClockTolerance = 0.005;

    extension(PanelMode mode)
    {
        public Bounds ClockRangeKhz =>
            mode.PixelClockKhz.IsGiven
                ? mode.PixelClockKhz
                : new(
                    mode.Timing.PixelClockKhz * (1 - ClockTolerance),
                    mode.Timing.PixelClockKhz * (1 + ClockTolerance)
                );
    }
}
