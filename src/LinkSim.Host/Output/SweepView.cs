using LinkSim.Lab.Sweeps;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Output;

/// <summary>Prints a sweep's grid as plain text.</summary>
internal static class SweepView
{
    public static void Print(SweepResult sweep, TextWriter output)
    {
        var grid = new SweepGrid(sweep);
        string Square(string row, string column) =>
            SweepGrid.Describe(grid[row, column]) is var (main, more) && more.Length > 0 ? $"{main} ({more})" : main;
        string[] headings =
            sweep.Axes.Count > 1
                ? [$"{grid.Rows.Key} \\ {grid.Columns.Key}", .. grid.Columns.Values]
                : [grid.Rows.Key, "result"];
        TextTable.Write(
            output,
            grid.Rows.Values.Select(row => grid.Columns.Values.Select(column => Square(row, column)).Prepend(row))
                .Prepend(headings)
                .Select(row => row.Select(Words.Printable).ToArray())
        );
        output.WriteLine(Words.Printable($"{sweep.Panel} on {sweep.Board}, {grid.Summary}"));
    }
}
