using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>
/// What drivers say of a sink in words: its identity, its rates, nouveau's summary of its capabilities, and its modes.
/// </summary>
internal sealed partial class SinkDescriptionForm : ILogForm
{
    private const int IdentityAddress = 0x400,
        DeviceIdLength = 6;

    public bool TryRead(LogMessage message, LogChannels log)
    {
        // Drivers give a link's rate as its symbol clock in kHz.
        const int KhzPerMbps = 100;
        if (message.Says("sink:oui") && Identity().Match(message.Text) is { Success: true } identity)
        {
            byte[] id = new byte[DeviceIdLength];
            Encoding.ASCII.GetBytes(identity.Groups["id"].ValueSpan.Trim(), id);
            byte[] bytes =
            [
                .. identity.Groups["oui"].Captures.Select(part => (byte)part.Hex()),
                .. id,
                (byte)((identity.Groups["major"].Number() << 4) | identity.Groups["minor"].Number()),
                .. identity.Groups["firmware"].Captures.Select(part => (byte)part.Number()),
            ];
            log.Begin(message, identity.Groups["named"].Success ? message.NameBefore(identity.Index) : null)
                .Add(new DpcdEvent(message.Time, IdentityAddress, bytes));
        }
        else if (Rates().Match(message.Squeezed) is { Success: true } rates)
        {
            log.Begin(message)
                .Add(
                    new DriverEvent(
                        message.Time,
                        DriverStep.SinkRates,
                        null,
                        [.. rates.Groups[1].Captures.Select(khz => khz.Number() / KhzPerMbps)]
                    )
                );
        }
        else if (
            Nouveau().Match(message.Squeezed) is { Success: true } summary
            && LinkRate.FromMbps(summary.Groups[2].Number() / (double)KhzPerMbps) is { } rate
        )
        {
            ITraceSink sink = log.Begin(message);
            sink.Add(
                new DpcdEvent(message.Time, DpcdAddress.Revision, [(byte)summary.Groups[3].Hex(), (byte)rate.Code])
            );
            sink.Add(new DriverEvent(message.Time, DriverStep.SinkLanes, null, [summary.Groups[1].Number()]));
        }
        else if (message.Says("\":") || message.Says("modeline"))
        {
            return TryReadMode(message, log);
        }
        else
        {
            return false;
        }

        return true;
    }

    // Other modelines may be of any connector, or ones that a program has asked for.
    private static bool TryReadMode(LogMessage message, LogChannels log)
    {
        bool isPanels = message.Says("fixedmode") || message.Says(":edp-");
        if (
            !isPanels
            || (
                Modeline.Parse(new TextLine(message.Line, message.Text))
                ?? Modeline.Parse(new TextLine(message.Line, message.Spaced))
            )
                is not { Timing: var mode }
        )
        {
            return false;
        }

        static int[] Values(TimingAxis axis) =>
            [axis.Active, axis.Total, axis.FrontPorch, axis.Sync, axis.SyncPositive ? 1 : 0];
        log.Begin(message)
            .Add(
                new DriverEvent(
                    message.Time,
                    DriverStep.Mode,
                    null,
                    [mode.PixelClockKhz, .. Values(mode.Horizontal), .. Values(mode.Vertical)]
                )
            );
        return true;
    }

    [GeneratedRegex(
        @"(?<named>:\s?)?DP\s?sink:\s?OUI\s?(?:(?<oui>[0-9a-f]{2})-?){3}(?:\(NS\))?\s?"
            + @"dev-ID\s?(?<id>[ -~]{0,6}?)\s{0,2}"
            + @"HW-rev\s?(?<major>[0-9]{1,2})\.(?<minor>[0-9]{1,2})\s?"
            + @"SW-rev\s?(?<firmware>[0-9]{1,3})\.(?<firmware>[0-9]{1,3})",
        LogFields.AnyCase
    )]
    private static partial Regex Identity();

    [GeneratedRegex("sinkrates:(?:([0-9]{6,7}),?){1,16}")]
    private static partial Regex Rates();

    [GeneratedRegex("display:([124])x([0-9]{6})dpcd0x([0-9a-f]{2})")]
    private static partial Regex Nouveau();
}
