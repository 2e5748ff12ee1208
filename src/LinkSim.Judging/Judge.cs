using LinkSim.Formats.Traces;
using LinkSim.Judging.Conditions;
using LinkSim.Judging.Results;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;

namespace LinkSim.Judging;

/// <summary>Runs a trace through the rules that it can bear, and gives the result.</summary>
internal sealed class Judge : IJudge
{
    private readonly EventLender lender = new();
    private readonly Rule[] all,
        running;

    public Judge(TraceHeader header)
    {
        Facts = new RunFacts(header);
        all = RuleBook.For(Facts);
        running = [.. all.Where(rule => rule.Claims.Any(claim => Facts.Shows(claim.Needs)))];
    }

    public RunFacts Facts { get; }

    /// <summary>Errors first, and otherwise in the order of the rules.</summary>
    public static List<Finding> Findings(IEnumerable<Rule> rules, Func<Finding, Finding>? weigh = null) =>
        [
            .. rules
                .SelectMany(rule => rule.Judge())
                .Select(finding => weigh?.Invoke(finding) ?? finding)
                .OrderBy(finding => finding.Severity != Severity.Error),
        ];

    /// <summary>One entry to a rule, and none for a rule that has found an error all the same.</summary>
    public static List<NotJudged> NotJudged(IReadOnlyList<Rule> rules) =>
        [
            .. rules
                .SelectMany(rule => rule.NotJudged)
                .ExceptBy(
                    Findings(rules)
                        .Where(finding => finding.Severity == Severity.Error)
                        .Select(finding => finding.Rule),
                    each => each.Rule
                ),
        ];

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        ITraceEvent lent = lender.Lend(e);
        Facts.Add(lent);
        foreach (Rule rule in running)
        {
            rule.Add(lent);
        }
    }

    public RunResult Result(string board)
    {
        List<Finding> findings = Findings(running, Only<TestRule>().Weigh);
        if (Verdicts.Of(findings) == Verdict.Pass)
        {
            findings.InsertRange(0, running.SelectMany(rule => rule.Shortfalls()));
        }

        var ledger = new Ledger(Facts, all, findings);
        if (Verdicts.Of(findings) == Verdict.Pass && ledger.Held.Count == 0)
        {
            findings.Insert(0, RemarkRule.NothingJudged(Facts.Now));
        }

        FrameRule? sent = Facts.Shows(Evidence.Transmitter) ? Only<FrameRule>() : null;
        ExpectedPictureRule picture = Only<ExpectedPictureRule>();
        return new RunResult(findings)
        {
            Held = ledger.Held,
            NotJudged = ledger.NotJudged,
            Measurements =
            [
                .. running.SelectMany(rule => rule.Measurements).OrderBy(measurement => measurement.From.Nanoseconds),
            ],
            PanelName = Facts.Panel?.Name,
            Board = board,
            Mode = Facts.Mode,
            Trained = Facts.Trained,
            Lanes = Facts.Lanes,
            Rate = Facts.Rate,
            SymbolErrors = Facts.Counters?.Counters.SymbolErrors,
            FramesReceived = Facts.FramesReceived,
            FramesFresh = sent?.Fresh,
            FramesMatched = Facts.Stream.IsAllCompressed ? null : picture.Matched,
            FramesMismatched = Facts.Stream.IsAllCompressed ? null : sent?.Mismatched ?? picture.Mismatched,
            Late = sent?.Late,
            LastCrc = Facts.LastCrc,
            SelfRefresh = Facts.SelfRefresh.Summary,
            Packets = Facts.Packets.Summary,
            Brightness = Facts.Brightness.Summary,
            FrameRates = Facts.Stream.FrameRates,
            Compression = Facts.Stream.Compression,
            Segments = Facts.Offers.Segments,
        };
    }

    private T Only<T>() => all.OfType<T>().Single();
}
