using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Lab;
using LinkSim.Protocol.Datasheets;

namespace LinkSim.Reports.Pages;

/// <summary>Measured values against their limits.</summary>
internal static class MeasurementTable
{
    public static PowerStep? StepOf(Measurement measurement) =>
        PowerSteps.All.Cast<PowerStep?>().FirstOrDefault(step => measurement.Rule == $"power.{step?.Name()}");

    public static Html Steps(RunResult result) =>
        SideBySide("Step", [.. result.Measurements.Where(each => StepOf(each) is not null).OrderBy(StepOf)]);

    /// <summary>All that is no step of the power sequence.</summary>
    public static Section? Others(RunResult result) =>
        result.Measurements.Where(each => StepOf(each) is null).ToArray() is { Length: > 0 } others
            ? new("measurements", "Other measurements", SideBySide("Rule", others))
            : null;

    private static Html SideBySide(string heading, Measurement[] all)
    {
        IEnumerable<Measurement[]> halves = all.Chunk(Math.Max(1, (all.Length + 1) / 2));
        return Html.Of($"<div class='pair'>{Html.Each(halves, half => $"{Table(heading, half)}")}</div>");
    }

    private static Html Table(string heading, Measurement[] measurements) =>
        Page.Table("limits", [heading, "Measured", "Limit", "Result"], Html.Each(measurements, Row));

    private static FormattableString Row(Measurement each)
    {
        Html value = Html.Of($"<td class=\"number\">{each.Value:0.###} {each.Unit}</td>");
        return $"""
            <tr class="{each.Breach?.Name()}" title="From {each.From} to {each.To}"><td>{Subject(each)}</td>{value}
            <td class="value">{each.Limit.Describe(each.Unit)}</td><td>{Outcome(each)}</td></tr>
            """;
    }

    private static Html Subject(Measurement measurement) =>
        StepOf(measurement) is { } step
            ? Html.Of($"<b>{step.Name()}</b> {step.Meaning()}")
            : Html.Of($"<span class='code'>{measurement.Rule}</span>");

    private static Html Outcome(Measurement measurement) =>
        (measurement.Breach?.Name() ?? (measurement.Limit.IsGiven ? "ok" : null)) is { } word
            ? Html.Of($"<span class='tag {word}'>{word}</span>")
            : new Html();
}
