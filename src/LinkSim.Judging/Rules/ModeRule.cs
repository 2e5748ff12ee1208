using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol.Datasheets;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>video.clock</c> and <c>video.totals</c>: the mode that is measured must be one of the panel's, within its
/// tolerances.
/// </summary>
internal sealed class ModeRule(RunFacts facts) : Rule(facts)
{
    private const string Clock = "video.clock",
        Totals = "video.totals";

    public override IEnumerable<Claim> Claims =>
        Claim.Each([Clock, Totals], Evidence.MainLink, "two frames in a row in a mode of a known panel");

    public override void Add(ITraceEvent e)
    {
        if (
            e is not FrameReceivedEvent { Frame: var frame }
            || Facts.Stream.Arrived is null
            || !Facts.TotalsAreSteady
            || Facts is not { Panel.Modes: { Count: > 0 } modes, Attributes.Attributes: var msa }
            || MeasuredMode.HTotalOf(msa, frame) is not { } counted
        )
        {
            return;
        }

        Exercise(Totals);
        int hTotal = StreamRule.IsOnlyMvidOff(msa, counted, Facts) ? msa.HTotal : counted;
        SinkOffers sink = Facts.Offers;
        var seen = new Shape(
            sink.WholeWidth(msa.Width),
            frame.ActiveLines,
            sink.WholeWidth(hTotal),
            frame.TotalLines,
            Facts.Rate is { } rate
                ? Math.Round((double)rate.SymbolClockKhz * msa.Mvid / msa.Nvid) * sink.Segments
                : null,
            Varies: Facts.Stream.MayVary && sink.Range is not null
        );
        PanelMode nearest = modes[0];
        for (int i = 1; i < modes.Count; i++)
        {
            nearest = seen.DistanceTo(modes[i]) < seen.DistanceTo(nearest) ? modes[i] : nearest;
        }

        // An Mvid that is measured against a spread link clock makes the pixel clock seem faster.
        Bounds clock = new(nearest.ClockRangeKhz.Min, nearest.ClockRangeKhz.Max / (1 - Facts.Link.Spread));
        if (
            seen.ClockKhz is { } khz
            && FirstBreaks(Clock, e.Time, e.Time, khz / 1000, "MHz", new Bounds(clock.Min / 1000, clock.Max / 1000), 0)
        )
        {
            Report(Clock, "The pixel clock", $"use the timing of the panel's {nearest.Timing}");
        }

        if (!seen.FitsTotals(nearest) && IsFirstBreach(Totals))
        {
            string measured = $"{seen.Width}x{seen.Height} in totals of {seen.HTotal}x{seen.VTotal}";
            string limit =
                $"{nearest.Timing.Width}x{nearest.Timing.Height} in totals of {Describe(HTotalOf(nearest))} by "
                + $"{Describe(VTotalOf(nearest))}";
            Report(
                Error(
                    Totals,
                    e.Time,
                    $"The frames were {measured}, but the panel's nearest mode is {limit}; use its timing.",
                    measured,
                    limit
                )
            );
        }
    }

    private static Bounds HTotalOf(PanelMode mode) =>
        mode.HTotal.IsGiven ? mode.HTotal : new(mode.Timing.Horizontal.Total, mode.Timing.Horizontal.Total);

    private static Bounds VTotalOf(PanelMode mode) =>
        mode.VTotal.IsGiven ? mode.VTotal : new(mode.Timing.Vertical.Total, mode.Timing.Vertical.Total);

    private static string Describe(Bounds total) => total.Min == total.Max ? $"{(int?)total.Min}" : total.Describe("");

    // Of the whole panel. The length of a frame that varies is held to the refresh range instead.
    private readonly record struct Shape(int Width, int Height, int HTotal, int VTotal, double? ClockKhz, bool Varies)
    {
        public bool FitsTotals(PanelMode mode) =>
            Width == mode.Timing.Width
            && Height == mode.Timing.Height
            && HTotalOf(mode).Contains(HTotal)
            && (Varies || VTotalOf(mode).Contains(VTotal));

        /// <summary>
        /// The number of rules that it would break, and a fraction for how far it is from the typical timing.
        /// </summary>
        public double DistanceTo(PanelMode mode)
        {
            double off =
                Math.Abs((ClockKhz / mode.Timing.PixelClockKhz ?? 1) - 1)
                + Math.Abs(((double)HTotal * VTotal / mode.Timing.Horizontal.Total / mode.Timing.Vertical.Total) - 1);
            return (FitsTotals(mode) ? 0 : 1)
                + (ClockKhz is { } khz && !mode.ClockRangeKhz.Contains(khz) ? 1 : 0)
                + (off / (1 + off));
        }
    }
}
