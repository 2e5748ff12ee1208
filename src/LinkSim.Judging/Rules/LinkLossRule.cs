using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>link.lost</c>: a link that drops by itself is a warning if the source sees to it in time, and an error if not.
/// </summary>
internal sealed class LinkLossRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "link.lost";

    private static readonly BoardTime Patience = BoardTime.FromMilliseconds(100);

    // A source may retrain through a whole modeset, which must keep the panel's delays.
    private static readonly BoardTime PatienceOnceBegun = BoardTime.FromMilliseconds(1000);

    // From the loss to the link's return through a power cycle, which includes t12 and t3.
    private static readonly BoardTime LongestModeset = BoardTime.FromMilliseconds(3000);

    private BoardTime? lostAt;
    private BoardTime? noticedAt;
    private BoardTime? retrainedAt;
    private BoardTime? sleptAt;
    private BoardTime? beganToStopAt;
    private Finding? worst;
    private long losses;

    // A loss that the source noticed in time and was slow to power down after. It is excused if the link comes back.
    private (BoardTime Loss, BoardTime End, Finding IfNot)? awaitingReturn;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.MainLink | Evidence.Aux, "link that was up")];

    public override void Add(ITraceEvent e)
    {
        LinkState link = Facts.Link;
        if (link.CameUp)
        {
            Exercise(Name);
            WeighReturn(e.Time);
        }

        if (link.IsLost)
        {
            lostAt = link.LastLoss;
            retrainedAt ??= link.TrainingBegan ? e.Time : null;
            sleptAt ??= link.IsAsleep ? e.Time : null;
            noticedAt ??= Facts.Dpcd.StatusWasRead ? e.Time : null;
            beganToStopAt ??= noticedAt is not null && Facts.Display.WentDark ? e.Time : null;
        }
        else if (lostAt is { } loss)
        {
            if (link.LastLoss is not null)
            {
                losses++;
                Conclude(loss, e.Time);
            }

            lostAt = noticedAt = retrainedAt = sleptAt = beganToStopAt = null;
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        Finding? first = awaitingReturn is { IfNot: var unreturned } ? Worse(worst, unreturned) : worst;
        if (lostAt is { } loss)
        {
            string ending = sleptAt is null
                ? "it was still down when the trace ended"
                : "the source put the sink to sleep";
            first = Worse(first, Verdict(loss, sleptAt ?? Facts.Now, ending, Allowed(loss)));
        }

        return first is null ? [] : [Repeated(first, losses + (lostAt is null ? 0 : 1))];
    }

    private static Finding Worse(Finding? earlier, Finding later) =>
        earlier is null || (earlier.Severity, later.Severity) is (Severity.Warning, Severity.Error) ? later : earlier;

    private static Finding Verdict(BoardTime loss, BoardTime end, string ending, BoardTime patience)
    {
        string story = $"The sink lost the link, and {ending} {end - loss} later",
            measured = $"{end - loss}",
            limit = $"up to {patience}";
        return end - loss > patience + Slack
            ? Error(
                Name,
                loss,
                $"{story}; on an IRQ, read the link status and retrain or power down within {patience}.",
                measured,
                limit
            )
            : Warning(Name, loss, $"{story}; the frames in between are not judged.", measured, limit);
    }

    private BoardTime Allowed(BoardTime loss) =>
        beganToStopAt - loss <= Patience && (retrainedAt ?? sleptAt) is not null ? PatienceOnceBegun : Patience;

    private void Conclude(BoardTime loss, BoardTime now)
    {
        if (Facts.Link.IsUp)
        {
            BoardTime acted = BoardTime.Min(retrainedAt ?? now, sleptAt ?? now);
            string ending = retrainedAt is null ? "it came back" : "the source retrained it";
            worst = Worse(worst, Verdict(loss, acted, ending, Allowed(loss)));
            return;
        }

        BoardTime end = sleptAt ?? now;
        Finding finding = Verdict(loss, end, "it was still down when the source powered down", Allowed(loss));
        if (finding.Severity == Severity.Error && noticedAt - loss <= Patience)
        {
            awaitingReturn = (loss, end, finding);
        }
        else
        {
            worst = Worse(worst, finding);
        }
    }

    private void WeighReturn(BoardTime now)
    {
        if (awaitingReturn is var (loss, end, ifNot))
        {
            const string Ending = "the source began the power cycle that brought it back";
            worst = Worse(worst, now - loss <= LongestModeset ? Verdict(loss, end, Ending, PatienceOnceBegun) : ifNot);
            awaitingReturn = null;
        }
    }
}
