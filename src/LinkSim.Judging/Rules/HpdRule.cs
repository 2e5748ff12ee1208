using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>hpd.irq</c>: the source must read the link status after an IRQ pulse, and the capabilities after an unplug.
/// One that uses self refresh may read the status of that instead, as i915 does.
/// </summary>
internal sealed class HpdRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "hpd.irq";

    private static readonly BoardTime ShortestIrq = BoardTime.FromMicroseconds(250),
        LongestIrq = BoardTime.FromMilliseconds(2),
        Patience = BoardTime.FromMilliseconds(100);
    private static readonly Bounds Limit = new(null, Patience.Milliseconds);

    private BoardTime? fellAt;
    private (BoardTime Since, bool Replugged)? owed;
    private bool readWhileLow;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Pins | Evidence.Aux, "pulse on HPD")];

    public override void Add(ITraceEvent e)
    {
        if (e is AuxEvent { IsReply: false } && Facts.Request is { IsRead: true } request)
        {
            bool status =
                DpcdState.Covers(request, DpcdAddress.Lane01Status)
                || DpcdState.Covers(request, DpcdAddress.Lane01StatusEsi)
                || (Facts.SelfRefresh.WasUsed && SelfRefreshState.ReadsStatus(request));
            bool capabilities =
                DpcdState.Covers(request, DpcdAddress.Revision)
                || DpcdState.Covers(request, DpcdAddress.MaxLinkRate)
                || DpcdState.Covers(request, DpcdAddress.ExtendedCapabilities);
            readWhileLow |= status;
            if (owed is var (since, replugged) && (replugged ? capabilities : status))
            {
                owed = null;
                if (
                    FirstBreaks(
                        Name,
                        since,
                        BoardTime.Max(since, Facts.RequestBegan),
                        Math.Max(0, (Facts.RequestBegan - since).Milliseconds),
                        "ms",
                        Limit,
                        Slack.Milliseconds
                    )
                )
                {
                    Report(Name, $"The time from {Cause(replugged)} to reading {Duty(replugged)}", "serve HPD sooner");
                }
            }
        }
        else if (Facts.Pins.Fell(Pins.Vccs90))
        {
            Close(e.Time);
            fellAt = null;
        }
        else if (Facts.Pins.Fell(Pins.Hpd) && Facts.Hpd.PluggedAt is not null && !Facts.Pins.IsUnpowered)
        {
            (fellAt, readWhileLow) = (e.Time, false);
        }
        else if (Facts.Pins.Rose(Pins.Hpd) && fellAt is { } fall)
        {
            fellAt = null;
            if (e.Time - fall > LongestIrq + Slack)
            {
                Close(fall);
                owed = (e.Time, true);
            }
            else if (e.Time - fall >= ShortestIrq - Slack && !readWhileLow && !Facts.Link.IsSwitchedOff)
            {
                owed ??= (e.Time, false);
            }
        }
    }

    public override IEnumerable<Finding> Judge() =>
        base.Judge().Concat(new[] { Overdue(fellAt ?? Facts.Now) }.OfType<Finding>()).Take(1);

    private static string Cause(bool replugged) => replugged ? "HPD's return after an unplug" : "an IRQ pulse on HPD";

    private static string Duty(bool replugged) =>
        replugged ? "the capabilities (000h)" : "the link status (202h or 200Ch)";

    private Finding? Overdue(BoardTime now) =>
        owed is var (since, replugged) && now - since > Patience + Slack
            ? Error(
                Name,
                since + Patience,
                $"The source ignored {Cause(replugged)}; read {Duty(replugged)} within {Patience}.",
                $"no read in {now - since}",
                Limit.Describe("ms")
            )
            : null;

    private void Close(BoardTime now)
    {
        if (Overdue(now) is { } finding && IsFirstBreach(Name))
        {
            Report(finding);
        }

        owed = null;
    }
}
