using LinkSim.Host.Shell;
using LinkSim.Protocol.Text;
using LinkSim.Soak.Reports;
using LinkSim.Soak.Store;

namespace LinkSim.Host.Output;

internal static class SoakView
{
    public static IEnumerable<string> Lines(FailureRow failure) =>
        SoakReport
            .Details(failure)
            .Select(each => $"  {each.Label.PadRight(8)}  {Words.Printable(each.Text)}")
            .Prepend($"Iteration {failure.Number}: {failure.Rule}: {failure.Message}");

    public static IEnumerable<string> LinesOfGap(FailureRow gap) =>
        Lines(gap).Skip(1).Prepend($"Iteration {gap.Number} is incomplete: {gap.Rule}: {gap.Message}");

    public static void Print(SoakReport report, string? page, bool asJson, Terminal terminal)
    {
        terminal.Warn(report.Gaps);
        TextWriter output = terminal.Out;
        if (asJson)
        {
            output.WriteLine(report.ToJson(page));
            return;
        }

        output.WriteLine($"{report.Verdict.ToUpperInvariant()}  soak: {report.Subject}");
        IEnumerable<string[]> rows = report.Facts.Select(fact =>
            new[] { fact.Name, fact.More.Length == 0 ? fact.Value : $"{fact.Value} ({fact.More})" }
        );
        TextTable.Write(output, page is null ? rows : rows.Append(["Saved", Words.Printable(page)]), "  ");
        foreach (FailureGroup group in report.Soak.Groups)
        {
            output.WriteLine();
            output.WriteLine($"{group.Rule} failed {Words.Count(group.Count, "iteration")}. The first:");
            Lines(group.First[0].Row).ToList().ForEach(output.WriteLine);
        }
    }
}
