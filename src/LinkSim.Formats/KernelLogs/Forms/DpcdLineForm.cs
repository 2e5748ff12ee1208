using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary><c>DPCD: 11 0a 82 ...</c> and its look-alikes, each of which starts at an address of its own.</summary>
internal sealed partial class DpcdLineForm : ILogForm
{
    private const int DscSupport = 0x060,
        MostBytes = 16;

    // The channels whose base capabilities have just been printed, so that their next DPCD line is the copy at 2200h.
    private readonly HashSet<string> extendedIsNext = [];

    public bool TryRead(LogMessage message, LogChannels log)
    {
        if (
            !message.Says("dpcd:")
            || Heading().Match(message.Text) is not { Success: true } heading
            || LogFields.Bytes(message.Text.AsSpan(heading.Index + heading.Length), MostBytes) is not [_, ..] bytes
        )
        {
            return false;
        }

        string kind = heading.Groups["kind"].Value.ToUpperInvariant();
        if (kind is "" or "BASE" && bytes[0] is not (>= 0x10 and <= 0x2F))
        {
            return false;
        }

        string? name =
            heading.Groups["named"].Success
            && kind is "" or "BASE"
            && (message.Says("dpcd_caps") || message.Says("aux"))
                ? message.NameBefore(heading.Index)
                : null;
        string key = LogMessage.Squeeze(name ?? "");
        ITraceSink sink = log.Begin(message, name);
        int address = kind switch
        {
            "EDP" => DpcdAddress.EdpRevision,
            "DSC" => DscSupport,
            "" when extendedIsNext.Remove(key) => DpcdAddress.ExtendedCapabilities,
            _ => DpcdAddress.Revision,
        };
        if (kind is "" or "BASE" && bytes.Length < ReceiverCapabilities.Length && name is not null)
        {
            sink.AddDamage(
                message,
                $"it has {bytes.Length} of the {ReceiverCapabilities.Length} bytes of the capabilities"
            );
        }

        sink.Add(new DpcdEvent(message.Time, address, bytes));
        if (kind == "BASE")
        {
            extendedIsNext.Add(key);
        }
        else if (
            address == DpcdAddress.Revision
            && bytes.ElementAtOrDefault(DpcdAddress.TrainingInterval) >= 0x80
            && message.Says("drm_dp_read_dpcd_caps")
        )
        {
            // That function has read both copies, and prints the base one apart only if they differ.
            sink.Add(new DpcdEvent(message.Time, DpcdAddress.ExtendedCapabilities, bytes));
        }

        return true;
    }

    // Any other word before it, as in "PCON ENCODER DSC DPCD:", means other registers.
    [GeneratedRegex(@"(?:^|\]|(?<named>:))[,\s]{0,8}(?<kind>Base|eDP|DSC)?\s?DPCD:", LogFields.AnyCase)]
    private static partial Regex Heading();
}
