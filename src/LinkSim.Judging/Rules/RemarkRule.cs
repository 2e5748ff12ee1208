using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;

namespace LinkSim.Judging.Rules;

/// <summary>
/// Passes on what the source or the host reported, the first time for each rule, and says if the run never ended.
/// </summary>
internal sealed class RemarkRule(RunFacts facts) : Rule(facts)
{
    public const string Cut = "trace.cut";

    private const string Empty = "run.empty";

    private static readonly string[] Unfinished =
    [
        Cut,
        Empty,
        "run.interrupted",
        UnreachedFaultRule.Name,
        KernelRule.Unmodelled,
    ];

    private static readonly string[] Others =
    [
        "link.training",
        "link.fallback",
        "link.fast-training",
        "link.unstable",
        "hpd.absent",
        "aux.failed",
        "panel.edid",
        "edid.read",
        "frame.test-crc",
        "recording.cut",
        "run.time-limit",
        "test.command",
        "source.call",
        "source.feature",
        "source.psr",
        "board.rate",
        "board.wiring",
        "board.lanes",
        "board.lost",
        "board.failed",
        KernelRule.Unused,
    ];

    private readonly OrderedDictionary<(string Rule, Severity Severity), Finding> findings = [];

    public override IEnumerable<Claim> Claims => Claim.Each([.. Unfinished, .. Others], Evidence.None, null);

    public static Finding NothingJudged(BoardTime time) =>
        Unmet(Empty, time, "Nothing happened that any rule could judge.");

    public override void Add(ITraceEvent e)
    {
        if (e is RemarkEvent remark)
        {
            var finding = new Finding(remark.Rule, remark.Severity, remark.Time.Microseconds, remark.Message)
            {
                LeavesIncomplete = Unfinished.Contains(remark.Rule),
            };
            findings.TryAdd((remark.Rule, remark.Severity), finding);
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        // A command that crashed or hung has a remark that says more.
        bool isExplained = findings.Keys.Any(each => each is (Cut, _) or ("test.command", Severity.Error));
        return Facts.HasEnded || isExplained || !Facts.Shows(Evidence.MainLink)
            ? findings.Values
            : [.. findings.Values, CutShort(Facts.Now)];
    }

    public static Finding CutShort(BoardTime time) =>
        Unmet(
            Cut,
            time,
            "The trace stops before the run's end, as that of a killed run does, so only its start has been judged."
        );
}
