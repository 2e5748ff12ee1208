using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.Rules;

/// <summary>
/// What a source says of itself must be so. <c>source.result</c>: the link is up if, and only if, it believes that.
/// <c>source.limits</c>: it keeps within the limits that it declares, since scenarios are skipped on their account.
/// </summary>
internal sealed class SourceWordRule(RunFacts facts) : Rule(facts)
{
    private const string Result = "source.result",
        Limits = "source.limits";

    private BeliefEvent? gaveUp;

    public override IEnumerable<Claim> Claims => Claim.Each([Result, Limits], Evidence.Aux, null);

    public override void Add(ITraceEvent e)
    {
        if (e is BeliefEvent belief)
        {
            Compare(belief);
        }

        if (Facts.Limits != SourceLimits.None && Facts.Dpcd is { IsTraining: true, StatusWasRead: true } dpcd)
        {
            string? excess = Facts.Limits.Excess(dpcd.Lanes ?? 1, dpcd.Rate.Mbps ?? 0, dpcd.Drive, dpcd.Pattern);
            if (excess is not null && IsFirstBreach(Limits))
            {
                Report(
                    Error(
                        Limits,
                        e.Time,
                        $"The source used {excess}, which is beyond the limits that it declared ({Facts.Limits}); "
                            + "correct them."
                    )
                );
            }
        }
    }

    // A training that failed has a finding of its own. Without one, only its word shows that the source meant to train.
    public override IEnumerable<Finding> Judge() =>
        gaveUp is { } word && !Facts.Link.HasTrained && Facts.Scenario.Test is null
            ?
            [
                .. base.Judge(),
                Error("link.training", word.Time, $"The source gave up before it had begun a training{Aside(word)}."),
            ]
            : base.Judge();

    private static string Aside(BeliefEvent belief) =>
        belief.Message is { Length: > 0 } text ? $" ({Words.Quote(text)})" : "";

    private void Compare(BeliefEvent belief)
    {
        gaveUp = belief.LinkIsUp ? null : belief;

        // The source may give its word after it has powered down, so what counts is how its last training ended.
        bool isUp = Facts.Trained && !Facts.Link.IsLost;
        if (belief.LinkIsUp != isUp && IsFirstBreach(Result))
        {
            Report(
                Error(
                    Result,
                    belief.Time,
                    isUp
                        ? $"The source reported failure{Aside(belief)}, but the link was up; "
                            + "check how it reads 202h to 204h."
                        : $"The source reported success{Aside(belief)}, but the link was not up; "
                            + "check every lane in 202h to 204h."
                )
            );
        }
    }
}
