using LinkSim.Formats.Trainings;
using LinkSim.Judging.Results;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;

namespace LinkSim.Judging.LogRules;

/// <summary>
/// <c>link.training</c> and <c>link.fallback</c> in a log: the last training must pass, and earlier ones should.
/// </summary>
internal sealed class LoggedTrainingRule(RunFacts facts, TrainingLog trainings) : Rule(facts)
{
    private const string Name = "link.training";

    /// <summary>A repeater's success says nothing of the link behind it, and a good retry may leave no line.</summary>
    public bool? Trained =>
        trainings.Last is { Repeater: > 0, Passed: true } or { WillRetry: true } ? null : trainings.Last?.Passed;

    public override IEnumerable<NotJudged> NotJudged =>
        Trained is not null
            ? []
            :
            [
                new(
                    Name,
                    trainings.Last switch
                    {
                        null => "The log shows no training.",
                        { WillRetry: true } => "The driver tried again, and the log does not show how that ended.",
                        { Passed: true } => "The log ends after a repeater's training, and before the sink's.",
                        _ => "The log does not show how the last training ended.",
                    }
                ),
            ];

    public override IEnumerable<string> Exercised => Trained is null ? [] : [Name];

    public override IEnumerable<Finding> Judge()
    {
        if (trainings is not { LastFailure: { } failure, Last: { } last })
        {
            yield break;
        }

        string story = $"{failure.Target()} on {failure.Link()}, from line {failure.Line}, {failure.Outcome()}";
        string count = trainings.Failures > 1 ? $" Of {trainings.Count} trainings, {trainings.Failures} failed." : "";
        bool fellBack = Trained == true && last.Lanes * last.RateMbps < failure.Lanes * failure.RateMbps;
        yield return failure == last && !last.WillRetry ? Error(Name, failure.Start, $"The training of {story}.{count}")
        : fellBack
            ? Warning(
                "link.fallback",
                failure.Start,
                $"The link fell back to {last.Link()}, after the training of {story}.{count}"
            )
        : Warning(Name, failure.Start, $"An earlier training of {story}.{count}");
    }
}
