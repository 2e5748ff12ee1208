using System.Runtime.InteropServices;
using LinkSim.Protocol.Link;

namespace LinkSim.CApi;

/// <summary><c>linksim_mode</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct NativeMode(int PixelClockKhz, NativeAxis Horizontal, NativeAxis Vertical, int Bpc)
{
    public static NativeMode Of(VideoTiming timing, int bpc) =>
        new(timing.PixelClockKhz, NativeAxis.Of(timing.Horizontal), NativeAxis.Of(timing.Vertical), bpc);

    /// <exception cref="InputException">A field is out of range.</exception>
    public VideoTiming Timing =>
        PixelClockKhz is >= 1000 and <= 4_000_000
            ? new VideoTiming(PixelClockKhz, Horizontal.Checked("h"), Vertical.Checked("v"))
            : throw new InputException($"The mode's pixel clock must be 1000 to 4000000 kHz, not {PixelClockKhz}.");
}

/// <summary><c>linksim_axis</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct NativeAxis(int Active, int Total, int Front, int Sync, int SyncPositive)
{
    public static NativeAxis Of(TimingAxis axis) =>
        new(axis.Active, axis.Total, axis.FrontPorch, axis.Sync, axis.SyncPositive ? 1 : 0);

    public TimingAxis Checked(string name) =>
        Active is > 0 and <= VideoTiming.MaxActive
        && Total > Active
        && Total <= ushort.MaxValue
        && Front >= 0
        && Sync is >= 0 and <= short.MaxValue
        && (long)Front + Sync <= Total - Active
            ? new TimingAxis(Active, Total, Front, Sync, SyncPositive != 0)
            : throw new InputException(
                $"The mode's {name} must have 1 to {VideoTiming.MaxActive} active, a larger total up to {ushort.MaxValue}, and front and sync within the rest, not {Active}, {Total}, {Front} and {Sync}."
            );
}
