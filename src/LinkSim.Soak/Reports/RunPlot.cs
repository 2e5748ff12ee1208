using System.Globalization;
using LinkSim.Reports.Pages;
using LinkSim.Soak.Store;

namespace LinkSim.Soak.Reports;

/// <summary>Bars over the iterations of a soak, one for each stretch, from zero on a linear scale.</summary>
internal static class RunPlot
{
    private const double Width = 1200,
        Left = 70,
        Top = 10,
        Height = 110,
        Below = 24;

    /// <param name="soak">The soak.</param>
    /// <param name="title">What a bar shows.</param>
    /// <param name="series">
    /// The class and the value of each kind of bar. Later ones are drawn over earlier ones.
    /// </param>
    public static Html Create(SoakSummary soak, string title, params (string Kind, Func<Totals, double> Value)[] series)
    {
        long count = 1 + soak.Stretches.Keys.DefaultIfEmpty().Max(),
            length = soak.StretchLength;
        double top = Ceiling(
                soak.Stretches.Values.SelectMany(totals => series.Select(each => each.Value(totals)))
                    .DefaultIfEmpty()
                    .Max()
            ),
            step = (Width - Left - 30) / count;
        double X(double stretches) => Math.Round(Left + (stretches * step), 1);
        double Y(double value) => Math.Round(Top + (Height * (1 - (value / top))), 1);
        var bars = series
            .SelectMany(each =>
                soak.Stretches.Select(stretch => (each.Kind, Index: stretch.Key, Value: each.Value(stretch.Value)))
            )
            .Where(bar => bar.Value > 0);
        long tick = (long)Ceiling(count * length / 10.0);
        FormattableString Guide(double value)
        {
            Html label = Html.Of($"<text class='level' x='{Left - 8}' y='{Y(value) + 4}'>{Number(value)}</text>");
            return $"<path class='guide' d='M{Left} {Y(value)}H{X(count)}'/>{label}";
        }

        FormattableString Bar(string kind, long index, double value)
        {
            double y = Math.Min(Y(value), Y(0) - 2);
            double width = Math.Round(step * 0.8, 1);
            double height = Math.Round(Math.Max(2, Y(0) - Y(value)), 1);
            Html tip = Html.Of($"<title>From iteration {(index * length) + 1}: {Number(value)}</title>");
            return $"<rect class='{kind}' x='{X(index + 0.1)}' y='{y}' width='{width}' height='{height}'>{tip}</rect>";
        }

        const double WholeHeight = Top + Height + Below;
        return Html.Of(
            $"""
            <h3>{title}</h3><svg class="plot" viewBox="0 0 {Width} {WholeHeight}" role="img" aria-label="{title}">
            {Html.Each([0, top], Guide)}
            {Html.Each(Enumerable.Range(1, (int)(count * length / tick)), n =>
                $"<text x='{X(((n * tick) - 0.5) / length)}' y='{Top + Height + 16}'>{n * tick}</text>"
            )}
            {Html.Each(bars, bar => Bar(bar.Kind, bar.Index, bar.Value))}
            {(bars.Any() ? null : Html.Of($"<text x='{X(count / 2.0)}' y='{Y(top / 2)}'>none</text>"))}</svg>

            """
        );
    }

    private static string Number(double value) =>
        value.ToString(value >= 1e6 ? "0.#e0" : "0.##", CultureInfo.InvariantCulture);

    /// <summary>The next of 1, 2, 5, 10, 20 and so on.</summary>
    private static double Ceiling(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(Math.Max(1, value))));
        return unit
            * (value / unit) switch
            {
                <= 1 => 1,
                <= 2 => 2,
                <= 5 => 5,
                _ => 10,
            };
    }
}
