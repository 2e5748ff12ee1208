using LinkSim.Formats.Traces;
using LinkSim.Judging.LogRules;
using LinkSim.Judging.Results;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;

namespace LinkSim.Judging;

/// <summary>Runs one AUX channel of a kernel log through the rules that a log can bear.</summary>
internal sealed class ChannelJudge : ITraceSink
{
    public const string Incomplete = "log.incomplete";

    private readonly EventLender lender = new();
    private readonly LogState log = new();
    private readonly RunFacts facts;
    private readonly LoggedTrainingRule outcome;
    private readonly Rule[] handshake,
        others;
    private bool hadOtherCoding;

    public ChannelJudge()
    {
        facts = new RunFacts(null, log);
        outcome = new LoggedTrainingRule(facts, log.Trainings);
        handshake =
        [
            new TrainingCapabilitiesRule(facts),
            new TrainingOrderRule(facts),
            new TrainingWaitRule(facts),
            new TrainingRequestsRule(facts),
            new TrainingGiveUpRule(facts),
        ];
        var features = new LoggedFeatureRule(facts, log);
        others =
        [
            new LoggedAuxRule(facts, log),
            outcome,
            features,
            new LoggedLinkRule(facts, log, features),
            new RemarkRule(facts),
            new LoggedComplaintRule(facts, log),
            new LogLimitsRule(facts, log),
        ];
    }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        ITraceEvent lent = lender.Lend(e);
        facts.Add(lent);
        hadOtherCoding |= facts.Dpcd.HasOtherCoding;
        foreach (Rule rule in facts.Dpcd.HasOtherCoding ? [] : handshake)
        {
            rule.Add(lent);
        }

        foreach (Rule rule in others)
        {
            rule.Add(lent);
        }
    }

    public ChannelResult Result()
    {
        Rule[] rules = [.. handshake, .. others];
        List<NotJudged> notJudged = Judge.NotJudged(rules);
        if (hadOtherCoding)
        {
            notJudged.Insert(
                0,
                new("training.*", "The rules are those of 8b/10b links, and the log has a 128b/132b one.")
            );
        }

        List<Finding> findings =
        [
            .. Judge.Findings(rules).Select(finding => log.HasTimes ? finding : WithoutTime(finding)),
        ];
        if (outcome.Trained is null && Verdicts.Of(findings) == Verdict.Pass)
        {
            const string Message = "The log does not show whether the link trained, so there is nothing to pass.";
            findings.Add(new Finding(Incomplete, Severity.Warning, null, Message) { LeavesIncomplete = true });
        }

        IEnumerable<string> held = (hadOtherCoding ? others : rules)
            .SelectMany(rule => rule.Exercised)
            .Except(findings.Select(finding => finding.Rule))
            .Except(notJudged.Select(each => each.Rule));
        return new ChannelResult(log, outcome.Trained, findings, notJudged) { Held = [.. held] };
    }

    private static Finding WithoutTime(Finding finding) =>
        new(finding.Rule, finding.Severity, null, finding.Message)
        {
            Measured = finding.Measured,
            Limit = finding.Limit,
            LeavesIncomplete = finding.LeavesIncomplete,
        };
}
