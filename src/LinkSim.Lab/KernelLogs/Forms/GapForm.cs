using System.Text.RegularExpressions;

namespace LinkSim.Lab.KernelLogs.Forms;

/// <summary>The marks of missing lines: a writer's <c>[...]</c>, grep's <c>--</c>, a logger's overrun, and a new boot.</summary>
internal sealed partial class GapForm : ILogForm
{
    public bool TryRead(LogMessage message, LogChannels log)
    {
        bool isGap = Elision().IsMatch(message.Squeezed) || message.Says("messageslost") || message.Says("kernelmessages") || message.Says("messagesdropped") || message.Says("linuxversion");
        if (isGap)
        {
            log.MarkGap(message);
        }

        return isGap;
    }

    [GeneratedRegex(@"^(?:[\[(<]?(?:\.\.\.|\u2026|snip)|--$)")]
    private static partial Regex Elision();
}
