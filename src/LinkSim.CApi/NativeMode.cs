using System.Runtime.InteropServices;

namespace LinkSim.CApi;

/// <summary><c>linksim_mode</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct NativeMode(int PixelClockKhz, NativeAxis Horizontal, NativeAxis Vertical, int Bpc)
{
    public VideoMode Mode => new(PixelClockKhz, Horizontal.Axis, Vertical.Axis, Bpc);

    public static NativeMode Of(VideoMode mode) =>
        new(mode.PixelClockKhz, NativeAxis.Of(mode.Horizontal), NativeAxis.Of(mode.Vertical), mode.Bpc);
}

/// <summary><c>linksim_axis</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct NativeAxis(int Active, int Total, int Front, int Sync, int SyncPositive)
{
    public TimingAxis Axis => new(Active, Total, Front, Sync, SyncPositive != 0);

    public static NativeAxis Of(TimingAxis axis) =>
        new(axis.Active, axis.Total, axis.FrontPorch, axis.Sync, axis.SyncPositive ? 1 : 0);
}
