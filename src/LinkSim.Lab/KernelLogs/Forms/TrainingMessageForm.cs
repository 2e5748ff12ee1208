using System.Buffers;
using System.Text.RegularExpressions;
using LinkSim.Lab.Traces;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.KernelLogs.Forms;

/// <summary>The drivers' own messages about training, which are all that most bug reports have.</summary>
internal sealed partial class TrainingMessageForm : ILogForm
{
    private static readonly SearchValues<string> Topics = SearchValues.Create(["using", "train", "recovery", "channeleq", "voltage", "ln0_1", "levels:"], StringComparison.Ordinal);

    // Squeezed, like the text that they are looked for in. The first that fits counts.
    private static readonly (string Phrase, DriverStep Step)[] Phrases =
    [
        ("clockrecoveryok", DriverStep.Recovered), ("clockrecoverycheckfailed", DriverStep.RecoveryLost),
        ("samevoltagetried", DriverStep.RecoveryFailed), ("maxvoltageswingreached", DriverStep.RecoveryFailed), ("failedclockrecovery", DriverStep.RecoveryFailed),
        ("clockrecoveryfailed", DriverStep.RecoveryFailed), ("channeleqdone", DriverStep.Equalised),
        ("channelequalizationfailed", DriverStep.EqualisationFailed), ("channeleqfailed", DriverStep.EqualisationFailed),
        ("failedlinktraining", DriverStep.Failed),
    ];

    public bool TryRead(LogMessage message, LogChannels log)
    {
        string text = message.Squeezed;
        if (!text.AsSpan().ContainsAny(Topics) || Steps(text).ToList() is not [_, ..] steps)
        {
            return false;
        }

        int? repeater = Phy().Match(text) is { Success: true } phy ? (phy.Groups[1].Success ? Math.Min(phy.Groups[1].Number(), Repeaters.Max) : 0) : null;
        ITraceSink sink = log.Begin(message);
        steps.ForEach(each => sink.Add(new DriverEvent(message.Time, each.Step, repeater, each.Values)));
        return true;
    }

    private static IEnumerable<(DriverStep Step, int[] Values)> Steps(string text)
    {
        if (Verdict().Match(text) is { Success: true } verdict)
        {
            yield return (verdict.Groups["passed"].Success ? DriverStep.Passed : DriverStep.Failed, [verdict.Groups["khz"].Number() / 100, verdict.Groups["lanes"].Number()]);
        }
        else if (Setting().Match(text) is { Success: true } setting)
        {
            yield return (setting.Groups["index"].Success ? DriverStep.RateIndex : DriverStep.RateCode, [setting.Groups["value"].Hex()]);
        }
        else if (Pattern().Match(text) is { Success: true } pattern)
        {
            yield return (DriverStep.Pattern, [pattern.Groups[1].Number()]);
        }
        else if (Status().Match(text) is { Success: true } status)
        {
            yield return (DriverStep.Status, [.. status.Groups["byte"].Captures.Select(LogFields.Hex)]);
        }
        else if (MsmPhase().Match(text) is { Success: true } phase)
        {
            bool recovers = phase.Groups["first"].Success;
            yield return (phase.Groups["passed"].Success ? (recovers ? DriverStep.Recovered : DriverStep.Equalised) : recovers ? DriverStep.RecoveryFailed : DriverStep.EqualisationFailed, []);
        }
        else if (Array.Find(Phrases, each => text.Contains(each.Phrase, StringComparison.Ordinal)) is { Phrase: not null, Step: var step })
        {
            yield return (step, []);
        }
        else
        {
            foreach (Match levels in Levels().Matches(text))
            {
                yield return (levels.Groups["swing"].Success ? DriverStep.Swing : DriverStep.PreEmphasis, [.. levels.Groups["level"].Captures.Select(LogFields.Number)]);
            }
        }
    }

    [GeneratedRegex(@"(?:\[|at)dprx|(?:\[lttpr|atlttpr|onphy)([0-9])")]
    private static partial Regex Phy();

    [GeneratedRegex("linktraining(?:(?<passed>passed)|failed)atlinkrate=?(?<khz>[0-9]{6,7}),lanecount=?(?<lanes>[124])")]
    private static partial Regex Verdict();

    [GeneratedRegex("usinglink_(?:bw|(?<index>rate))_setvalue(?<value>[0-9a-f]{2})")]
    private static partial Regex Setting();

    [GeneratedRegex("usingdptrainingpatterntps([1-4])")]
    private static partial Regex Pattern();

    [GeneratedRegex("ln0_1:0x(?<byte>[0-9a-f]{1,2})(?:(?:ln2_3|align|sink|adj_req0_1|adj_req2_3):0x(?<byte>[0-9a-f]{1,2})){5}")]
    private static partial Regex Status();

    [GeneratedRegex("linktraining#(?:(?<first>1)|2)(?:onphy[0-9])?(?:(?<passed>successful)|failed)")]
    private static partial Regex MsmPhase();

    // One level for all lanes, or one for each.
    [GeneratedRegex(@"(?:(?<swing>vswing)|pre-emphasis)levels?:?(?:(?<level>[0-3])(?:\(max\))?/?){1,4}")]
    private static partial Regex Levels();
}
