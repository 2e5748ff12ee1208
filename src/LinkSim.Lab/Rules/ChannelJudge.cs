using LinkSim.Lab.Results;
using LinkSim.Lab.Traces;

namespace LinkSim.Lab.Rules;

/// <summary>Runs one AUX channel of a kernel log through the rules that a log can bear.</summary>
internal sealed class ChannelJudge : ITraceSink
{
    private readonly LogState log = new();
    private readonly RunFacts facts;
    private readonly LoggedTrainingRule outcome;
    private readonly Rule[] handshake, others;
    private bool hadOtherCoding;

    public ChannelJudge()
    {
        facts = new RunFacts(null, log);
        outcome = new LoggedTrainingRule(facts, log.Trainings);
        handshake = [new TrainingCapabilitiesRule(facts), new TrainingOrderRule(facts), new TrainingWaitRule(facts), new TrainingRequestsRule(facts), new TrainingGiveUpRule(facts)];
        others = [new LoggedAuxRule(facts, log), outcome, new RemarkRule(facts), new LogLimitsRule(facts, log)];
    }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        facts.Add(e);
        hadOtherCoding |= facts.Dpcd.HasOtherCoding;
        foreach (Rule rule in facts.Dpcd.HasOtherCoding ? [] : handshake)
        {
            rule.Add(e);
        }

        foreach (Rule rule in others)
        {
            rule.Add(e);
        }
    }

    public ChannelResult Result()
    {
        Rule[] rules = [.. handshake, .. others];
        NotJudged[] coding = hadOtherCoding ? [new("training.*", "The rules are those of 8b/10b links, and the log has a 128b/132b one.")] : [];
        IEnumerable<Finding> findings = Judge.Findings(rules).Select(finding => log.HasTimes
            ? finding
            : new Finding(finding.Rule, finding.Severity, null, finding.Message) { Measured = finding.Measured, Limit = finding.Limit });
        return new ChannelResult(log, outcome.Trained, [.. findings], [.. coding, .. Judge.NotJudged(rules)]);
    }
}
