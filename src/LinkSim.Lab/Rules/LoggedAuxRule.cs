using LinkSim.Lab.Traces;

namespace LinkSim.Lab.Rules;

/// <summary>
/// <c>aux.failed</c> in a log. Drivers ask for registers that a sink may lack, and go on asking after an unplug, which a
/// log does not show. So it is an error only if the sink never answers.
/// </summary>
internal sealed class LoggedAuxRule(RunFacts facts, LogState log) : Rule(facts)
{
    private const string Name = "aux.failed";

    private (AuxFailureEvent Failure, long Line)? first;

    public override void Add<T>(in T e)
    {
        if (e is AuxFailureEvent failure && (first is null || (first?.Failure.Address is null && failure.Address is not null)))
        {
            first = (failure, log.Line);
        }
    }

    public override IEnumerable<Finding> Judge() => first is not var (failure, line) ? [] :
    [
        Repeated(
            log.SinkAnswered
                ? Warning(Name, failure.Time, $"On line {line}, {failure}.")
                : Error(Name, failure.Time, $"There is no AUX reply from the sink in the whole log: on line {line}, {failure}."),
            log.FailedAccesses),
    ];
}
