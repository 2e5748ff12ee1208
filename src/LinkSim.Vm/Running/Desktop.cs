using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Vm.Gpu;

namespace LinkSim.Vm.Running;

/// <summary>
/// What the agent does with a lit panel to bring its features out. Each band is drawn in negative and then back again,
/// so the picture ends as it began.
/// </summary>
/// <param name="height">Of the picture.</param>
/// <param name="frame">The mode's period.</param>
/// <param name="slowestHz">The low end of the panel's range, if it has one.</param>
/// <param name="brightnessPercent">What the brightness was set to.</param>
internal sealed class Desktop(int height, BoardTime frame, double slowestHz, int brightnessPercent)
{
    private const int QuarterPercent = 25;
    private const int VariedFrames = 12;

    // i915 waits for at most 15 idle frames, and a stale picture must last to be one.
    private const int FramesToSettle = 18;
    private static readonly BoardTime TimeToGoStale = BoardTime.FromMilliseconds(150);

    private Step Settle => Step.Rest((frame * FramesToSettle) + TimeToGoStale);

    private Step Glance => Step.Rest(frame * 3);

    // Neither lies on the grid of four lines, so the driver has to round them.
    private Band Upper => new((height / 4) + 1, Math.Max(1, height / 8));

    private Band Lower => new(Math.Min(height - 1, (height * 5 / 8) + 2), Math.Max(1, height / 16));

    private Band Whole => new(0, height);

    /// <summary>What a scenario's test asks for, and no more.</summary>
    public IEnumerable<Step> For(TestAction action) =>
        action switch
        {
            TestAction.SelfRefresh => RefreshSelf(),
            TestAction.Dim => Dim(),
            TestAction.VaryRefresh when slowestHz > 0 => VaryRefresh(),
            _ => [],
        };

    /// <summary>
    /// Each of these features in turn. Adaptive sync comes late since i915 drops self refresh for it, and compression
    /// last since the picture is not judged under it.
    /// </summary>
    public IEnumerable<Step> For(SourceFeatures features, bool hasHdr, bool isCompressed) =>
        [
            .. features.HasFlag(SourceFeatures.Psr) ? RefreshSelf() : [],
            .. (features & Platform.AuxBacklights) != 0 ? Dim() : [],
            .. hasHdr ? [new(StepKind.SendHdr)] : (Step[])[],
            .. features.HasFlag(SourceFeatures.Vrr) ? VaryRefresh() : [],
            .. features.HasFlag(SourceFeatures.Dsc) ? Compress(isCompressed) : [],
        ];

    private static Step[] Compress(bool isCompressed) =>
        isCompressed
            ? [Step.Log(StatusFiles.Compression)]
            : [new(StepKind.Compress), Step.Log(StatusFiles.Compression)];

    private Step[] RefreshSelf() =>
        [
            Settle,
            Step.Log(StatusFiles.SelfRefresh),
            Step.Flip(Upper),
            Settle,
            Step.Paint(Lower),
            Settle,
            Step.Flip(Upper),
            Step.Flip(Lower),
            Settle,
            Step.Flip(Whole),
            Glance,
            Step.Flip(Whole),
            Settle,
            Step.Log(StatusFiles.SelfRefresh),
        ];

    private Step[] Dim() =>
        [
            Step.Log(StatusFiles.Brightness),
            new(StepKind.Dim, QuarterPercent),
            Glance,
            Step.Log(StatusFiles.Brightness),
            new(StepKind.Dim, 100),
            Glance,
            Step.Log(StatusFiles.Brightness),
            new(StepKind.Dim, brightnessPercent),
            Glance,
        ];

    /// <summary>The flips quicken from the slow end of the range to the fast end, and slow down again.</summary>
    private IEnumerable<Step> VaryRefresh()
    {
        BoardTime slowest = BoardTime.FromMilliseconds(1000 / slowestHz);
        yield return new Step(StepKind.VaryRefresh, 1);
        for (int i = 0; i < VariedFrames; i++)
        {
            double slowness = Math.Abs(i - (VariedFrames / 2.0)) / ((VariedFrames / 2) + 1);
            yield return Step.Rest(frame + ((slowest - frame) * slowness));
            yield return Step.Flip(new Band(Upper.Top, 1));
        }

        yield return Step.Rest(slowest * 3);
        yield return Step.Log(StatusFiles.RefreshRange);
    }
}
