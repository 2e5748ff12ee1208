using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Pages;

/// <summary>Draws tracks one below the other, over a stretch of board time that is to scale.</summary>
internal sealed class TimeChart
{
    private const double Width = 1200;
    private const double Left = 124;
    private const double Right = Width - 24;
    private const double Top = 20;
    private const double RowHeight = 16;
    private const double PlotHeight = 150;
    private const double Gap = 7;

    // The least that the eye can still find.
    private const double Hairline = 1.5;
    private const int MostMarks = 20;

    private readonly double fromMs;
    private readonly double toMs;
    private readonly Html body = new();
    private double bottom = Top;
    private bool isCoarse;

    public TimeChart(BoardTime from, BoardTime to)
    {
        double margin = Math.Max(0.01, 0.03 * (to.Milliseconds - from.Milliseconds));
        fromMs = Math.Max(0, from.Milliseconds - margin);
        toMs = Math.Max(fromMs, to.Milliseconds) + margin;
    }

    /// <summary>Adds a row that is filled wherever the track is 1.</summary>
    /// <param name="name">Stands at its left.</param>
    /// <param name="track">Of 0 and 1.</param>
    /// <param name="tone">The style sheet's class for its colour.</param>
    public void AddRow(string name, Track track, string tone)
    {
        Html solid = new(),
            mixed = new();
        foreach (var (step, until) in Visible(track, toMs))
        {
            if (step.High > step.Low)
            {
                mixed.Add($"{Bar(X(step.From), X(step.To), bottom, RowHeight)}");
            }

            if (step.Last > 0)
            {
                solid.Add($"{Bar(X(step.To), until, bottom, RowHeight)}");
            }
        }

        body.Add($"<text class='name' x='0' y='{bottom + 12}'>{name}</text>");
        body.Add($"<path class='lane' d='{Bar(Left, Right, bottom, RowHeight)}'/>");
        body.Add($"<g class='{tone}'><path class='mixed' d='{mixed}'/><path class='solid' d='{solid}'/></g>\n");
        bottom += RowHeight + Gap;
    }

    /// <summary>Adds a curve on a scale from 0.</summary>
    /// <param name="name">Stands at its left, and has the unit.</param>
    /// <param name="track">The values.</param>
    /// <param name="end">Where the curve ends.</param>
    /// <param name="most">The least that the scale must reach.</param>
    /// <param name="allowed">A range to shade.</param>
    public void AddCurve(string name, Track track, BoardTime end, double most, (double Low, double High)? allowed)
    {
        double tick = TickFor(most / 5);
        double ceiling = Math.Ceiling(most / tick) * tick;
        double floor = bottom + PlotHeight;
        double Y(double value) => floor - (PlotHeight * Math.Clamp(value / ceiling, 0, 1));

        body.Add($"<text class='name' x='0' y='{bottom + (PlotHeight / 2)}'>{name}</text>");
        if (allowed is var (low, high))
        {
            body.Add($"<path class='allowed' d='{Bar(Left, Right, Y(high), Y(low) - Y(high))}'/>");
        }

        for (int i = 0; i <= Math.Round(ceiling / tick); i++)
        {
            body.Add($"<path class='guide' d='M{Left} {Y(i * tick):0.#}H{Right}'/>");
            body.Add($"<text class='level' x='{Left - 6}' y='{Y(i * tick) + 4:0.#}'>{i * tick:0.###}</text>");
        }

        var line = new Html();
        bool isFirst = true;
        foreach (var (step, until) in Visible(track, end.Milliseconds))
        {
            if (isFirst)
            {
                line.Add($"M{X(step.From):0.#} {Y(step.Low):0.#}");
                isFirst = false;
            }

            if (step.High > step.Low)
            {
                line.Add($"V{Y(step.Low):0.#}V{Y(step.High):0.#}H{X(step.To):0.#}");
            }

            line.Add($"V{Y(step.Last):0.#}H{until:0.#}");
        }

        body.Add($"<path class='curve' d='{line}'/>\n");
        bottom = floor + Gap;
    }

    /// <summary>Completes the chart, with a line at each finding of a family of rules.</summary>
    public Html Draw(string label, RunResult result, string family)
    {
        var guides = new Html();
        double tick = TickFor((toMs - fromMs) / 12);
        for (double count = Math.Ceiling(fromMs / tick); count * tick <= toMs; count++)
        {
            double x = X(count * tick);
            guides.Add($"<path class='guide' d='M{x:0.#} {Top}V{bottom}'/>");
            guides.Add($"<text class='time' x='{x:0.#}' y='{bottom + 13}'>{count * tick:0.###}</text>");
        }

        Html? note = isCoarse
            ? Html.Of($"<p class='hint'>Changes that are too close to be drawn apart are joined.</p>")
            : null;
        return Html.Of($"<svg class='diagram chart' viewBox='0 0 {Width} {bottom + 20}' role='img' ")
            .Add($"aria-label='{label}'>{body}{guides}<text class='name time' x='0' y='{bottom + 13}'>Time, ms</text>")
            .Add($"{Marks(result.Findings.Where(finding => finding.IsAmong([family])))}</svg>\n{note}");
    }

    /// <summary>The least of 1, 2, 5, 10 and so on that is no less than this.</summary>
    private static double TickFor(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double[] choices = [power, 2 * power, 5 * power];
        return choices.FirstOrDefault(choice => choice >= least, 10 * power);
    }

    private static Html Bar(double from, double to, double top, double height) =>
        Html.Of($"M{from:0.#} {top:0.#}v{height:0.#}h{Math.Max(Hairline, to - from):0.#}V{top:0.#}z");

    private Html Marks(IEnumerable<Finding> findings)
    {
        const double Letter = 6.8;
        var marks = new Html();
        double free = 0;
        foreach (Finding finding in findings.Take(MostMarks).OrderBy(finding => finding.TimeUs))
        {
            if (finding.TimeUs / 1000.0 is not { } time || time < fromMs || time > toMs)
            {
                continue;
            }

            double half = finding.Rule.Length * Letter / 2;
            double middle = Math.Min(X(time), Width - half);
            marks.Add($"<g class='mark {finding.Severity.Name()}'><title>{finding}</title>");
            marks.Add($"<path d='M{X(time):0.#} {Top - 5}V{bottom}'/>");
            if (middle - half > free)
            {
                marks.Add($"<text x='{middle:0.#}' y='{Top - 9}'>{finding.Rule}</text>");
                free = middle + half;
            }

            marks.Add($"</g>");
        }

        return marks;
    }

    /// <summary>The steps that reach into the chart, each with the place at which the next one begins.</summary>
    private IEnumerable<(TrackStep Step, double Until)> Visible(Track track, double endMs)
    {
        isCoarse |= track.IsCoarse;
        for (int i = 0; i < track.Steps.Count; i++)
        {
            double until = i + 1 < track.Steps.Count ? track.Steps[i + 1].From.Milliseconds : endMs;
            if (until > fromMs && track.Steps[i].From.Milliseconds < toMs)
            {
                yield return (track.Steps[i], X(until));
            }
        }
    }

    private double X(BoardTime time) => X(time.Milliseconds);

    private double X(double milliseconds) =>
        double.Lerp(Left, Right, Math.Clamp((milliseconds - fromMs) / (toMs - fromMs), 0, 1));
}
