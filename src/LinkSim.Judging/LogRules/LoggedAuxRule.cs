using LinkSim.Formats.Traces;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;

namespace LinkSim.Judging.LogRules;

/// <summary>
/// <c>aux.failed</c> in a log. Drivers ask for registers that a sink may lack, and go on asking after an unplug, which
/// a log does not show. So it is an error only if the sink never answers, or falls silent when it is needed.
/// </summary>
internal sealed class LoggedAuxRule(RunFacts facts, LogState log) : Rule(facts)
{
    private const string Name = "aux.failed";
    private const int MostTold = 3,
        FailuresOfADeadPanel = 3;

    private readonly List<Failure> first = [],
        sinceAnswer = [];
    private bool hasTracedFailure,
        writeFailedSinceAnswer;

    // A panel cannot be unplugged, and its driver powers it before it writes.
    private bool PanelIsDead =>
        log.Sink.IsEmbedded
        && writeFailedSinceAnswer
        && sinceAnswer.Count(each => each.IsTraced) >= FailuresOfADeadPanel;

    private bool SilenceEndedTraining =>
        sinceAnswer.Count > 0
        && log.Trainings.Last is { Passed: false, WillRetry: false } last
        && (last.Line >= sinceAnswer[0].Line || last.AuxFailure is not null);

    public override IEnumerable<string> Exercised => log.HasAuxLines ? [Name] : [];

    public override void Add(ITraceEvent e)
    {
        if (e is AuxFailureEvent access)
        {
            var failure = new Failure(access, log.Line);
            Keep(first, failure);
            Keep(sinceAnswer, failure);
            hasTracedFailure |= failure.IsTraced;
            writeFailedSinceAnswer |= failure.IsTraced && access.IsWrite;
        }
        else if (LogState.IsAnswer(e))
        {
            sinceAnswer.Clear();
            writeFailedSinceAnswer = false;
        }
    }

    public override IEnumerable<Finding> Judge() => first.Count == 0 ? [] : [Repeated(Weigh(), log.FailedAccesses)];

    // An AUX line says more than the message that comes with it, so it takes that one's place.
    private static void Keep(List<Failure> kept, Failure failure)
    {
        if (failure is { IsTraced: true, Access.Address: not null })
        {
            kept.RemoveAll(each => !each.IsTraced || each.Access.Address is null);
        }

        bool addsNothing =
            kept.Exists(each => each.IsTraced && each.Access.Address is not null)
            && (!failure.IsTraced || failure.Access.Address is null);
        if (kept.Count < MostTold && !addsNothing)
        {
            kept.Add(failure);
        }
    }

    private static string Tell(List<Failure> failures) => string.Join("; ", failures);

    private Finding Weigh()
    {
        // Without AUX lines, a log does not show the accesses that succeed.
        if (!log.SinkAnswered && hasTracedFailure)
        {
            return Error(
                Name,
                first[0].Access.Time,
                $"There is no AUX reply from the sink in the whole log: {Tell(first)}."
            );
        }

        if (PanelIsDead || SilenceEndedTraining)
        {
            Failure start = sinceAnswer[0];
            return Error(
                Name,
                start.Access.Time,
                $"The log shows no AUX reply from line {start.Line} on: {Tell(sinceAnswer)}."
            );
        }

        return Warning(Name, first[0].Access.Time, $"AUX failed: {Tell(first)}.");
    }

    private sealed record Failure(AuxFailureEvent Access, long Line)
    {
        /// <summary>It comes from the kernel's trace of AUX, and not from a driver's error message.</summary>
        public bool IsTraced => Access.Message is null;

        public override string ToString() =>
            IsTraced
                ? $"on line {Line}, {Access}"
                : $"on line {Line}, {Access}, as the driver says: \"{Access.Message}\"";
    }
}
