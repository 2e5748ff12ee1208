using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Link;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>training.wait</c>: after a change of pattern or level, the sink must have its time before the status is read.
/// <c>training.slow</c>: the source should not wait very much longer, which shows that it has misread 00Eh.
/// </summary>
internal sealed class TrainingWaitRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "training.wait",
        Slow = "training.slow";

    // Ample for a driver that sleeps in ticks of its scheduler.
    private const double MostExtraMilliseconds = 50;

    private (LinkPattern, uint) announced;
    private (LinkPattern?, uint?) sent;
    private BoardTime? changedAt;

    public override IEnumerable<Claim> Claims =>
        [new(Name, Evidence.Aux, "training"), new(Slow, Evidence.Aux | Evidence.ExactTimes, "training")];

    public override void Add(ITraceEvent e)
    {
        DpcdState dpcd = Facts.Dpcd;
        if (e is not (AuxEvent or TransmitterEvent or LogGapEvent or AuxFailureEvent))
        {
            return;
        }

        var before = (announced, sent);
        (announced, sent) = ((dpcd.Pattern, dpcd.Drive), (Facts.Transmitter?.Pattern, Facts.Transmitter?.Drive));
        changedAt =
            !dpcd.IsTraining ? null
            : dpcd.AttemptBegan || before != (announced, sent) ? e.Time
            : changedAt;
        if (!Facts.Shows(Evidence.ExactTimes) && dpcd.IsTraining)
        {
            Withhold(Name, "A log's time stamps can show a wait to be too short, but not to be long enough.");
        }

        if (dpcd.StatusWasRead && changedAt is { } change && dpcd.Offered is { } sink)
        {
            changedAt = null;
            bool recovers = dpcd.Pattern == LinkPattern.Tps1;
            var limit = new Bounds((recovers ? sink.ClockRecoveryWait : sink.EqualisationWait).Microseconds, null);

            // A log stamps a read when it is over, so this is the most that the wait can have been.
            BoardTime began = Facts.Shows(Evidence.ExactTimes) ? Facts.RequestBegan : e.Time;
            if (
                FirstBreaks(
                    Name,
                    change,
                    began,
                    Math.Max(0, (began - change).Nanoseconds / 1e3),
                    "us",
                    limit,
                    Slack.Microseconds
                )
            )
            {
                Report(
                    Name,
                    $"The wait before reading the status in {(recovers ? "clock recovery" : "equalisation")}",
                    "wait as DPCD 00Eh says after each change of pattern or level"
                );
            }

            var most = new Bounds(null, (limit.Min / 1000) + MostExtraMilliseconds);
            if (
                Facts.Shows(Evidence.ExactTimes)
                && FirstBreaks(
                    Slow,
                    change,
                    began,
                    Math.Max(0, (began - change).Milliseconds),
                    "ms",
                    most,
                    0,
                    Severity.Warning
                )
            )
            {
                Report(
                    Slow,
                    "The wait before reading the status",
                    "take the interval from bits 6:0 of 00Eh only, since bit 7 is a flag"
                );
            }
        }
    }

    public override IEnumerable<Finding> Judge() => Facts.TimesAreFine ? base.Judge() : [];
}
