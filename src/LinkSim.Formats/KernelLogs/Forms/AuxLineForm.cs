using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>
/// The line of <c>drm.debug=0x100</c>, <c>NAME: 0x00202 AUX -&gt; (ret=  6) 77 77 81 00 11 11</c>,
/// and the one that says an access was given up.
/// </summary>
internal sealed partial class AuxLineForm : ILogForm
{
    private const int MostPrinted = 20;

    public bool TryRead(LogMessage message, LogChannels log)
    {
        if (Access().Match(message.Text) is { Success: true } access)
        {
            Read(message, access, log);
        }
        else if (
            message.Body.StartsWith("toomanyretries", StringComparison.Ordinal)
            && GivenUp().Match(message.Text) is { Success: true } failure
        )
        {
            log.Begin(
                    message,
                    failure.Groups["named"].Success ? message.NameBefore(failure.Index) : null,
                    isInUse: false
                )
                .Add(new AuxFailureEvent(message.Time, null, false, failure.Groups["error"].Number()));
        }
        else
        {
            return false;
        }

        return true;
    }

    private static void Read(LogMessage message, Match access, LogChannels log)
    {
        int address = access.Groups["address"].Hex();
        int? result = access.Groups["result"] is { Success: true } digits ? digits.Number() : null;
        bool isWrite = access.Groups["write"].Success;
        ITraceSink sink = log.Begin(message, message.NameBefore(access.Index), isInUse: result > 0);
        if (result is not { } count)
        {
            sink.AddDamage(message, $"the access to DPCD {address:X3}h has no result");
            return;
        }

        if (count <= 0)
        {
            sink.Add(new AuxFailureEvent(message.Time, address, isWrite, count));
            return;
        }

        int printed = Math.Min(count, MostPrinted);
        byte[] data = LogFields.Bytes(message.Text.AsSpan(access.Index + access.Length), printed);
        if (data.Length < printed)
        {
            sink.AddDamage(
                message,
                $"it has {data.Length} of the {Words.Count(printed, "byte")} at DPCD {address:X3}h"
            );
            sink.Add(new DpcdEvent(message.Time, address, isWrite ? [] : data));
        }
        else if (!isWrite && count == 1 && address == DpcdAddress.Lane01Status && !message.Says("drm_dp_dpcd_read"))
        {
            // Some kernels wake the sink with this read, which would pass for a round of training.
            sink.Add(new NoteEvent(message.Time, $"A throw-away read of {address:X3}h gives {data[0]:x2}"));
        }
        else
        {
            sink.AddAccess(message.Time, isWrite, address, data);
            if (count > printed)
            {
                sink.Add(
                    new NoteEvent(message.Time, $"The kernel prints only the first {printed} of these {count} bytes")
                );
            }
        }
    }

    // A web page may have escaped the arrow.
    // A wrap costs a line the ">" that it starts with as if that were quoting, and the "=" that it ends in as if that
    // were quoted-printable.
    [GeneratedRegex(
        @":\s{0,4}0x(?<address>[0-9a-f]{5})\s{0,4}AUX\s{0,4}"
            + @"(?:(?:-(?:>|&gt;)?|(?<write>(?:<|&lt;)-))\s{0,4}\(ret[=>\s]{0,12}(?<result>-?[0-9]{1,6})\))?",
        LogFields.AnyCase
    )]
    private static partial Regex Access();

    [GeneratedRegex(
        @"(?<named>:\s?)?Too\s?many\s?retries,\s?giving\s?up\.\s?First\s?error:\s?(?<error>-[0-9]{1,4})",
        LogFields.AnyCase
    )]
    private static partial Regex GivenUp();
}
