using LinkSim.Judging.Results;
using LinkSim.Protocol.Datasheets;
using LinkSim.Reports.Digests;
using static System.FormattableString;

namespace LinkSim.Reports.Pages;

/// <summary>
/// Draws a power cycle as a datasheet does: a row for each signal, with the steps as dimensions above it.
/// </summary>
internal sealed class PowerDiagram
{
    private const double Width = 1200,
        Left = 88,
        Right = Width - 4,
        Margin = 22,
        Swing = 22,
        Gap = 11,
        Tier = 21,
        Letter = 6.4;

    private readonly PowerTimeline timeline;
    private readonly (PowerStep Step, Measurement Value)[] steps;
    private readonly TimeAxis axis;
    private readonly Html svg = new();

    public PowerDiagram(PowerTimeline timeline, IEnumerable<Measurement> measurements)
    {
        this.timeline = timeline;
        steps =
        [
            .. from each in measurements
            let step = MeasurementTable.StepOf(each)
            where
                step is not null && each.From >= timeline.Start && each.From <= timeline.End && each.To <= timeline.End
            select (step.GetValueOrDefault(), each),
        ];
        axis = new TimeAxis(
            timeline
                .Signals.Where(signal => signal != timeline.Aux)
                .SelectMany(signal => signal.Changes)
                .Select(change => change.Time)
                .Concat(steps.SelectMany(step => new[] { step.Value.From, step.Value.To }))
                .Append(timeline.End),
            Left + Margin,
            Right - Margin
        );
    }

    public Html Draw()
    {
        double y = 0;
        foreach (Signal signal in timeline.Signals)
        {
            y = DrawDimensions(signal, y + Gap);
            svg.Add($"<text class='name' x='0' y='{y + 16}'>{signal.Name}</text>");
            DrawSignal(signal, y);
            y += Swing;
        }

        var guides = new Html();
        double drawn = 0,
            free = 0;
        foreach (var moment in axis.Moments)
        {
            string label = Invariant($"{moment.Milliseconds:0.0}");
            double x = axis[moment],
                half = label.Length * 3;
            if (x - drawn > 3)
            {
                guides.Add($"<path class='guide' d='M{(drawn = x):0.#} 6V{y + 12}'/>");
            }

            if (x - half > free)
            {
                guides.Add($"<text class='time' x='{x:0.#}' y='{y + 25}'>{label}</text>");
                free = x + half + 4;
            }
        }

        return Html.Of(
                $"<svg class='diagram' viewBox='0 0 {Width} {y + 32}' role='img' aria-label='The power sequence'>"
            )
            .Add($"{guides}\n{svg}</svg>");
    }

    private Signal RowOf(PowerStep step) =>
        step switch
        {
            PowerStep.T1 or PowerStep.T11 or PowerStep.T12 => timeline.Vccs,
            PowerStep.T3 => timeline.Hpd,
            PowerStep.T4 or PowerStep.T5 => timeline.Link,
            PowerStep.T6 or PowerStep.T10 => timeline.Video,
            PowerStep.T2 or PowerStep.T7 => timeline.Display,
            PowerStep.TA or PowerStep.TB => timeline.LedVccs,
            PowerStep.TC or PowerStep.TD => timeline.Pwm,
            _ => timeline.LedEn,
        };

    /// <summary>Stacks the dimensions that would overlap, and returns the height at which the signal starts.</summary>
    private double DrawDimensions(Signal signal, double top)
    {
        List<double> ends = [];
        foreach (
            var (step, value) in steps
                .Where(each => RowOf(each.Step) == signal)
                .OrderBy(each => Math.Min(axis[each.Value.From], axis[each.Value.To]))
        )
        {
            double from = Math.Min(axis[value.From], axis[value.To]),
                to = Math.Max(axis[value.From], axis[value.To]),
                middle = (from + to) / 2;
            string name = (value.Breach is null ? "" : "! ") + step.Name(),
                number = value.Breach is null && value.Value >= 1
                    ? Invariant($"{value.Value:0.#}")
                    : Invariant($"{value.Value:0.###}");
            double half = Math.Max(to - from, (name.Length + number.Length + 1) * Letter) / 2;
            int tier = ends.FindIndex(end => end <= middle - half + 1);
            if (tier < 0)
            {
                tier = ends.Count;
                ends.Add(0);
            }

            ends[tier] = middle + half;
            double y = top + (tier * Tier) + 13;
            svg.Add($"<g class='{(value.Breach is null ? "step" : "step breach")}'>");
            svg.Add($"<title>{step.Name()}, {step.Meaning()}: {value.Value:0.###} ms; ");
            svg.Add($"limit {value.Limit.Describe("ms")}</title>");
            svg.Add($"<path d='M{from:0.#} {y - 4}v10m0 -6H{to:0.#}m0 -4v10'/>");
            if (to - from > 14)
            {
                svg.Add($"<path class='head' d='M{from:0.#} {y}l6 -2.5v5zM{to:0.#} {y}l-6 -2.5v5z'/>");
            }

            svg.Add($"<text x='{middle:0.#}' y='{y - 6}'><tspan>{name}</tspan> {number}</text></g>\n");
        }

        return top + (ends.Count * Tier);
    }

    private void DrawSignal(Signal signal, double top)
    {
        (double X, string State)[] runs =
        [
            (Left, signal.Initial),
            .. signal.Changes.Select(change => (axis[change.Time], change.State)),
            (Right, signal.State),
        ];
        bool isBus = signal == timeline.Aux || signal == timeline.Link || signal == timeline.Display;
        double Level(string state) =>
            top
            + (
                isBus || state == Signal.Ramp ? Swing / 2
                : state == Signal.On ? 0
                : Swing
            );
        Html line = Html.Of($"M{Left} {Level(signal.Initial)}"),
            boxes = new();
        for (int i = 0; i + 1 < runs.Length; i++)
        {
            var (from, state) = runs[i];
            double to = runs[i + 1].X;
            if (state == Signal.Ramp)
            {
                // A rail that turns back never reached 90 %, or never fell to 10 %.
                string next = runs[i + 1].State;
                if (i > 0 && runs[i - 1].State == next)
                {
                    line.Add($"L{(from + to) / 2:0.#} {Level(state)}");
                }

                line.Add($"L{to:0.#} {Level(next)}");
            }
            else if (state == Signal.Active && signal == timeline.Pwm)
            {
                int cycles = Math.Max(1, (int)((to - from) / 12));
                double half = (to - from) / cycles / 2;
                for (int cycle = 0; cycle < cycles; cycle++)
                {
                    line.Add($"V{top}h{half:0.##}V{top + Swing}h{half:0.##}");
                }

                line.Add($"H{to:0.#}");
            }
            else
            {
                line.Add($"V{Level(state)}H{to:0.#}");
                if (state is not (Signal.Off or Signal.On))
                {
                    boxes.Add($"{Box(from, Math.Max(to, from + 3), top, state)}");
                }
            }
        }

        svg.Add($"<path class='wave' d='{line}'/>{boxes}\n");
    }

    private static Html Box(double from, double to, double top, string state)
    {
        double slope = Math.Min(4, (to - from) / 2),
            middle = top + (Swing / 2);
        string label = state == "training" && to - from < 9 * Letter ? "train" : state;
        return Html.Of(
            $"""
            <g class="box {state}"><title>{state}</title><path d="M{from:0.#} {middle}L{from + slope:0.#} {top}H{to
                - slope:0.#}L{to:0.#} {middle}L{to - slope:0.#} {top + Swing}H{from + slope:0.#}z"/>
            <text x="{(from + to) / 2:0.#}" y="{middle + 4}">{(
                label.Length * Letter < to - from ? label : ""
            )}</text></g>
            """
        );
    }
}
