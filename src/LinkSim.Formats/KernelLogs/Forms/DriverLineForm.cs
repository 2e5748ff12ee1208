using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>The messages in <see cref="DriverLines"/>, which are all that a log without drm.debug has.</summary>
internal sealed partial class DriverLineForm : ILogForm
{
    private static readonly DriverLine[] Lines = [.. DriverLines.Files.SelectMany(file => file.Lines)];

    public bool TryRead(LogMessage message, LogChannels log)
    {
        if (!message.Prefix.IsOfKernel)
        {
            return false;
        }

        foreach (DriverLine line in Lines)
        {
            // The EDID parser prints without a prefix of its own.
            bool mayBeIt = message.Prefix.IsOfDisplay || line.Warns == EdidEvent.Rule;
            if (mayBeIt && line.Match(message) is { Success: true } match)
            {
                Read(line, match, message, log);
                return true;
            }
        }

        return false;
    }

    private static void Read(DriverLine line, Match match, LogMessage message, LogChannels log)
    {
        string words = message.Words(match.Length);
        Match channel = AuxName().Match(message.Text, 0, message.Prefix.Length);
        ITraceSink sink = channel.Success
            ? log.Begin(message, channel.Groups[1].Value, isInUse: false)
            : log.Begin(message);
        if (line.Access is { } access)
        {
            sink.Add(
                access with
                {
                    Time = message.Time,
                    Address = match.Groups["address"] is { Success: true } address ? address.Hex() : access.Address,
                    Error = match.Groups["error"] is { Success: true } error ? error.Number() : 0,
                    Message = words,
                }
            );
        }

        if (line.Warns is { } rule)
        {
            sink.Add(new ComplaintEvent(message.Time, rule, words));
        }

        foreach (DriverStep step in line.Steps)
        {
            sink.Add(new DriverEvent(message.Time, step, TrainingMessageForm.RepeaterOf(message), []));
        }
    }

    [GeneratedRegex(@"(AUX [^:\]]{1,40}|DPDDC-[A-Z]):")]
    private static partial Regex AuxName();
}
