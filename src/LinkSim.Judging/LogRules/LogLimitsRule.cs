using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;

namespace LinkSim.Judging.LogRules;

/// <summary>Names the rules that a kernel log cannot bear.</summary>
internal sealed class LogLimitsRule(RunFacts facts, LogState log) : Rule(facts)
{
    private static readonly (string Reason, string[] Rules)[] Always =
    [
        ("A log hides DEFERs and retries.", ["aux.retries", "aux.gap"]),
        ("A log hides EDID reads.", ["edid.read"]),
        (
            "A log does not show the main link.",
            ["link.rate", "link.lanes", "link.scrambler", "link.lane-order", "link.symbols", "frame.*", "video.*"]
        ),
        ("A log does not show the pins.", ["hpd.*", "power.*", "backlight.*"]),
    ];

    private static readonly string[] Handshake =
    [
        "training.order",
        "training.wait",
        "training.requests",
        "training.capabilities",
        "training.give-up",
    ];

    private bool missedPart;

    public override IEnumerable<NotJudged> NotJudged
    {
        get
        {
            IEnumerable<(string Reason, string[] Rules)> limits = Always;
            if (log.Trainings.HasRepeaters)
            {
                limits = limits.Prepend(
                    ("The training of repeaters is told, but not held to the rules.", ["training.repeaters"])
                );
            }

            if (!log.Trainings.SinkWasOnAux || missedPart)
            {
                limits = limits.Prepend(
                    (
                        missedPart
                            ? "The log starts within a training, or has a gap in one."
                            : "The log has no AUX lines of a training of the sink.",
                        Handshake
                    )
                );
            }

            if (!log.HasAuxLines)
            {
                limits = limits.Prepend(("The log has no AUX lines for this channel.", ["aux.failed"]));
            }

            return limits.SelectMany(limit => limit.Rules.Select(rule => new NotJudged(rule, limit.Reason)));
        }
    }

    public override void Add(ITraceEvent e) =>
        missedPart |= Facts.Dpcd is { StatusWasRead: true, IsTraining: false } && log.Trainings.IsTrainingSink;
}
