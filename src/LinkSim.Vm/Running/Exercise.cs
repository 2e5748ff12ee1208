using System.Runtime.InteropServices;
using LinkSim.Formats.Scenarios;
using LinkSim.Judging.Rules;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Vm.Gpu;

namespace LinkSim.Vm.Running;

/// <summary>
/// Leads the agent through its steps: those of a test's action, or without a test those for all that the panel offers.
/// </summary>
internal sealed class Exercise(Trial trial, ServedSink sink, Platform platform, SourcePort port)
{
    private const int NoSuchProperty = 2;
    private const double UsualBrightnessPercent = 50;

    private readonly SourceFeatures offered = OfferedFeatures.Of(sink);
    private Queue<Step>? steps;

    public int BrightnessPercent => (int)Math.Round(Scenario.Source.DutyPercent ?? UsualBrightnessPercent);

    public bool HasSteps => Plan(trial.Panel.VideoModes[0], SourceFeatures.None).Any();

    private Scenario Scenario => trial.Options.Scenario;

    /// <param name="job">With the outcome of the last step.</param>
    /// <param name="mode">What the driver has set.</param>
    /// <param name="used">What it has switched on so far.</param>
    public Step Next(in Job job, VideoMode mode, SourceFeatures used)
    {
        // What a kernel lacks is told at the end, as unused.
        if (job.StepError is not (0 or NoSuchProperty))
        {
            port.Remark(
                KernelRule.Modeset,
                Scenario.Test is null ? Severity.Error : Severity.Warning,
                $"The driver refused {job.Step.Purpose}: {Marshal.GetPInvokeErrorMessage(job.StepError)}."
            );
            return default;
        }

        steps ??= new Queue<Step>(Plan(mode, used));
        return steps.TryDequeue(out Step step) ? step : default;
    }

    /// <summary>A test names what it needs itself, and is skipped without that.</summary>
    public void ReportUnused(SourceFeatures used)
    {
        SourceFeatures wanted = Scenario.Source.AuxBacklight == false ? offered & ~Platform.AuxBacklights : offered;
        string message = string.Join(' ', OfferedFeatures.Unused(wanted, used, platform));
        if (Scenario.Test is null && message.Length > 0)
        {
            port.Remark(KernelRule.Unused, Severity.Warning, message);
        }
    }

    private IEnumerable<Step> Plan(VideoMode mode, SourceFeatures used)
    {
        SourceFeatures usable = offered & platform.Features;
        double slowestHz = usable.HasFlag(SourceFeatures.Vrr) ? sink.RefreshRange?.MinHz ?? 0 : 0;
        var desktop = new Desktop(mode.Height, mode.Timing.FramePeriod, slowestHz, BrightnessPercent);
        return Scenario.Test is null
            ? desktop.For(usable, hasHdr: sink.Luminance is not null, isCompressed: used.HasFlag(SourceFeatures.Dsc))
            : desktop.For(trial.Action);
    }
}
