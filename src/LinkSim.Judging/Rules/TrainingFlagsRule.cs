using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Link;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>training.flags</c>: the bits beside a pattern or a level should tell the truth. Many sinks do without them, so
/// a wrong one is a warning.
/// </summary>
internal sealed class TrainingFlagsRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "training.flags";
    private const int ScramblingOff = 0x20;

    private readonly OrderedDictionary<string, Finding> found = [];

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Aux, "training")];

    public override void Add(ITraceEvent e)
    {
        if (!Facts.Dpcd.IsTraining || Facts.Exchange is not { Request.IsWrite: true } exchange)
        {
            return;
        }

        if (exchange.Wrote(DpcdAddress.TrainingPattern) is { } pattern)
        {
            Exercise(Name);
            bool isScrambled = Facts.Dpcd.Pattern == LinkPattern.Tps4;
            if (((pattern & ScramblingOff) == 0) != isScrambled)
            {
                Note(
                    "pattern",
                    isScrambled
                        ? "TPS4 was announced with scrambling off; clear bit 5 of 102h for it."
                        : "A training pattern was announced with scrambling on; set bit 5 of 102h for TPS1 to TPS3."
                );
            }
        }

        for (int lane = 0; lane < Facts.Dpcd.Lanes; lane++)
        {
            int address = DpcdAddress.TrainingLane0Set + lane;
            if (
                exchange.Wrote(address) is { } set
                && DriveLevel.FromLaneSet(set).Swing == DriveLevel.Max
                && (set & DriveLevel.TopSwingFlag) == 0
            )
            {
                Note(
                    "swing",
                    $"Swing 3 was written to {address:X3}h without MAX_SWING_REACHED; set bit 2 with the top swing."
                );
            }
        }
    }

    public override IEnumerable<Finding> Judge() =>
        found
            .Values.Take(1)
            .Select(first => first.With(message: string.Join(' ', found.Values.Select(each => each.Message))));

    private void Note(string kind, string message) => found.TryAdd(kind, Warning(Name, Facts.Now, message));
}
