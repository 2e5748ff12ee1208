using LinkSim.Formats.Traces;
using LinkSim.Judging.State;

namespace LinkSim.Judging.Rules;

/// <summary>
/// Rules about something that a panel may lack. Where it is neither offered nor used, a result omits them.
/// </summary>
internal abstract class FeatureRule(RunFacts facts) : Rule(facts)
{
    /// <summary>Whether the sink offers the feature, or the trace so far shows it in use.</summary>
    protected abstract bool Applies { get; }

    protected Claim Claim(string rule, Evidence needs, string occasion) => new(rule, needs, Applies ? occasion : null);
}

/// <summary>Rules about self refresh.</summary>
internal abstract class PsrRule(RunFacts facts) : FeatureRule(facts)
{
    /// <summary>Self refresh is asked for on the main link, and switched on over AUX.</summary>
    protected const Evidence BothLinks = Evidence.Aux | Evidence.MainLink;

    protected override bool Applies => Facts.Offers.SelfRefresh is not null || Psr.WasUsed;

    protected SelfRefreshState Psr => Facts.SelfRefresh;
}
