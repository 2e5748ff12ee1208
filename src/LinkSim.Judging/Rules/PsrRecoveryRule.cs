using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>psr.recovery</c>: after the IRQ for an error of self refresh, the source must read the sink's status, and then
/// switch self refresh off. It may switch it on again.
/// </summary>
internal sealed class PsrRecoveryRule(RunFacts facts) : PsrRule(facts)
{
    private const string Name = "psr.recovery";

    private static readonly BoardTime TimeToRead = BoardTime.FromMilliseconds(100);

    private bool isOwed,
        hasRead;

    // The end of the pulse, from which the source's time runs.
    private BoardTime? since;
    private bool isPulsing;

    /// <summary>It leaves room for a source that first wakes the link and lets the sink resynchronise.</summary>
    public static BoardTime TimeToSwitchOff => BoardTime.FromMilliseconds(250);

    public override IEnumerable<Claim> Claims =>
        [Claim(Name, BothLinks | Evidence.Pins, "IRQ for an error of self refresh that was seen through")];

    public override void Add(ITraceEvent e)
    {
        isPulsing = Facts.Pins.Fell(Pins.Hpd) || (isPulsing && !Facts.Pins.Rose(Pins.Hpd));
        if (!isOwed)
        {
            // The pulse and the status are reported in either order.
            isOwed = isPulsing && Psr.IsOn && Psr.HasError;
            hasRead = false;
            since = null;
            return;
        }

        since ??= isPulsing ? null : e.Time;
        if (Overdue() is { } finding)
        {
            Count(finding);
            isOwed = false;
        }
        else if (!Psr.IsOn)
        {
            Exercise(Name);
            isOwed = false;
        }

        hasRead |=
            e is AuxEvent { IsReply: false } && Facts.Request is { } request && SelfRefreshState.ReadsStatus(request);
    }

    private Finding? Overdue()
    {
        BoardTime limit = hasRead ? TimeToSwitchOff : TimeToRead;
        if (since is not { } pulse || Facts.Now - pulse <= limit + Slack)
        {
            return null;
        }

        string message = hasRead
            ? $"The source read of an error in self refresh, but went on with it; clear bit 0 of 170h within {limit}."
            : $"The source ignored the IRQ for an error in self refresh; read 2006h and 2008h within {limit}.";
        return Error(Name, pulse + limit, message, limit: $"up to {limit}");
    }
}
