using System.Text.RegularExpressions;
using LinkSim.Lab.Traces;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.KernelLogs.Forms;

/// <summary>A driver's complaint about an EDID, which is all that a log shows of reading one.</summary>
internal sealed partial class EdidMessageForm : ILogForm
{
    public const string Rule = "edid.read";

    public bool TryRead(LogMessage message, LogChannels log)
    {
        if (!message.Says("edid") || Complaint().Match(message.Text) is not { Success: true } complaint)
        {
            return false;
        }

        log.Begin(message).Add(new RemarkEvent(message.Time, Rule, Severity.Warning, $"The driver reports {Words.Quote(complaint.Value)} on line {message.Line}."));
        return true;
    }

    [GeneratedRegex(@"(?:(?:eDP|DP|HDMI|DVI|VGA|LVDS)[-A-Z0-9]{0,8}:\s?)?(?:EDID\s?is\s?invalid|EDID\s?(?:block\s?[0-9]{1,3}\s?\(tag\s?0x..\)\s?)?checksum\s?is\s?invalid|No\s?EDID\s?read|DDC\s?responded,\s?but\s?no\s?EDID)", LogFields.AnyCase)]
    private static partial Regex Complaint();
}
