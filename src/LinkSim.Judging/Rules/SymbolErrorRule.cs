using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.Rules;

/// <summary><c>link.symbols</c>: a locked lane must have no 8b/10b errors.</summary>
internal sealed class SymbolErrorRule(RunFacts facts) : Rule(facts)
{
    public override IEnumerable<Claim> Claims =>
        [new("link.symbols", Evidence.MainLink, "count of errors on a locked link")];

    public override IEnumerable<string> Exercised => Facts.Counters?.Counters.BlankingIds > 0 ? ["link.symbols"] : [];

    public override IEnumerable<Finding> Judge()
    {
        if (Facts.Counters is { Counters: { SymbolErrors: > 0 } counted } sample)
        {
            var lanes = Enumerable
                .Range(0, LinkConfiguration.MaxLanes)
                .Where(lane => counted.Errors(lane) > 0)
                .Select(lane => $"{Words.Count(counted.Errors(lane), "symbol error")} on lane {lane}");
            yield return Error(
                "link.symbols",
                sample.Time,
                $"The sink counted {Words.List(lanes, "and")}.",
                Words.Count(counted.SymbolErrors, "symbol error"),
                "0"
            );
        }
    }
}
