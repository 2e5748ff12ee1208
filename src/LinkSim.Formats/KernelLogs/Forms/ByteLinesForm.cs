using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>
/// Capabilities printed one byte to a message: after <c>DPCD:</c> by old radeon, and before <c>Rx Caps:</c> by amdgpu
/// in Linux 4.19.
/// </summary>
internal sealed partial class ByteLinesForm : ILogForm
{
    private const int Length = 16;

    private readonly Queue<byte> waiting = new();
    private int? nextAddress;

    public bool TryRead(LogMessage message, LogChannels log)
    {
        bool isAmdgpu = message.Says("dc_conn_log");
        if (message.Says("rxcaps:"))
        {
            // With fewer, the excerpt began among them, and their addresses are counted from the end.
            if (waiting.Count > 0)
            {
                log.Begin(message).Add(new DpcdEvent(message.Time, Length - waiting.Count, [.. waiting]));
            }

            waiting.Clear();
            return true;
        }

        if ((isAmdgpu || nextAddress < Length) && OneByte().Match(message.Text) is { Success: true } match)
        {
            byte value = (byte)match.Groups[1].Hex();
            if (!isAmdgpu && nextAddress++ is { } address)
            {
                log.Begin(message).Add(new DpcdEvent(message.Time, address, [value]));
                return true;
            }

            waiting.Enqueue(value);
            if (waiting.Count > Length)
            {
                waiting.Dequeue();
            }

            return true;
        }

        if (isAmdgpu)
        {
            waiting.Clear();
        }

        bool opens =
            message.Squeezed.EndsWith("getdpcd]dpcd:", StringComparison.Ordinal)
            || message.Squeezed.EndsWith("getdpcd],dpcd:", StringComparison.Ordinal);
        nextAddress =
            opens ? 0
            : message.Says("[drm") ? null
            : nextAddress;
        return opens;
    }

    [GeneratedRegex(@"(?:^|[\]:]),?\s{0,8}([0-9a-fA-F]{2})\s{0,8}$", RegexOptions.RightToLeft)]
    private static partial Regex OneByte();
}
