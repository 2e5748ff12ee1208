using System.Globalization;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;

namespace LinkSim.Judging.Rules;

/// <summary>
/// A pure function of a trace and a panel, written as a fold so that the trace need not be kept. Each rule sees an
/// event after <see cref="RunFacts"/> has.
/// </summary>
internal abstract class Rule(RunFacts facts)
{
    private readonly OrderedDictionary<string, Tally> tallies = [];
    private readonly OrderedDictionary<string, string> withheld = [];
    private readonly HashSet<string> held = [];

    /// <summary>What an interval may be off by, since the gateware's time stamps jitter.</summary>
    public static BoardTime Slack => TraceScope.Jitter;

    /// <summary>The rules that it judges. It is run only on a trace that has what one of them needs.</summary>
    public virtual IEnumerable<Claim> Claims => [];

    /// <summary>The rules that the trace so far has put to the test. Those without a finding have held.</summary>
    public virtual IEnumerable<string> Exercised => held.Concat(tallies.Keys);

    /// <summary>The first value of each rule and, if it is another, the worst.</summary>
    public IEnumerable<Measurement> Measurements =>
        tallies.SelectMany(each =>
            new[] { each.Value.First, each.Value.Worst }
                .OfType<Sample>()
                .Distinct()
                .Select(sample => new Measurement(
                    each.Key,
                    sample.From,
                    sample.To,
                    sample.Value,
                    sample.Unit,
                    sample.Limit,
                    sample.Breach
                ))
        );

    /// <summary>What the trace so far has not let it judge.</summary>
    public virtual IEnumerable<NotJudged> NotJudged => withheld.Select(each => new NotJudged(each.Key, each.Value));

    protected RunFacts Facts => facts;

    /// <summary>Takes the next event, which is only lent: see <see cref="EventLender"/>.</summary>
    public virtual void Add(ITraceEvent e)
    {
        // A rule that judges only the facts needs no events.
    }

    /// <summary>What it makes of the trace so far.</summary>
    public virtual IEnumerable<Finding> Judge() =>
        tallies
            .Values.Where(tally => tally.Finding is not null)
            .Select(tally => Repeated(tally.Finding!, tally.Breaches));

    /// <summary>
    /// What was meant to happen and has not. It is asked only if nothing has failed, which would be the cause.
    /// </summary>
    public virtual IEnumerable<Finding> Shortfalls() => [];

    protected static Finding Error(
        string rule,
        BoardTime time,
        string message,
        string? measured = null,
        string? limit = null
    ) => new(rule, Severity.Error, time.Microseconds, message) { Measured = measured, Limit = limit };

    protected static Finding Warning(
        string rule,
        BoardTime time,
        string message,
        string? measured = null,
        string? limit = null
    ) => new(rule, Severity.Warning, time.Microseconds, message) { Measured = measured, Limit = limit };

    /// <summary>Something was meant to happen and did not, which makes the verdict incomplete.</summary>
    protected static Finding Unmet(string rule, BoardTime time, string message) =>
        new(rule, Severity.Warning, time.Microseconds, message) { LeavesIncomplete = true };

    protected static Finding Repeated(Finding first, long times) =>
        times < 2 ? first : first.With(message: $"{first.Message} It happened {times} times.");

    protected static string Amount(double value, string unit) =>
        string.Create(CultureInfo.InvariantCulture, $"{value:0.###} {unit}");

    /// <summary>
    /// Counts a breach. Only the first is put into words, so that one on every frame allocates nothing.
    /// </summary>
    protected bool IsFirstBreach(string rule) => ++TallyOf(rule).Breaches == 1;

    protected void Report(Finding finding) => TallyOf(finding.Rule).Finding ??= finding;

    /// <summary>Counts a breach. The first is reported, but an error takes the place of any warnings.</summary>
    protected void Count(Finding breach)
    {
        Tally tally = TallyOf(breach.Rule);
        if (tally.Finding?.Severity == breach.Severity)
        {
            tally.Breaches++;
        }
        else if (tally.Finding?.Severity != Severity.Error)
        {
            tally.Finding = breach;
            tally.Breaches = 1;
        }
    }

    /// <summary>Puts a rule to the test. A fault is what is wrong as a sentence, or null if nothing is.</summary>
    protected void Check(string rule, Severity severity, string? fault)
    {
        Exercise(rule);
        if (fault is not null)
        {
            Count(new Finding(rule, severity, facts.Now.Microseconds, fault));
        }
    }

    /// <summary>Notes that a rule has been put to the test. Measuring a value for it does so too.</summary>
    protected void Exercise(string rule) => held.Add(rule);

    /// <summary>Notes that the trace lacks what a rule needs. The first reason is kept.</summary>
    protected void Withhold(string rule, string reason) => withheld.TryAdd(rule, reason);

    /// <summary>Keeps a value that has been measured, and returns whether it is the rule's first breach.</summary>
    protected bool FirstBreaks(
        string rule,
        BoardTime from,
        BoardTime to,
        double value,
        string unit,
        Bounds limit,
        double slack,
        Severity severity = Severity.Error
    )
    {
        const double Rounding = 1e-9;
        double margin =
            Math.Min(value - limit.Min ?? double.MaxValue, limit.Max - value ?? double.MaxValue) + slack + Rounding;
        var sample = new Sample(from, to, value, unit, limit, margin < 0 ? severity : null, margin);
        Tally tally = TallyOf(rule);
        tally.First ??= sample;
        tally.Worst = tally.Worst?.Margin <= margin ? tally.Worst : sample;
        tally.Latest = sample;
        return margin < 0 && IsFirstBreach(rule);
    }

    /// <summary>Reports the value for which <see cref="FirstBreaks"/> has just returned true.</summary>
    protected void Report(string rule, string subject, string advice)
    {
        Sample sample = TallyOf(rule).Latest;
        string measured = Amount(sample.Value, sample.Unit),
            limit = sample.Limit.Describe(sample.Unit),
            verb = sample.Breach == Severity.Error ? "must" : "should";
        Report(
            new Finding(
                rule,
                sample.Breach ?? Severity.Error,
                sample.To.Microseconds,
                $"{subject} was {measured}, but {verb} be {limit}; {advice}."
            )
            {
                Measured = measured,
                Limit = limit,
            }
        );
    }

    private Tally TallyOf(string rule) =>
        tallies.TryGetValue(rule, out Tally? known) ? known : tallies[rule] = new Tally();

    private readonly record struct Sample(
        BoardTime From,
        BoardTime To,
        double Value,
        string Unit,
        Bounds Limit,
        Severity? Breach,
        double Margin
    );

    private sealed class Tally
    {
        public Finding? Finding { get; set; }

        public long Breaches { get; set; }

        public Sample? First { get; set; }

        public Sample? Worst { get; set; }

        public Sample Latest { get; set; }
    }
}
