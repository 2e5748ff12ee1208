using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>The attempts that amdgpu's display core tells of, in dc/link/protocols/link_dp_training.c.</summary>
internal sealed partial class AmdgpuTrainingForm : ILogForm
{
    private int lanes = LinkConfiguration.MaxLanes;
    private int? laneNibbles;

    public bool TryRead(LogMessage message, LogChannels log)
    {
        if (!message.Prefix.IsOfKernel)
        {
            return false;
        }

        if (Attempt().Match(message.Body) is { Success: true } attempt)
        {
            ReadAttempt(attempt, message, log.Begin(message));
            return true;
        }

        if (
            !message.Body.StartsWith("0x20", StringComparison.Ordinal)
            || Registers().Match(message.Spaced) is not { Success: true } registers
        )
        {
            return false;
        }

        int low = registers.Groups["low"].Hex(),
            high = registers.Groups["high"].Hex();
        if (registers.Groups["status"].Success)
        {
            laneNibbles = low | (high << 8);
        }
        else if (laneNibbles is { } nibbles)
        {
            // 204h is not printed, so lanes that are all locked are taken to be aligned.
            int aligned = new LinkStatus(nibbles, aligned: true, requests: 0).IsTrained(lanes) ? 1 : 0;
            int[] status = [nibbles & 0xFF, nibbles >> 8, aligned, 0, low, high];
            log.Begin(message).Add(new DriverEvent(message.Time, DriverStep.Status, null, status));
            laneNibbles = null;
        }

        return true;
    }

    private void ReadAttempt(Match attempt, LogMessage message, ITraceSink sink)
    {
        void Tell(DriverStep step, params int[] values) => sink.Add(new DriverEvent(message.Time, step, null, values));

        bool failed = attempt.Groups["failed"].Success;
        Tell(failed ? FailureOf(attempt.Groups["reason"].Value) : DriverStep.Begun);
        if (attempt.Groups["rate"] is { Success: true } rate)
        {
            // The rates of 128b/132b links are in tens of Mb/s, and the others are codes as in 100h.
            int mbps = rate.Number() > byte.MaxValue ? rate.Number() * 10 : RateCode.Mbps(rate.Number());
            lanes = attempt.Groups["lanes"].Number();
            Tell(DriverStep.Link, mbps, lanes);
        }

        if (failed && attempt.Groups["try"].Number() < attempt.Groups["tries"].Number())
        {
            Tell(DriverStep.Retrying);
        }
    }

    // The values of enum link_training_result.
    private static DriverStep FailureOf(string reason) =>
        reason switch
        {
            "1" or "2" or "3" => DriverStep.RecoveryFailed,
            "4" => DriverStep.RecoveryLost,
            "5" or "6" => DriverStep.EqualisationFailed,
            _ => DriverStep.Aborted,
        };

    [GeneratedRegex(
        @"^(?:beginning)?link(?:\([0-9]{1,2}\))?trainingattempt(?<try>[0-9]{1,2})of(?<tries>[0-9]{1,2})"
            + "(?<failed>failed)?"
            + @"(?:@rate\((?<rate>[0-9]{1,4})\)xlane\((?<lanes>[124])\))?"
            + @"(?:.{0,16}failreason:\((?<reason>[0-9]{1,2})\))?"
    )]
    private static partial Regex Attempt();

    [GeneratedRegex(
        @"0x20[26]\s*Lane01(?:(?<status>Status)|AdjustRequest)\s*=\s*(?<low>[0-9a-f]{1,2})\s+"
            + @"0x20[37]\s*Lane23\w+\s*=\s*(?<high>[0-9a-f]{1,2})\b",
        LogFields.AnyCase
    )]
    private static partial Regex Registers();
}
