using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>link.asleep</c>: a sink that is asleep cannot lock. It is a warning if the source then wakes and trains it.
/// </summary>
internal sealed class AsleepRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "link.asleep";

    private BoardTime? triedAt;
    private bool isMended;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Aux | Evidence.AllAccesses, "training")];

    public override void Add(ITraceEvent e)
    {
        isMended |= Facts.Link.CameUp;
        if (Facts.Dpcd is not { IsTraining: true, StatusWasRead: true })
        {
            return;
        }

        Exercise(Name);
        if (Facts.Link.IsAsleep)
        {
            triedAt ??= e.Time;
            isMended = false;
        }
    }

    public override IEnumerable<Finding> Judge() =>
        triedAt is not { } time
            ? []
            :
            [
                new Finding(
                    Name,
                    isMended ? Severity.Warning : Severity.Error,
                    time.Microseconds,
                    "The sink was asleep during a training, and so could not lock; write 1 to 600h (SET_POWER) first."
                ),
            ];
}
