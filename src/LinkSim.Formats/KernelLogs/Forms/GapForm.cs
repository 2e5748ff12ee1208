using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>
/// The marks of missing lines: a writer's <c>[...]</c>, grep's <c>--</c>, a logger's overrun, and a new boot.
/// </summary>
internal sealed partial class GapForm : ILogForm
{
    public bool TryRead(LogMessage message, LogChannels log)
    {
        bool isGap =
            Elision().IsMatch(message.Squeezed)
            || Overrun().IsMatch(message.Squeezed)
            || (message.Prefix.IsOfKernel && message.Body.StartsWith("linuxversion", StringComparison.Ordinal));
        if (isGap)
        {
            log.MarkGap(message);
        }

        return isGap;
    }

    [GeneratedRegex(@"^(?:[\[(<]?(?:\.\.\.|\u2026|snip(?!pet))|--$)")]
    private static partial Regex Elision();

    [GeneratedRegex("overrun,somemessageslost|missed[0-9]{1,9}kernelmessages|[0-9](?:printk)?messagesdropped")]
    private static partial Regex Overrun();
}
