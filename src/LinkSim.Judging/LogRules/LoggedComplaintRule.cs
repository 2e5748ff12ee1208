using LinkSim.Formats.Traces;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.LogRules;

/// <summary>Warns of what a driver complains of in a log, and goes on after.</summary>
internal sealed class LoggedComplaintRule(RunFacts facts, LogState log) : Rule(facts)
{
    private const int MostQuoted = 3;

    private readonly OrderedDictionary<string, Complaints> byRule = [];

    public override void Add(ITraceEvent e)
    {
        if (e is not ComplaintEvent complaint)
        {
            return;
        }

        if (!byRule.TryGetValue(complaint.Rule, out Complaints? known))
        {
            known = new Complaints(complaint.Time);
            byRule[complaint.Rule] = known;
        }

        if (++known.Count <= MostQuoted)
        {
            known.Quotes.Add($"\"{complaint.Message}\" on line {log.Line}");
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        foreach (var (rule, complaints) in byRule)
        {
            string quotes = Words.List(complaints.Quotes, "and");
            Finding finding = Warning(rule, complaints.Start, $"The driver reports {quotes}.");
            yield return complaints.Count > MostQuoted ? Repeated(finding, complaints.Count) : finding;
        }
    }

    private sealed class Complaints(BoardTime start)
    {
        public BoardTime Start => start;

        public List<string> Quotes { get; } = [];

        public long Count { get; set; }
    }
}
