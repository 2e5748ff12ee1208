using LinkSim.Protocol.Text;
using LinkSim.Reports.Pages;

namespace LinkSim.Lab.Sweeps;

/// <summary>A sweep's report: a heat map whose squares have a sign and words as well as a colour.</summary>
internal static class SweepPage
{
    private const int MaxDetails = 20;

    public static string Create(SweepResult sweep)
    {
        var grid = new SweepGrid(sweep);
        string subject = $"{sweep.Panel} on {sweep.Board}";
        Html facts = Page.Facts([
            ("Scenario", sweep.Scenario ?? "none", ""),
            ("Dwell", $"{sweep.Dwell}", "errors are counted for this long"),
            .. sweep.Axes.Select(axis =>
                (
                    axis.Key,
                    Words.Count(axis.Values.Count, "value"),
                    axis.Values.Count > 4 ? $"{axis.Values[0]} to {axis.Values[^1]}" : string.Join(", ", axis.Values)
                )
            ),
        ]);
        string further =
            grid.Further.Count > 0
                ? $" A square sums up every {Words.List(grid.Further, "and")}, "
                    + "and has the colour and sign of its worst."
                : "";
        string hint =
            "A link is lanes x Gb/s; S and P are the highest swing and pre-emphasis on any lane."
            + $"{further} Hover for details; sweep.csv has them all.";
        Html axes = Html.Of($"<th rowspan=\"2\">{grid.Rows.Key}</th>")
            .Add($"<th colspan=\"{grid.Columns.Values.Count}\">{grid.Columns.Key}</th>");
        Html body = Html.Of(
            $"""
            <p class="hint">{hint}</p>
            <div class="wide"><table class="map"><thead><tr>{axes}</tr>
            <tr>{Html.Each(grid.Columns.Values, column => $"<th>{column}</th>")}</tr></thead><tbody>
            {Html.Each(grid.Rows.Values, row =>
                $"<tr><th>{row}</th>{Html.Each(grid.Columns.Values, column => Square(sweep, grid[row, column]))}</tr>\n"
            )}</tbody></table></div>
            <ul class="legend">{Html.Each(Enum.GetValues<SweepOutcome>(), outcome =>
                $"<li><span class='{SweepGrid.Name(outcome)}'>{Key(outcome).Sign}</span> {Key(outcome).Meaning}</li>"
            )}</ul>
            """
        );
        return Page.Create(
            $"Sweep: {subject}",
            Html.Of($"<header><strong>SWEEP</strong><h1>{subject}</h1><span>{grid.Summary}</span></header>\n{facts}"),
            [new("map", "Heat map", body)]
        );
    }

    private static (string Sign, string Meaning) Key(SweepOutcome? outcome) =>
        outcome switch
        {
            SweepOutcome.Clean => ("\u2713", "clean: trained as asked, no symbol errors"),
            SweepOutcome.FellBack => ("\u2193", "fell back to a lesser link"),
            SweepOutcome.Errors => ("!", "trained, with symbol errors"),
            SweepOutcome.Failed => ("\u2717", "failed to train"),
            SweepOutcome.Unfit => ("\u2013", "unfit: the settings do not go together"),
            _ => ("", ""),
        };

    private static FormattableString Square(SweepResult sweep, IReadOnlyList<SweepCell> cells)
    {
        var (main, more) = SweepGrid.Describe(cells);
        SweepOutcome? worst = SweepGrid.Worst(cells);
        IEnumerable<SweepCell> listed =
            cells.Count > MaxDetails
                ? cells.OrderBy(cell => cell.Outcome == SweepOutcome.Clean).Take(MaxDetails)
                : cells;
        string details =
            string.Join('\n', listed.Select(cell => Details(sweep, cell)))
            + (cells.Count > MaxDetails ? $"\nand {cells.Count - MaxDetails} more" : "");
        string kind = worst is { } known ? SweepGrid.Name(known) : "";
        return $"<td class='{kind}' title='{details}'>{Key(worst).Sign} {main}<small>{more}</small></td>";
    }

    private static string Details(SweepResult sweep, SweepCell cell)
    {
        string?[] parts =
        [
            SweepGrid.Label(cell.Outcome),
            cell.Link?.ToString(),
            SweepGrid.Levels(cell),
            cell.TrainingTime is { } time ? $"training took {time}" : null,
            cell.SymbolErrors is { } errors ? Words.Count(errors, "symbol error") : null,
            cell.Detail,
        ];
        return $"{string.Join(' ', sweep.Axes.Zip(cell.Values, (axis, value) => $"{axis.Key}={value}"))}: "
            + $"{string.Join(", ", parts.Where(part => !string.IsNullOrEmpty(part)))}";
    }
}
