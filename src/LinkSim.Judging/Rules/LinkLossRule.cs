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

    private BoardTime? lostAt,
        retrainedAt,
        sleptAt,
        beganToStopAt;
    private bool hasNoticed;
    private Finding? worst;
    private long losses;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.MainLink | Evidence.Aux, "link that was up")];

    public override void Add<T>(in T e)
    {
        LinkState link = Facts.Link;
        if (link.CameUp)
        {
            Exercise(Name);
        }

        if (link.IsLost)
        {
            lostAt = link.LastLoss;
            retrainedAt ??= link.TrainingBegan ? e.Time : null;
            sleptAt ??= link.IsAsleep ? e.Time : null;
            hasNoticed |= Facts.Dpcd.StatusWasRead;
            beganToStopAt ??= hasNoticed && Facts.Display.WentDark ? e.Time : null;
        }
        else if (lostAt is { } loss)
        {
            if (link.LastLoss is not null)
            {
                losses++;
                worst = Worse(
                    worst,
                    link.IsUp
                        ? Verdict(
                            loss,
                            BoardTime.Min(retrainedAt ?? e.Time, sleptAt ?? e.Time),
                            retrainedAt is null ? "it came back" : "the source retrained it"
                        )
                        : Verdict(loss, sleptAt ?? e.Time, "it was still down when the source powered down")
                );
            }

            lostAt = retrainedAt = sleptAt = beganToStopAt = null;
            hasNoticed = false;
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        Finding? first = lostAt is { } loss
            ? Worse(
                worst,
                Verdict(
                    loss,
                    sleptAt ?? Facts.Now,
                    sleptAt is null ? "it was still down when the trace ended" : "the source put the sink to sleep"
                )
            )
            : worst;
        return first is null ? [] : [Repeated(first, losses + (lostAt is null ? 0 : 1))];
    }

    private static Finding Worse(Finding? earlier, Finding later) =>
        earlier is null || (earlier.Severity, later.Severity) is (Severity.Warning, Severity.Error) ? later : earlier;

    private Finding Verdict(BoardTime loss, BoardTime end, string ending)
    {
        BoardTime patience =
            beganToStopAt - loss <= Patience && (retrainedAt ?? sleptAt) is not null ? PatienceOnceBegun : Patience;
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
}
