using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Pages;

/// <summary>The length of each frame, against the range that the panel allows.</summary>
internal static class AdaptiveSyncSection
{
    private const string Family = "vrr";

    public static bool AppliesTo(RunResult result) =>
        result.FrameRates is not null || result.Findings.Any(finding => finding.IsAmong([Family]));

    public static Section? Create(FrameTimes? frames, TraceHeader header, RunResult result)
    {
        if (frames is not { Milliseconds: { Steps: [var first, ..] } lengths })
        {
            return null;
        }

        RefreshRange? range = header.Panel is { } panel
            ? ServedSink.Of(panel, header.Scenario.Sink).RefreshRange
            : null;
        (double Low, double High)? allowed = range is { MinHz: > 0 } known
            ? (1e3 / known.MaxHz, 1e3 / known.MinHz)
            : null;
        var chart = new TimeChart(first.From, frames.End);
        chart.AddCurve("Frame, ms", lengths, frames.End, 1.1 * Math.Max(lengths.High, allowed?.High ?? 0), allowed);

        Html limits = allowed is var (low, high)
            ? Html.Of(
                $"The panel's range is green: {low:0.00} to {high:0.00} ms, or {range?.MaxHz} to {range?.MinHz} Hz."
            )
            : Html.Of($"The panel states no range.");
        Html body = Html.Of($"<p class='hint'>{Words.Count(frames.Count, "frame")} timed, ")
            .Add($"of {lengths.Low:0.00} to {lengths.High:0.00} ms. {limits}</p>\n")
            .Add($"{chart.Draw("The length of each frame", result, Family)}");
        return new Section("adaptive-sync", "Adaptive sync", body);
    }
}
