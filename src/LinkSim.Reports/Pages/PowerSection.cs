using LinkSim.Lab;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Pages;

internal static class PowerSection
{
    public static Section? Create(PowerTimeline timeline, RunResult result, Panel? panel)
    {
        if (panel is null || timeline.Cycles == 0)
        {
            return null;
        }

        string cycle =
            timeline.Cycles > 1
                ? $" This is power cycle {timeline.Cycle} of {timeline.Cycles}; pins.vcd has them all."
                : "";
        string cut = timeline.Signals.Any(signal => signal.IsCut)
            ? " A signal with many changes shows only its first and last."
            : "";
        const string Legend =
            "Times are in ms, and not to scale. A step that breaks its limit is red and has an exclamation mark.";
        return new(
            "power",
            "Power sequence",
            Html.Of(
                $"""
                <p class="hint">{Legend}{cycle}{cut}</p>
                {new PowerDiagram(timeline, result.Measurements).Draw()}
                {MeasurementTable.Steps(result)}
                """
            )
        );
    }
}
