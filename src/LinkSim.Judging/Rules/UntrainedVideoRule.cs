using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>video.untrained</c>: video must not follow a training that failed. Drivers in wide use send it all the same, and
/// fall back afterwards, so it is only a warning if a later training brings the link up.
/// </summary>
internal sealed class UntrainedVideoRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "video.untrained";

    private (BoardTime Time, string Cause)? first;
    private bool wasUntrained,
        isMended;
    private long times;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Transmitter | Evidence.MainLink, "video")];

    public override void Add(ITraceEvent e)
    {
        isMended |= Facts.Link.CameUp;
        if (e is FrameSentEvent)
        {
            Exercise(Name);
        }

        // Video with no training before it, or within one, is a matter of order.
        if (Facts.Link is { SendsUntrained: true, HasTrained: true } && !wasUntrained && !Facts.Dpcd.IsTraining)
        {
            first ??= (e.Time, Cause());
            isMended = false;
            times++;
        }

        wasUntrained = Facts.Link.SendsUntrained;
    }

    public override IEnumerable<Finding> Judge()
    {
        if (first is var (time, cause))
        {
            string message =
                $"The source sent video {cause}, so none of it arrived; send video only once 202h to 204h show lock.";
            yield return Repeated(isMended ? Warning(Name, time, message) : Error(Name, time, message), times);
        }
    }

    private string Cause() =>
        Facts.Link switch
        {
            { IsAsleep: true } => "to a sink that was asleep",
            _ when Facts.SelfRefresh.IsEngaged => "on a link that had not locked again in self refresh",
            _ when !Facts.Trained => "after a failed training",
            _ => "on a link that it had not trained",
        };
}
