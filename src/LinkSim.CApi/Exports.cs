using System.Runtime.InteropServices;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Lab.Drivers;
using LinkSim.Protocol.Wire;
using static LinkSim.CApi.Boundary;

namespace LinkSim.CApi;

/// <summary>
/// The functions of linksim.h, which documents them. Pointers are carried as numbers so that lambdas can hold them.
/// </summary>
internal static unsafe partial class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "linksim_open")]
    public static nint Open(nint panel, nint scenario) =>
        (nint)
            Math.Max(
                0,
                Guard(() =>
                    Register(DriverVariables.Open(Text(panel), Text(scenario), Environment.GetEnvironmentVariable))
                )
            );

    [UnmanagedCallersOnly(EntryPoint = "linksim_error")]
    public static byte* LastError() => Error;

    [UnmanagedCallersOnly(EntryPoint = "linksim_close")]
    public static int CloseBench(nint handle, nint folder) => Close(handle, bench =>
        {
            RunResult result = bench.Finish(Text(folder));
            SetError(
                string.Concat(
                    result
                        .Findings.Where(finding => finding.Severity == Severity.Error || finding.LeavesIncomplete)
                        .Take(1)
                )
            );
            return result.Verdict switch
            {
                Verdict.Pass => 0,
                Verdict.Fail => 1,
                _ => 4,
            };
        });

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_limits")]
    public static int SetLimits(nint handle, int lanes, int mbps, int swing, int tps) =>
        Call(handle, driver => driver.Port.DeclareLimits(new SourceLimits(lanes, mbps, swing, tps)));

    [UnmanagedCallersOnly(EntryPoint = "linksim_report")]
    public static int Report(nint handle, int linkIsUp, nint message) =>
        Call(handle, driver => driver.Port.Report(linkIsUp != 0, Text(message)));

    [UnmanagedCallersOnly(EntryPoint = "linksim_action")]
    public static int Action(nint handle) => (int)Ask(handle, driver => (int)driver.Port.Action);

    [UnmanagedCallersOnly(EntryPoint = "linksim_time_us")]
    public static long Time(nint handle) => Ask(handle, driver => driver.Port.Time.Microseconds);

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_time_limit_ms")]
    public static int SetTimeLimit(nint handle, uint milliseconds) =>
        Call(handle, driver =>
            driver.Port.Call(() => driver.Port.TimeLimit = TimeSpan.FromMilliseconds((long)milliseconds))
        );

    [UnmanagedCallersOnly(EntryPoint = "linksim_delay_us")]
    public static int Delay(nint handle, uint microseconds) =>
        Call(handle, driver => driver.Port.Delay(TimeSpan.FromMicroseconds((long)microseconds)));

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_pin")]
    public static int SetPin(nint handle, nint pin, int level) =>
        Call(handle, driver => driver.SetPin(Text(pin) ?? throw IsNull("pin"), level != 0));

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_pwm")]
    public static int SetPwm(nint handle, uint periodNs, uint highNs) =>
        Call(handle, driver => driver.Port.Call(() => driver.Port.Pins.SetPwm(periodNs, highNs)));

    [UnmanagedCallersOnly(EntryPoint = "linksim_hpd")]
    public static int Hpd(nint handle) => (int)Ask(handle, driver => driver.Port.Hpd ? 1 : 0);

    [UnmanagedCallersOnly(EntryPoint = "linksim_wait_hpd_pulse")]
    public static int AwaitHpdPulse(nint handle, uint timeout) => (int)Ask(handle, driver =>
        {
            TimeSpan pulse = driver.Port.WaitForHpdPulse(TimeSpan.FromMicroseconds((long)timeout));
            return (long)Math.Min(int.MaxValue, Math.Ceiling(pulse.TotalMicroseconds));
        });

    [UnmanagedCallersOnly(EntryPoint = "linksim_aux")]
    public static int Transact(nint handle, nint request, int length, nint reply, int capacity) =>
        (int)Ask(handle, driver =>
        {
            if (request == 0 || reply == 0)
            {
                throw IsNull(request == 0 ? "request" : "reply");
            }

            if (length is < 3 or > AuxBytes.Capacity || capacity < 1)
            {
                throw new InputException(
                    $"An AUX request has 3 to {AuxBytes.Capacity} bytes and a reply at least 1, "
                        + $"so length {length} and capacity {capacity} will not do."
                );
            }

            byte[] answer = driver.Port.Aux(new ReadOnlySpan<byte>((void*)request, length));
            return answer.AsSpan().TryCopyTo(new Span<byte>((void*)reply, capacity))
                ? answer.Length
                : throw new InputException(
                    $"The reply has {answer.Length} bytes, but the capacity is {capacity}; 17 is always enough."
                );
        });

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_link")]
    public static int SetLink(nint handle, int lanes, int mbps) => Call(handle, driver => driver.SetLink(lanes, mbps));

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_framing")]
    public static int SetFraming(nint handle, int enhanced, int assr) =>
        Call(handle, driver => driver.Port.SetFraming(enhanced != 0, assr != 0));

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_drive")]
    public static int SetDrive(nint handle, int lane, int swing, int preEmphasis) =>
        Call(handle, driver => driver.Port.SetDrive(lane, new DriveLevel(swing, preEmphasis)));

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_pattern")]
    public static int SetPattern(nint handle, int tps) =>
        Call(handle, driver => driver.SetPattern((TrainingPattern)tps));

    [UnmanagedCallersOnly(EntryPoint = "linksim_get_mode")]
    public static int GetMode(nint handle, int index, nint mode) => Call(handle, driver =>
        {
            Panel panel = driver.Port.Panel;
            if (mode == 0 || (uint)index >= panel.VideoModes.Count)
            {
                throw mode == 0
                    ? IsNull("mode")
                    : new InputException($"{panel} has modes 0 to {panel.VideoModes.Count - 1}, and no mode {index}.");
            }

            *(NativeMode*)mode = NativeMode.Of(panel.VideoModes[index]);
        });

    [UnmanagedCallersOnly(EntryPoint = "linksim_start_video")]
    public static int StartVideo(nint handle, nint mode, nint pattern) =>
        Call(handle, driver => driver.StartVideo(ModeAt(mode), Picture.Pattern(Text(pattern) ?? "ramp")));

    [UnmanagedCallersOnly(EntryPoint = "linksim_show_frame")]
    public static int ShowFrame(nint handle, nint mode, nint pixels, int stride, int layout) =>
        Call(handle, driver => driver.StartVideo(ModeAt(mode), FrameAt(mode, pixels, stride, layout)));

    [UnmanagedCallersOnly(EntryPoint = "linksim_stop_video")]
    public static int StopVideo(nint handle) => Call(handle, driver => driver.StopVideo());

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_video_wait")]
    public static int SetVideoWait(nint handle, int waits) =>
        Call(handle, driver => driver.WaitsForFrames = waits != 0);

    private static VideoMode ModeAt(nint mode) => mode == 0 ? throw IsNull("mode") : ((NativeMode*)mode)->Mode;

    private static Picture FrameAt(nint mode, nint pixels, int stride, int layout)
    {
        VideoMode given = ModeAt(mode);
        int length = PixelPicture.Length(given.Width, given.Height, stride, (PixelLayout)layout);
        var buffer = new ReadOnlySpan<byte>(pixels == 0 ? throw IsNull("pixels") : (void*)pixels, length);
        return Picture.FromPixels(buffer, given.Width, given.Height, (PixelLayout)layout, stride);
    }

    private static string? Text(nint text) => Marshal.PtrToStringUTF8(text);

    private static InputException IsNull(string name) => new($"The argument {name} is NULL.");
}
