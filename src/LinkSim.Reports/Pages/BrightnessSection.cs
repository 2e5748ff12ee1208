using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Pages;

/// <summary>The brightness over time, and what decided it.</summary>
internal static class BrightnessSection
{
    private const string Legend = "What a model of the panel makes of its pins and DPCD writes. No light is measured.";

    public static Section? Create(BrightnessTimeline timeline, RunResult result)
    {
        if (timeline.Changes.Head is not [var first, ..])
        {
            return null;
        }

        var chart = new TimeChart(first.Time, timeline.End);
        chart.AddCurve("Level, %", timeline.Percent, BoardTime.Never, most: 100, allowed: null);
        Html body = Html.Of($"<p class='hint'>{Legend}</p>\n{chart.Draw("Brightness over time", result, "backlight")}")
            .Add($"<div class='pair'>{Page.CutTable(["Time, ms", "Brightness"], timeline.Changes, Row)}</div>");
        return new Section("brightness", "Brightness", body);
    }

    private static FormattableString Row(BrightnessEvent change) =>
        $"<tr><td>{change.Time.Milliseconds:0.000}</td><td>{BrightnessWords.Of(change)}</td></tr>\n";
}
