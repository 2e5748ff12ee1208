using System.Runtime.InteropServices;
using LinkSim.Protocol.Packets;
using static LinkSim.CApi.Boundary;

namespace LinkSim.CApi;

// Packets, adaptive sync, segments, compression and self refresh.
internal static unsafe partial class Exports
{
    private const int PpsBytes = 128;

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_packet")]
    public static int SetPacket(nint handle, nint packet, int length) => Call(handle, driver =>
        {
            const int Longest = SecondaryPacket.HeaderBytes + SecondaryPacket.MaxPayloadBytes;

            // Checked here, since the bytes are copied before the port can check them.
            if (length is <= SecondaryPacket.HeaderBytes or > Longest)
            {
                throw new InputException(
                    $"A packet has 4 bytes of header and 1 to 128 of payload, not {length} in all."
                );
            }

            driver.Port.SetPacket(new ReadOnlySpan<byte>(packet == 0 ? throw IsNull("packet") : (void*)packet, length));
        });

    [UnmanagedCallersOnly(EntryPoint = "linksim_clear_packets")]
    public static int ClearPackets(nint handle) => Call(handle, driver => driver.Port.ClearPackets());

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_adaptive_sync")]
    public static int SetAdaptiveSync(nint handle, int minHz) =>
        Call(handle, driver => driver.Port.SetAdaptiveSync(minHz));

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_segments")]
    public static int SetSegments(nint handle, int count, int overlap) =>
        Call(handle, driver => driver.Port.SetSegments(count, overlap));

    [UnmanagedCallersOnly(EntryPoint = "linksim_set_compression")]
    public static int SetCompression(nint handle, nint pps) =>
        Call(handle, driver => driver.Port.SetCompression(new ReadOnlySpan<byte>((void*)pps, pps == 0 ? 0 : PpsBytes)));

    [UnmanagedCallersOnly(EntryPoint = "linksim_enter_self_refresh")]
    public static int EnterSelfRefresh(nint handle) => Call(handle, driver => driver.Port.EnterSelfRefresh());

    [UnmanagedCallersOnly(EntryPoint = "linksim_update_frame")]
    public static int UpdateFrame(nint handle, nint mode, nint pixels, int stride, int layout) =>
        Call(handle, driver => driver.Port.UpdateSelfRefresh(FrameAt(mode, pixels, stride, layout)));

    [UnmanagedCallersOnly(EntryPoint = "linksim_update_lines")]
    public static int UpdateLines(nint handle, nint mode, nint pixels, int stride, int layout, int top, int lines) =>
        Call(handle, driver => driver.Port.UpdateSelfRefresh(FrameAt(mode, pixels, stride, layout), top, lines));

    [UnmanagedCallersOnly(EntryPoint = "linksim_exit_self_refresh")]
    public static int ExitSelfRefresh(nint handle) => Call(handle, driver => driver.ExitSelfRefresh());

    [UnmanagedCallersOnly(EntryPoint = "linksim_intend_frame")]
    public static int IntendFrame(nint handle, nint mode, nint pixels, int stride, int layout) =>
        Call(handle, driver => driver.Port.IntendPicture(FrameAt(mode, pixels, stride, layout)));
}
