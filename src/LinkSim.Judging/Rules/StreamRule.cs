using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>video.msa</c>: each frame must have the shape that its MSA announces. <c>video.depth</c>: the depth should not
/// exceed the panel's.
/// </summary>
internal sealed class StreamRule(RunFacts facts) : Rule(facts)
{
    private const string Msa = "video.msa",
        Depth = "video.depth";

    private Finding? misshapen,
        inexact,
        tooDeep;

    public override IEnumerable<Claim> Claims =>
        [new(Msa, Evidence.MainLink, "frame"), new(Depth, Evidence.MainLink, "frame on a known panel")];

    /// <summary>
    /// Whether lines of this measured length are the MSA's, with an Mvid that is a little off. Transmitters that drive
    /// real monitors have one. Both the clock that it announces and the true one must be within the panel's tolerance.
    /// </summary>
    public static bool IsOnlyMvidOff(in StreamAttributes msa, int measuredHTotal, RunFacts facts)
    {
        double error = (double)measuredHTotal / msa.HTotal;
        if (Math.Abs(error - 1) <= PanelModes.ClockTolerance || IsOnlySpread(msa, measuredHTotal, facts))
        {
            return true;
        }

        double khz = (double)(facts.Rate?.SymbolClockKhz ?? 0) * msa.Mvid / msa.Nvid * facts.Offers.Segments;
        for (int i = 0; i < facts.Panel?.Modes.Count; i++)
        {
            Bounds allowed = facts.Panel.Modes[i].PixelClockKhz;
            if (allowed.IsGiven && allowed.Contains(khz) && allowed.Contains(khz / error))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether a frame's lines hold the width announced. A source may pad them to four pixels on each lane.
    /// Compressed lines are held to the PPS instead.
    /// </summary>
    public static bool HoldsLine(in StreamAttributes msa, in FrameReport frame, int lanes)
    {
        var format = new PixelFormat(msa.Bpc);
        return frame.Has(FrameFlags.Compressed)
            || (
                frame.BytesPerLane >= LinePacker.BytesPerLane(msa.Width, format, lanes)
                && frame.BytesPerLane <= LinePacker.BytesPerLane(msa.Width + (4 * lanes), format, lanes)
            );
    }

    public override void Add(ITraceEvent e)
    {
        if (
            e is not FrameReceivedEvent { Frame: var frame }
            || Facts.Stream.Arrived is not { } content
            || Facts is not { Attributes.Attributes: { IsSupported: true } msa, LinkLanes: { } lanes }
        )
        {
            return;
        }

        Exercise(Msa);
        frame = Facts.TotalsAreSteady && !Facts.Stream.MayVary ? frame : frame with { TotalLines = 0 };
        frame = content == FrameContent.Update ? frame with { ActiveLines = (ushort)msa.Height } : frame;
        if (misshapen is null && Contradiction(msa, frame, lanes) is { } contradiction)
        {
            misshapen = Error(Msa, e.Time, $"A frame contradicts its MSA: {contradiction}.");
        }

        if (misshapen is null && MeasuredMode.HTotalOf(msa, frame) is { } total && total != msa.HTotal)
        {
            JudgeLineLength(msa, total);
        }

        // A decoder may take a depth that its panel does not show, which dsc.limits judges.
        if (content == FrameContent.Compressed)
        {
            return;
        }

        if (Facts.Panel is not null)
        {
            Exercise(Depth);
        }

        if (msa.Bpc > Facts.Panel?.Bpc)
        {
            tooDeep ??= Warning(
                Depth,
                e.Time,
                $"The stream has {msa.Bpc} bpc, but the panel shows only {Facts.Panel.Bpc}.",
                $"{msa.Bpc} bpc",
                $"up to {Facts.Panel.Bpc} bpc"
            );
        }
    }

    public override IEnumerable<Finding> Judge() => new[] { misshapen ?? inexact, tooDeep }.OfType<Finding>();

    /// <summary>A spread link has fewer symbols in a line, which an Mvid from the nominal rate does not show.</summary>
    private static bool IsOnlySpread(in StreamAttributes msa, int measuredHTotal, RunFacts facts) =>
        measuredHTotal < msa.HTotal && measuredHTotal >= Math.Floor(msa.HTotal * (1 - facts.Link.Spread));

    private void JudgeLineLength(in StreamAttributes msa, int total)
    {
        bool isSlight = IsOnlyMvidOff(msa, total, Facts);
        if ((isSlight && inexact is not null) || IsOnlySpread(msa, total, Facts))
        {
            return;
        }

        string lengths = $"by Mvid and Nvid its lines last {total} pixels, not {msa.HTotal}";
        if (isSlight)
        {
            string off = Amount(Math.Abs((100.0 * total / msa.HTotal) - 100), "%");
            inexact = Warning(
                Msa,
                Facts.Now,
                $"A frame's Mvid is about {off} off: {lengths}; derive Mvid from the true pixel clock."
            );
        }
        else
        {
            misshapen = Error(Msa, Facts.Now, $"A frame contradicts its MSA: {lengths}.");
        }
    }

    private static string? Contradiction(in StreamAttributes msa, in FrameReport frame, int lanes) =>
        frame.ActiveLines != msa.Height ? $"it has {frame.ActiveLines} active lines, not {msa.Height}"
        : (frame.Flags & FrameFlags.Ragged) != 0 ? "its lines differ in length"
        : !HoldsLine(msa, frame, lanes)
            ? $"its lines have {frame.BytesPerLane} bytes on each lane, which is not {msa.Width} pixels"
        : frame.TotalLines != 0 && frame.TotalLines != msa.VTotal
            ? $"it has {frame.TotalLines} lines in all, not {msa.VTotal}"
        : null;
}
