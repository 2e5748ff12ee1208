using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>psr.link</c>: the source may stop the link only once the sink shows its own buffer, and never after promising in
/// DPCD 170h bit 1 that it will not.
/// </summary>
internal sealed class PsrLinkRule(RunFacts facts) : PsrRule(facts)
{
    private const string Name = "psr.link";

    // The sink's state counts as it was when it lost the lock, since a frame's end is still on its way at first.
    private (BoardTime Time, PsrState State)? drop;
    private bool wasLocked;

    public override IEnumerable<Claim> Claims => [Claim(Name, BothLinks, "entry into self refresh")];

    // On the connector a drop is taken for the source's doing, unless the scenario or a training may have caused it.
    private bool SourceHasStopped =>
        Facts.Shows(Evidence.Transmitter)
            ? Facts.Transmitter is { Configuration: null }
            : Facts.Scenario.Sink.Events.Count == 0 && !Facts.Link.IsRetraining;

    public override void Add(ITraceEvent e)
    {
        if (Psr.JustStored)
        {
            Exercise(Name);
        }

        bool isSeen = !Facts.Display.IsDarkened && !Facts.Pins.IsUnpowered;
        if (wasLocked && !Facts.Link.IsLocked && Psr.IsEngaged && isSeen)
        {
            drop = (e.Time, Psr.StateBefore);
        }

        wasLocked = Facts.Link.IsLocked;
        // The board may report an effect just before its cause.
        if (drop is var (time, state) && (e.Time - time > Slack || SourceHasStopped))
        {
            drop = null;
            if (e.Time - time <= Slack)
            {
                Check(Name, Severity.Error, Fault(state));
            }
        }
    }

    private string? Fault(PsrState state) =>
        state switch
        {
            PsrState.Failed => null,
            _ when Psr.Has(PsrConfiguration.LinkStaysUp) =>
                "The source stopped the link, although 170h bit 1 says that it stays up; clear that bit.",
            PsrState.Active => null,
            _ => $"The source stopped the link while the sink was in state {(int)state}, and not showing a whole frame "
                + "of its own; let the frame end, and wait for state 2 in 2008h.",
        };
}
