using System.Globalization;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Reference;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using LinkSim.Transport.Threading;

namespace LinkSim.Lab.Sweeps;

/// <summary>
/// Trains a link once for each combination of the axes' values, each on a fresh board, and counts errors while it
/// idles.
/// </summary>
internal sealed class Sweep
{
    public const int MaxCells = 100_000;

    private static readonly string[] OptionKeys = ["rate", "lanes", "bpc", "refresh", "seed", "panel"];

    private readonly Panel panel;
    private readonly BenchOptions options;
    private readonly IReadOnlyList<SweepAxis> axes;
    private readonly BoardTime dwell;

    /// <summary>
    /// Without axes it sweeps swing against pre-emphasis, holding each level whatever the sink asks for.
    /// </summary>
    /// <exception cref="InputException">A key or value is wrong, or there are too many cells.</exception>
    public Sweep(Panel panel, BenchOptions options, IReadOnlyList<SweepAxis> axes, BoardTime dwell)
    {
        string[] levels = [.. Enumerable.Range(0, DriveLevel.Max + 1).Select(level => $"{level}")];
        (this.panel, this.dwell) = (panel, dwell);
        this.axes =
            axes.Count > 0
                ? axes
                : [new SweepAxis("source.swing", levels), new SweepAxis("source.pre_emphasis", levels)];
        this.options =
            axes.Count > 0
                ? options
                : options.With(
                    scenario: options.Scenario.With("source.follow_requests", "false").With("source.fallback", "none")
                );
        if (
            this
                .axes.CountBy(axis => axis.Key, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(key => key.Value > 1)
                .Key is
            { } twice
        )
        {
            throw new InputException($"The axis {Words.Quote(twice)} is given twice.");
        }

        double cells = this.axes.Aggregate(1.0, (product, axis) => product * axis.Values.Count);
        Cells =
            cells <= MaxCells
                ? (int)cells
                : throw new InputException($"The sweep has {cells} cells, over the limit of {MaxCells}.");

        // A bad value shows now, not after hours.
        foreach (SweepAxis axis in this.axes)
        {
            axis.Values.ToList().ForEach(value => Apply((panel, this.options), axis.Key, value));
        }
    }

    public int Cells { get; }

    /// <summary>Reads <c>KEY=A,B,C</c> or <c>KEY=FROM..TO[:STEP]</c>, where the numbers may have a unit.</summary>
    public static SweepAxis ParseAxis(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [[_, ..] key, [_, ..] values])
        {
            throw new InputException(
                "An axis must be KEY=A,B,C or KEY=FROM..TO:STEP, as in channel.loss=0..20dB:2, "
                    + $"not {Words.Quote(text)}."
            );
        }

        return new SweepAxis(key, [.. values.Split(',', StringSplitOptions.TrimEntries).SelectMany(Expand)]);
    }

    public SweepResult Run(Action? onCell, CancellationToken cancellation)
    {
        var cells = new SweepCell?[Cells];
        Worker.ForEach(
            "sweep",
            cells.Length,
            BoardCatalog.TraitsOf(options.Board).IsPhysical ? 1 : Environment.ProcessorCount,
            index =>
            {
                cells[index] = Try(index);
                onCell?.Invoke();
            },
            cancellation
        );
        return new SweepResult(
            panel.Name,
            options.Board,
            options.Scenario.Title,
            dwell,
            axes,
            [.. cells.OfType<SweepCell>()]
        );
    }

    private static IEnumerable<string> Expand(string item)
    {
        if (item.Split("..") is not [var from, var rest])
        {
            return [item];
        }

        string[] parts = [from, .. rest.Split(':')];
        string[] units =
        [
            .. parts
                .Select(part => part.Trim().TrimStart("+-.0123456789".ToCharArray()))
                .Where(unit => unit.Length > 0)
                .Distinct(StringComparer.OrdinalIgnoreCase),
        ];
        decimal?[] numbers =
        [
            .. parts.Select(part =>
                decimal.TryParse(
                    part.Trim().TrimEnd(string.Concat(units).ToCharArray()),
                    NumberStyles.Float,
                    CultureInfo.InvariantCulture,
                    out decimal number
                )
                    ? number
                    : (decimal?)null
            ),
            1,
        ];
        return
            units.Length <= 1
            && parts.Length <= 3
            && numbers is [> -1e12m and var first, < 1e12m and var last, > 1e-9m and var step, ..]
            && first <= last
            && (last - first) / step < MaxCells
            ? Enumerable
                .Range(0, 1 + (int)((last - first) / step))
                .Select(i =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{first + (i * step):0.#########}{string.Concat(units)}"
                    )
                )
            : throw new InputException(
                $"The range {Words.Quote(item)} must be FROM..TO or FROM..TO:STEP, rising, "
                    + $"with one unit and at most {MaxCells} values."
            );
    }

    private static (Panel, BenchOptions) Apply((Panel Panel, BenchOptions Options) cell, string key, string value)
    {
        var (panel, options) = cell;
        double Number(string unit = "") =>
            Quantity.TryParse(value, ("", 1), (unit, 1)) is { } number && (unit.Length > 0 || double.IsInteger(number))
                ? number
                : throw new InputException($"The axis {key} cannot take {Words.Quote(value)}; it needs a number.");
        return key.ToLowerInvariant() switch
        {
            "rate" => (panel, options.With(rate: LinkRate.Parse(value))),
            "lanes" => (panel, options.With(lanes: LinkConfiguration.CheckLanes((int)Number()))),
            "bpc" => (panel, options.With(bpc: new Protocol.Link.PixelFormat((int)Number()).Bpc)),
            "refresh" => (panel, options.With(refreshHz: Number("Hz"))),
            "seed" => (panel, options.With(seed: (long)Number())),
            "panel" => (Panel.Load(value), options),
            _ when key.Contains('.', StringComparison.Ordinal) => (
                panel,
                options.With(scenario: options.Scenario.With(key, value))
            ),
            _ => throw new InputException(
                $"There is no axis {Words.Quote(key)}; the nearest is {Scenario.NearestKey(key, OptionKeys)}."
            ),
        };
    }

    private SweepCell Try(int index)
    {
        var values = new string[axes.Count];
        for (int axis = axes.Count - 1; axis >= 0; index /= axes[axis--].Values.Count)
        {
            values[axis] = axes[axis].Values[index % axes[axis].Values.Count];
        }

        try
        {
            var (cellPanel, cellOptions) = axes.Zip(values)
                .Aggregate((panel, options), (cell, each) => Apply(cell, each.First.Key, each.Second));
            using var bench = Bench.Open(cellPanel, cellOptions);
            bench.Train();
            TrainedLink link = bench.Trained ?? throw new InvalidOperationException("Training left no link.");
            long before = bench.Port.Sample().SymbolErrors;
            bench.Port.Pass(dwell);
            long errors = bench.Port.Sample().SymbolErrors - before;
            var outcome =
                errors > 0 ? SweepOutcome.Errors
                : link.FellBack ? SweepOutcome.FellBack
                : SweepOutcome.Clean;
            return new SweepCell(
                values,
                outcome,
                link.Link,
                link.Levels.Max(level => level.Swing),
                link.Levels.Max(level => level.PreEmphasis),
                link.Ended - link.Started,
                errors,
                ""
            );
        }
        catch (LinkSimException e) when (e is not BoardException)
        {
            return new SweepCell(
                values,
                e is InputException ? SweepOutcome.Unfit : SweepOutcome.Failed,
                null,
                null,
                null,
                null,
                null,
                e.Message
            );
        }
    }
}
