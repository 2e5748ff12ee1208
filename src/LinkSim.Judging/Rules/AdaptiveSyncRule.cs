using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// Frames under DPCD 107h bit 7. <c>vrr.offered</c>: the sink must offer that, which is a warning until a frame varies.
/// <c>vrr.line</c>: only the number of lines may vary. <c>vrr.range</c>: each frame's rate must lie in the panel's
/// range. <c>vrr.step</c>: it should keep to the panel's limits on a change from one frame to the next.
/// </summary>
internal sealed class AdaptiveSyncRule(RunFacts facts) : FeatureRule(facts)
{
    private const string Offered = "vrr.offered",
        Line = "vrr.line",
        Range = "vrr.range",
        Step = "vrr.step";
    private const string Unoffered = "107h bit 7 was set, but the sink cannot ignore the MSA's timing (007h bit 6)";

    // A source may move a line's start by a word, at either end of a frame.
    private const double SymbolJitter = 8;

    private (FrameReport Frame, double Hertz)? previous;
    private bool wasUsed,
        hasVaried;

    public override IEnumerable<Claim> Claims =>
        [
            Claim(Offered, Evidence.Aux, "adaptive sync"),
            Claim(Line, Evidence.Aux | Evidence.MainLink, "three frames in a row under adaptive sync"),
            Claim(Range, Evidence.Aux | Evidence.MainLink, "frame under adaptive sync on a panel with a range"),
            Claim(Step, Evidence.Aux | Evidence.MainLink, "change of frame length on a panel that limits it"),
        ];

    protected override bool Applies => wasUsed || Facts.Offers.CanIgnoreMsaTiming;

    // Symbols are turned into time at the nominal rate, and an outside source may spread its clock.
    private double ClockDoubt => Facts.Shows(Evidence.Transmitter) ? 0 : PanelModes.ClockTolerance;

    public override void Add(ITraceEvent e)
    {
        if (Facts.Dpcd.IgnoresMsaTiming && Facts.Exchange?.Wrote(DpcdAddress.DownspreadCtrl) is not null)
        {
            wasUsed = true;
            Check(Offered, Severity.Warning, Facts.Offers.CanIgnoreMsaTiming ? null : $"{Unoffered}.");
        }

        if (e is not FrameReceivedEvent { Frame: var frame })
        {
            return;
        }

        if (Facts.Stream is not { MayVary: true, ArrivedHertz: { } hertz })
        {
            previous = null;
            return;
        }

        if (!hasVaried && frame.TotalLines != Facts.Attributes?.Attributes.VTotal)
        {
            hasVaried = true;
            Check(Offered, Severity.Error, Facts.Offers.CanIgnoreMsaTiming ? null : $"{Unoffered}, and frames varied.");
        }

        if (previous is var (before, hertzBefore))
        {
            JudgeLine(before, frame);
            JudgeStep((1000 / hertz) - (1000 / hertzBefore));
        }

        JudgeRange(hertz, frame);
        previous = (frame, hertz);
    }

    private void JudgeLine(in FrameReport before, in FrameReport frame)
    {
        Exercise(Line);
        double was = (double)before.TotalSymbols / before.TotalLines;
        double now = (double)frame.TotalSymbols / frame.TotalLines;
        double doubt = (SymbolJitter / before.TotalLines) + (SymbolJitter / frame.TotalLines) + (ClockDoubt * was);
        if (Math.Abs(now - was) > doubt && IsFirstBreach(Line))
        {
            string measured = Amount(now, "symbols"),
                limit = Amount(was, "symbols");
            string message =
                $"Under adaptive sync a line's length went from {limit} to {measured}; vary only the Vblank.";
            Report(Error(Line, Facts.Now, message, measured, limit));
        }
    }

    private void JudgeRange(double hertz, in FrameReport frame)
    {
        if (Facts.Offers.Range is not { } range)
        {
            return;
        }

        double slack = hertz * ((SymbolJitter / frame.TotalSymbols) + ClockDoubt);
        if (FirstBreaks(Range, Facts.Now, Facts.Now, hertz, "Hz", Allowed(range), slack))
        {
            Report(
                Range,
                "The rate of a frame under adaptive sync",
                hertz < range.MinHz
                    ? "repeat the picture before the longest frame is over"
                    : "wait out the shortest frame"
            );
        }
    }

    // A mode of 120.03 Hz is within a range that ends at 120, to the panel as to drivers.
    private Bounds Allowed(RefreshRange range) =>
        Facts.Stream.ModeHertz is { } mode && range.Contains(mode)
            ? new(Math.Min(range.MinHz, mode), Math.Max(range.MaxHz, mode))
            : new(range.MinHz, range.MaxHz);

    private void JudgeStep(double milliseconds)
    {
        bool lengthens = milliseconds > 0;
        BoardTime? most = lengthens ? Facts.Offers.Range?.MaxLengthening : Facts.Offers.Range?.MaxShortening;
        double change = Math.Abs(milliseconds);
        if (most is null || change <= Slack.Milliseconds)
        {
            return;
        }

        var limit = new Bounds(null, most.Value.Milliseconds);
        if (FirstBreaks(Step, Facts.Now, Facts.Now, change, "ms", limit, Slack.Milliseconds, Severity.Warning))
        {
            Report(
                Step,
                $"The {(lengthens ? "lengthening" : "shortening")} from one frame to the next",
                "change the rate over several frames, or the panel may flicker"
            );
        }
    }
}
