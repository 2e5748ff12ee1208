using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>The messages about training that carry values, from i915 and firmware derived from it.</summary>
internal sealed partial class TrainingMessageForm : ILogForm
{
    // Drivers give a link's rate as its symbol clock in kHz.
    private const int KhzPerMbps = 100;

    /// <summary>0 for the sink, and null if the message does not say.</summary>
    public static int? RepeaterOf(LogMessage message)
    {
        if (Phy().Match(message.Squeezed) is not { Success: true } phy)
        {
            return null;
        }

        return phy.Groups[1].Success ? Math.Min(phy.Groups[1].Number(), Repeaters.Max) : 0;
    }

    public bool TryRead(LogMessage message, LogChannels log)
    {
        if (Forms().Match(message.Body) is not { Success: true } match)
        {
            return false;
        }

        // A paste may have lost its prefixes. Such a line is still no prose if it has nothing but the message.
        if (!message.Prefix.IsOfKernel && (match.Length < message.Body.Length || message.Prefix.Length > 0))
        {
            return false;
        }

        ITraceSink sink = log.Begin(message);
        foreach (var (step, values) in Steps(match, message))
        {
            sink.Add(new DriverEvent(message.Time, step, RepeaterOf(message), values));
        }

        return true;
    }

    private static IEnumerable<(DriverStep Step, int[] Values)> Steps(Match match, LogMessage message)
    {
        bool Has(string group) => match.Groups[group].Success;
        int[] Numbers(string group) => [.. match.Groups[group].Captures.Select(LogFields.Number)];

        if (Has("khz"))
        {
            DriverStep step =
                Has("passed") ? DriverStep.Passed
                : Has("failed") ? DriverStep.Failed
                : DriverStep.Link;
            yield return (step, [match.Groups["khz"].Number() / KhzPerMbps, match.Groups["lanes"].Number()]);
        }

        if (match.Groups["value"] is { Success: true } value)
        {
            // Linux prints two hex digits, and i915ovmfPkg a decimal number.
            bool isDecimal = (message.Says("i915message:") || value.Length == 1) && value.Value.All(char.IsAsciiDigit);
            int setting = isDecimal ? value.Number() : value.Hex();
            yield return (Has("index") ? DriverStep.RateIndex : DriverStep.RateCode, [setting]);
        }

        if (Has("pattern"))
        {
            yield return (DriverStep.Pattern, Numbers("pattern"));
        }

        if (Has("byte"))
        {
            yield return (DriverStep.Status, [.. match.Groups["byte"].Captures.Select(LogFields.Hex)]);
        }

        if (Has("swing"))
        {
            yield return (DriverStep.Swing, Numbers("swing"));
        }

        if (Has("emphasis"))
        {
            yield return (DriverStep.PreEmphasis, Numbers("emphasis"));
        }
    }

    [GeneratedRegex(@"(?:\[|,at)dprx|(?:\[lttpr|,atlttpr|#[12]onphy)([0-9])")]
    private static partial Regex Phy();

    [GeneratedRegex(
        """
            ^(?:
                (?:linktraining(?:(?<passed>passed)|(?<failed>failed))at)?
                    linkrate[=:]?(?<khz>[0-9]{6,7}),lanecount[=:]?(?<lanes>[124])
              | usinglink_(?:bw|(?<index>rate))_setvalue(?<value>[0-9a-f]{1,2})
              | usingdptrainingpatterntps(?<pattern>[1-4])
              | ln0_1:0x(?<byte>[0-9a-f]{1,2})(?:(?:ln2_3|align|sink|adj_req0_1|adj_req2_3):0x(?<byte>[0-9a-f]{1,2})){5}
              | (?:using|(?:8b/10b,)?(?:lanes:)?[124],)(?=vswinglevel|pre-emphasislevel)    # one level, or one a lane
                    (?:vswinglevels?:?(?:(?<swing>[0-3])(?:\(max\))?/?){1,4},?)?
                    (?:pre-emphasislevels?:?(?:(?<emphasis>[0-3])(?:\(max\))?/?){1,4})?
            )(?:,at(?:dprx|lttpr[0-9]))?
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Forms();
}
