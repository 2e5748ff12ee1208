using System.Globalization;

namespace LinkSim.Lab.Sweeps;

/// <summary>A sweep as CSV, a row to a cell.</summary>
internal static class SweepCsv
{
    public static string Create(SweepResult sweep) =>
        string.Concat(
            sweep
                .Cells.Select(cell =>
                    Row([
                        .. cell.Values,
                        SweepGrid.Name(cell.Outcome),
                        cell.Link?.Lanes,
                        cell.Link?.Rate.Mbps,
                        cell.Swing,
                        cell.PreEmphasis,
                        cell.TrainingTime?.Microseconds,
                        cell.SymbolErrors,
                        cell.Detail,
                    ])
                )
                .Prepend(
                    Row([
                        .. sweep.Axes.Select(axis => axis.Key),
                        "outcome",
                        "linkLanes",
                        "linkRateMbps",
                        "swing",
                        "preEmphasis",
                        "trainingUs",
                        "symbolErrors",
                        "detail",
                    ])
                )
        );

    private static string Row(object?[] fields) =>
        string.Join(',', fields.Select(field => Field(Convert.ToString(field, CultureInfo.InvariantCulture) ?? "")))
        + "\r\n";

    private static string Field(string text)
    {
        // A spreadsheet would run it, unless an apostrophe marks it as text.
        bool formula =
            (text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..])
            && !(
                double.TryParse(
                    text,
                    NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
                    CultureInfo.InvariantCulture,
                    out double number
                ) && double.IsFinite(number)
            );
        return formula || text.Any(c => c is ',' or ';' or '"' or < ' ')
            ? $"\"{(formula ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
