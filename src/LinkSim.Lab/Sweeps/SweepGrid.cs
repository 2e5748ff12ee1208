using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Sweeps;

/// <summary>
/// A sweep laid out with its first axis as rows and its second as columns. Further axes share a square.
/// </summary>
internal sealed class SweepGrid(SweepResult sweep)
{
    private readonly ILookup<(string, string), SweepCell> squares = sweep.Cells.ToLookup(cell =>
        (cell.Values.ElementAtOrDefault(0) ?? "", cell.Values.ElementAtOrDefault(1) ?? "")
    );

    public SweepAxis Rows { get; } = Axis(sweep, 0);

    public SweepAxis Columns { get; } = Axis(sweep, 1);

    /// <summary>The keys of the axes that each square sums up.</summary>
    public IReadOnlyList<string> Further { get; } = [.. sweep.Axes.Skip(2).Select(axis => axis.Key)];

    /// <summary>"12 cells: 9 clean, 3 failed".</summary>
    public string Summary
    {
        get
        {
            double missing =
                sweep.Axes.Aggregate(1.0, (product, axis) => product * axis.Values.Count) - sweep.Cells.Count;
            IEnumerable<string> counts = sweep
                .Cells.CountBy(cell => cell.Outcome)
                .OrderBy(each => each.Key)
                .Select(each => $"{each.Value} {Label(each.Key)}");
            return $"{Words.Count(sweep.Cells.Count, "cell")}: "
                + $"{string.Join(", ", missing > 0 ? counts.Append($"{missing:0} not run") : counts)}";
        }
    }

    public IReadOnlyList<SweepCell> this[string row, string column] => [.. squares[(row, column)]];

    /// <summary>As in CSV and JSON.</summary>
    public static string Name(SweepOutcome outcome) =>
        outcome == SweepOutcome.FellBack ? "fell-back" : outcome.ToString().ToLowerInvariant();

    public static string Label(SweepOutcome outcome) =>
        outcome switch
        {
            SweepOutcome.FellBack => "fell back",
            SweepOutcome.Errors => "with errors",
            _ => Name(outcome),
        };

    /// <summary>The worst outcome. Unfit counts only if nothing else was tried.</summary>
    public static SweepOutcome? Worst(IReadOnlyList<SweepCell> cells) =>
        cells.Count == 0
            ? null
            : cells.Where(cell => cell.Outcome != SweepOutcome.Unfit).Max(cell => (SweepOutcome?)cell.Outcome)
                ?? SweepOutcome.Unfit;

    /// <summary>What a square says, and what it adds in smaller type.</summary>
    public static (string Main, string More) Describe(IReadOnlyList<SweepCell> cells) =>
        cells switch
        {
            [] => ("not run", ""),
            [{ Outcome: SweepOutcome.Errors } cell] => (
                Words.Count(cell.SymbolErrors ?? 0, "error"),
                $"{Link(cell)} {Levels(cell)}".Trim()
            ),
            [{ Outcome: SweepOutcome.FellBack } cell] => ($"fell to {Link(cell)}", Levels(cell)),
            [{ Outcome: SweepOutcome.Clean } cell] => (Link(cell), Levels(cell)),
            _ when cells.Count == 1 || Worst(cells) == SweepOutcome.Unfit => (Name(cells[0].Outcome), ""),
            _ => (
                $"{cells.Count(cell => cell.Outcome == SweepOutcome.Clean)} of {cells.Count} clean",
                Worst(cells) is { } worst and not SweepOutcome.Clean
                    ? $"{cells.Count(cell => cell.Outcome == worst)} {Label(worst)}"
                    : ""
            ),
        };

    public static string Levels(SweepCell cell) =>
        cell is { Swing: { } swing, PreEmphasis: { } preEmphasis } ? $"S{swing} P{preEmphasis}" : "";

    private static string Link(SweepCell cell) =>
        cell.Link is { } link ? FormattableString.Invariant($"{link.Lanes}x{link.Rate.Mbps / 1000.0}") : "";

    private static SweepAxis Axis(SweepResult sweep, int index) =>
        sweep.Axes.ElementAtOrDefault(index) is { } axis
            ? axis with
            {
                Values = [.. axis.Values.Distinct()],
            }
            : new("", [""]);
}
