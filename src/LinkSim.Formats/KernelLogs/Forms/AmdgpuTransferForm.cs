using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.AuxChannel;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>
/// amdgpu in Linux 4.19: <c>Op: Read, addr: 0200, SideBand Msg: Nop, Op res: OK</c>, and then <c>Body: 41</c>. I2C has
/// the same form, and says OK even when the next message reports a NACK.
/// </summary>
internal sealed partial class AmdgpuTransferForm : ILogForm
{
    private const int DdcCiAddress = 0x37;

    private (bool IsWrite, int Address)? open;

    public bool TryRead(LogMessage message, LogChannels log)
    {
        bool isOurs = false;
        if (Operation().Match(message.Squeezed) is { Success: true } operation)
        {
            (isOurs, open) = (true, (operation.Groups["write"].Success, operation.Groups["address"].Hex()));
            if (!operation.Groups["ok"].Success && open is var (failedWrite, failedAt))
            {
                log.Begin(message)
                    .Add(new AuxFailureEvent(message.Time, IsI2c(failedAt) ? null : failedAt, failedWrite, 0));
                open = null;
            }
        }

        if (open is not var (isWrite, address))
        {
            return isOurs;
        }

        if (message.Text.IndexOf("Body:", StringComparison.OrdinalIgnoreCase) is >= 0 and var body)
        {
            (isOurs, open) = (true, null);
            if (!IsI2c(address))
            {
                log.Begin(message)
                    .AddAccess(
                        message.Time,
                        isWrite,
                        address,
                        LogFields.Bytes(message.Text.AsSpan(body + "Body:".Length), AuxRequest.MaxData)
                    );
            }
        }
        else if (address == AuxRequest.EdidAddress && message.Says("i2cnack"))
        {
            (isOurs, open) = (true, null);
            string words = $"The sink answered the EDID's I2C address, 50h, with NACK on line {message.Line}.";
            log.Begin(message).Add(new RemarkEvent(message.Time, EdidEvent.Rule, Severity.Warning, words));
        }

        return isOurs;
    }

    private static bool IsI2c(int address) =>
        address is AuxRequest.EdidAddress or AuxRequest.SegmentAddress or DdcCiAddress;

    [GeneratedRegex(
        "op:(?:read|(?<write>write)),addr:(?<address>[0-9a-f]{4,5}),sidebandmsg:[^,]{0,40},opres:(?<ok>ok)?"
    )]
    private static partial Regex Operation();
}
