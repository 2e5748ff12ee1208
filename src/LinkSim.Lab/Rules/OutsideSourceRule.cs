using LinkSim.Lab.Results;
using LinkSim.Lab.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.Rules;

/// <summary><c>link.training</c> and <c>aux.failed</c> for an outside source, which unlike the reference source does not say that it has failed.</summary>
internal sealed class OutsideSourceRule(RunFacts facts) : Rule(facts)
{
    private const string Training = "link.training";

    private static readonly BoardTime LongestPause = BoardTime.FromMilliseconds(100);

    private bool isOutside, trains, wasAnswered, wasLocked;
    private BoardTime? unfinished, firstRequest;

    public override IEnumerable<NotJudged> NotJudged =>
        isOutside && !trains ? [new(Training, "The source never began a training.")] : IsCutShort ? [new(Training, "The watch ended during a training.")] : [];

    // A source on the connector does not choose when the trace ends.
    private bool IsCutShort => Facts.OnConnector && Facts.Dpcd.IsTraining && Facts.Now - Facts.RequestBegan < LongestPause;

    public override void Add<T>(in T e)
    {
        isOutside |= e is OutsideSourceEvent;
        firstRequest ??= e is AuxEvent ? e.Time : null;
        wasAnswered |= Facts.Exchange is not null;
        trains |= Facts.Link.TrainingBegan;
        unfinished = Facts.Link.TrainingBegan ? e.Time : Facts.Link.CameUp ? null : unfinished;
        wasLocked = !Facts.Link.TrainingBegan && (wasLocked || (e is StatusEvent status && LinkStatus.Of(status.Status).IsTrained(Facts.Lanes ?? Facts.Dpcd.Lanes ?? 1)));
    }

    public override IEnumerable<Finding> Judge()
    {
        if (isOutside && !wasAnswered && firstRequest is { } asked)
        {
            yield return Error("aux.failed", asked, "No AUX request was answered; power the panel and wait for HPD first.");
        }

        if (isOutside && !IsCutShort && unfinished is { } began)
        {
            yield return Error(Training, began, wasLocked
                ? "The sink locked in the last training, but the source never ended it; write 0 to 102h and send the idle pattern."
                : "The last training did not bring the link up; follow the requests in 206h and 207h, and then fall back to a lower rate or fewer lanes.");
        }
    }
}
