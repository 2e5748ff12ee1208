using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging;

/// <summary>Says of each rule without a finding whether it held or was not judged. Nothing holds by default.</summary>
internal sealed class Ledger
{
    private readonly RunFacts facts;

    public Ledger(RunFacts facts, IReadOnlyList<Rule> rules, IReadOnlyList<Finding> findings)
    {
        this.facts = facts;
        HashSet<string> exercised = [.. rules.SelectMany(rule => rule.Exercised)];
        HashSet<string> found = [.. findings.Select(finding => finding.Rule)];
        List<NotJudged> open = [.. rules.SelectMany(rule => rule.NotJudged)];
        foreach (IGrouping<string, Claim> claims in rules.SelectMany(rule => rule.Claims).GroupBy(claim => claim.Rule))
        {
            string name = claims.Key;
            if (open.Any(each => each.Rule == name) || claims.All(claim => claim.Occasion is null))
            {
                continue;
            }

            Claim[] possible = [.. claims.Where(claim => claim.Occasion is not null && Lack(claim) is null)];
            if (possible.Length == 0)
            {
                open.Add(new NotJudged(name, claims.Select(Lack).OfType<string>().First()));
            }
            else if (!found.Contains(name) && exercised.Contains(name))
            {
                Held.Add(name);
            }
            else if (!found.Contains(name))
            {
                open.Add(new NotJudged(name, $"The run had no {possible[0].Occasion}.", HadNoOccasion: true));
            }
        }

        IEnumerable<string> failed = findings
            .Where(finding => finding.Severity == Severity.Error)
            .Select(finding => finding.Rule);
        NotJudged = [.. open.ExceptBy(failed, each => each.Rule)];
    }

    public List<string> Held { get; } = [];

    /// <summary>One entry to a rule, and none for a rule that has found an error all the same.</summary>
    public List<NotJudged> NotJudged { get; }

    private string? Lack(Claim claim)
    {
        Pins unwired = facts.Pins.Unwired & ~(Pins.BistEn | Pins.CabcEn);
        return facts.Scope.Lack(claim.Needs)
            ?? ((claim.Wires & unwired) == 0 ? null : $"Not wired: {Words.List(WiredPins.Names(unwired), "and")}.");
    }
}
