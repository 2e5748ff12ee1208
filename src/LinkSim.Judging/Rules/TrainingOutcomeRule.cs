using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>link.training</c> and <c>aux.failed</c>, as the sink saw them. A source that reports its own failures says more.
/// </summary>
internal sealed class TrainingOutcomeRule(RunFacts facts) : Rule(facts)
{
    private const string Training = "link.training",
        Aux = "aux.failed";

    private static readonly BoardTime LongestPause = BoardTime.FromMilliseconds(100);

    private bool wasAnswered,
        sawLock;
    private BoardTime? unfinished,
        firstRequest;
    private bool askedWithHpd;

    public override IEnumerable<Claim> Claims =>
        [
            new(Training, Evidence.Aux | Evidence.MainLink, "training"),
            new(Aux, Evidence.AuxRetries, "AUX request"),
            new("edid.read", Evidence.AuxRetries | Evidence.SourceFailures, "EDID read"),
        ];

    public override IEnumerable<string> Exercised =>
        Facts.Faults.AskedForEdid ? [.. base.Exercised, "edid.read"] : base.Exercised;

    public override IEnumerable<NotJudged> NotJudged
    {
        get
        {
            if (Facts.Shows(Evidence.Aux) && !Facts.Link.HasTrained)
            {
                return [new(Training, "The source never began a training.")];
            }

            return unfinished is not null && IsCutShort ? [new(Training, "The trace ended during a training.")] : [];
        }
    }

    // The source did not choose when the trace ended, and was still at work.
    private bool IsCutShort =>
        !Facts.HasEnded
        || (!Facts.Shows(Evidence.SourceEnd) && Facts.Dpcd.IsTraining && Facts.Now - Facts.RequestBegan < LongestPause);

    public override void Add(ITraceEvent e)
    {
        firstRequest ??= e is AuxEvent ? e.Time : null;
        askedWithHpd |= e is AuxEvent && Facts.Pins.IsHigh(Pins.Hpd);
        if (Facts.Exchange is not null && !wasAnswered)
        {
            wasAnswered = true;
            Exercise(Aux);
        }

        if (Facts.Link.TrainingBegan)
        {
            (unfinished, sawLock) = (e.Time, false);
        }
        else if (Facts.Link.CameUp)
        {
            unfinished = null;
            Exercise(Training);
        }
        else if (Facts.Dpcd is { IsTraining: true, StatusWasRead: true })
        {
            // A sink may lock for a moment, between a pattern's arrival and its announcement.
            sawLock = Facts.Link.IsLocked;
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        if (Facts.Shows(Evidence.SourceFailures))
        {
            yield break;
        }

        if (Facts.HasEnded && !wasAnswered && firstRequest is { } asked)
        {
            string cause = askedWithHpd
                ? ", although the panel was powered and HPD was high."
                : "; power the panel and wait for HPD first.";
            yield return Error(Aux, asked, $"No AUX request was answered{cause}");
        }

        if (!IsCutShort && unfinished is { } began)
        {
            yield return Error(
                Training,
                began,
                sawLock
                    ? "The sink locked in the last training, but the source never ended it; "
                        + "write 0 to 102h and send the idle pattern."
                    : "The last training did not bring the link up; "
                        + "follow the requests in 206h and 207h, and then fall back to a lower rate or fewer lanes."
            );
        }
    }

    public override IEnumerable<Finding> Shortfalls() =>
        unfinished is { } began && IsCutShort
            ? [Unmet(Training, began, "The trace ended during a training, so how that went is not known.")]
            : [];
}
