using LinkSim.Lab.Results;
using LinkSim.Lab.Suite;
using LinkSim.Lab.Traces;

namespace LinkSim.Lab.Rules;

/// <summary>Runs a trace through all the rules, and gives the result.</summary>
internal sealed class Judge : IJudge
{
    private readonly RunFacts facts;
    private readonly FrameRule frames;
    private readonly ExpectedPictureRule picture;
    private readonly Rule[] rules;
    private readonly TestCondition? condition;

    /// <param name="panel">Null for a recording.</param>
    /// <param name="scenario">One whose pass condition is to be applied.</param>
    public Judge(Panel? panel, Scenario? scenario = null)
    {
        condition = scenario?.Test;
        facts = new RunFacts(panel);
        frames = new FrameRule(facts);
        picture = new ExpectedPictureRule(facts);

        // Causes come before their symptoms.
        rules =
        [
            new LinkSettingRule(facts), new ScramblerRule(facts), new LaneOrderRule(facts), new AuxRetryRule(facts),
            new TrainingCapabilitiesRule(facts), new TrainingOrderRule(facts), new TrainingWaitRule(facts), new TrainingRequestsRule(facts),
            new TrainingGiveUpRule(facts), new RemarkRule(facts), new OutsideSourceRule(facts), new HpdRule(facts), new LinkLossRule(facts), new SymbolErrorRule(facts),
            new NoSourceRule(facts, condition is not null), new ConnectorLimitsRule(facts), picture,
            frames, new StreamRule(facts), new ModeRule(facts), new PowerOrderRule(facts), new PowerTimingRule(facts), new BacklightRule(facts),
            .. scenario is { Test: { } test } ? [new TestRule(facts, scenario, test)] : Array.Empty<Rule>(),
        ];
    }

    /// <summary>Errors first, and otherwise in the order of the rules.</summary>
    public static List<Finding> Findings(IEnumerable<Rule> rules, TestCondition? condition = null) =>
        [.. rules.SelectMany(rule => rule.Judge()).Select(finding => condition?.Weigh(finding) ?? finding).OrderBy(finding => finding.Severity != Severity.Error)];

    /// <summary>One entry to a rule, and none for a rule that has found an error all the same.</summary>
    public static List<NotJudged> NotJudged(IReadOnlyList<Rule> rules) => [.. rules.SelectMany(rule => rule.NotJudged)
        .ExceptBy(Findings(rules).Where(finding => finding.Severity == Severity.Error).Select(finding => finding.Rule), each => each.Rule)];

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        facts.Add(e);
        foreach (Rule rule in rules)
        {
            rule.Add(e);
        }
    }

    public RunResult Result(string board) => new(Findings(rules, condition))
    {
        NotJudged = NotJudged(rules),
        Measurements = [.. rules.SelectMany(rule => rule.Measurements).OrderBy(measurement => measurement.From.Nanoseconds)],
        PanelName = facts.Panel?.Name,
        Board = board,
        Mode = facts.Mode,
        Trained = facts.Trained,
        Lanes = facts.Lanes,
        Rate = facts.Rate,
        SymbolErrors = facts.Counters?.Counters.SymbolErrors,
        FramesReceived = facts.FramesReceived,
        FramesFresh = facts.IsRecording || facts.OnConnector ? null : frames.Fresh,
        FramesMatched = picture.Matched,
        FramesMismatched = facts.IsRecording ? null : facts.OnConnector ? picture.Mismatched : frames.Mismatched,
        Late = facts.IsRecording || facts.OnConnector ? null : frames.Late,
        LastCrc = facts.LastCrc,
    };
}
