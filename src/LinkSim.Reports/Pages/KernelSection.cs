using LinkSim.Judging.Rules;
using LinkSim.Reports.Digests;
using LinkSim.Reports.Folders;

namespace LinkSim.Reports.Pages;

/// <summary>A guest's kernel log, beside what the panel saw.</summary>
internal static class KernelSection
{
    public static Section Create(KernelTimeline timeline)
    {
        string cut = $"{timeline.Dropped} rows are left out here; {FileNames.GuestLog} has the whole log.";
        Html? gap = timeline.Dropped == 0 ? null : Html.Of($"<tr class='cut'><td colspan='3'>{cut}</td></tr>\n");
        Html rows = Html.Of($"{Html.Each(timeline.Head, Row)}{gap}{Html.Each(timeline.Tail, Row)}");
        const string Hint = "The GPU is a model of what the driver expects, and has never been compared with silicon.";
        Html table = Page.Table("kernel", ["Time, ms", "The kernel logged", "The panel saw"], rows);
        return new Section("kernel", "Kernel log", Html.Of($"<p class='hint'>{Hint}</p>\n{table}"));
    }

    private static FormattableString Row(KernelRow row)
    {
        bool isTrouble =
            KernelRule.BrokenBy(row.Text) is not null || row.Text.Contains("*ERROR*", StringComparison.Ordinal);
        string tone = isTrouble ? "trouble" : "";
        Html cells = row.IsFromKernel
            ? Html.Of($"<td class='bytes {tone}'>{row.Text}</td><td></td>")
            : Html.Of($"<td></td><td>{row.Text}</td>");
        return $"<tr><td class='number'>{row.Time.Milliseconds:0.000}</td>{cells}</tr>\n";
    }
}
