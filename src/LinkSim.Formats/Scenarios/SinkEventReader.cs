using LinkSim.Formats.Files;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>A <c>[[sink.event]]</c>, as far as the rules need it.</summary>
/// <param name="At">From power-on, or from the end of training.</param>
/// <param name="Action">As in the file.</param>
/// <param name="Pattern">The pattern that it asks for, if any.</param>
internal sealed record SinkEvent(BoardTime At, string Action, string? Pattern);

/// <summary>Turns each <c>[[sink.event]]</c> into steps of the board's script.</summary>
internal static class SinkEventReader
{
    private static readonly string[] Actions =
    [
        "irq",
        "glitch",
        "unplug",
        "spike",
        "lose-lock",
        "test-training",
        "test-pattern",
        "test-edid",
    ];

    private static readonly string[] Patterns = ["ramp", "lines", "squares"];

    /// <summary>Earliest first.</summary>
    public static SinkEvent[] Events(Setting? events) =>
        [
            .. (events?.Items ?? [])
                .Select(table => new SinkEvent(
                    table.Require("at").Duration(),
                    Actions[table.Require("action").Choice(Actions)],
                    table["pattern"] is { } pattern ? Patterns[pattern.Choice(Patterns)] : null
                ))
                .OrderBy(each => each.At.Nanoseconds),
        ];

    public static ScriptStep[] Script(Setting? events, bool withoutHpd, bool fromTraining)
    {
        var steps = (events?.Items ?? [])
            .SelectMany(Read)
            .Where(step => !withoutHpd || step.Step.Action > ScriptAction.HpdHigh)
            .OrderBy(step => step.At.Nanoseconds)
            .ToList();
        if (fromTraining)
        {
            steps.Insert(0, (BoardTime.Zero, new ScriptStep(0, ScriptAction.AwaitLink)));
        }

        if (withoutHpd)
        {
            steps.Insert(0, (BoardTime.Zero, new ScriptStep(0, ScriptAction.HpdLow)));
        }

        return events is not null && steps.Count > ScriptStep.MaxEntries
            ? throw events.Error($"takes {steps.Count} steps, over the board's limit of {ScriptStep.MaxEntries}")
            :
            [
                .. steps.Select(
                    (step, i) =>
                        step.Step with
                        {
                            DelayMicroseconds = (uint)(
                                step.At.Microseconds - (i == 0 ? 0 : steps[i - 1].At.Microseconds)
                            ),
                        }
                ),
            ];
    }

    private static IEnumerable<(BoardTime At, ScriptStep Step)> Read(Setting table)
    {
        string action = Actions[table.Require("action").Choice(Actions)];
        string[] own = action switch
        {
            "lose-lock" => [],
            "test-training" => ["length", "rate", "lanes"],
            "test-pattern" => ["length", "pattern"],
            _ => ["length"],
        };
        table.Only(["action", "at", .. own]);
        BoardTime at = table.Require("at").Duration();
        (BoardTime, ScriptStep) Set(int address, int value) =>
            (at, new ScriptStep(0, ScriptAction.SetDpcd, WireFormat.DpcdIndex(address), (byte)value));
        (BoardTime, ScriptStep)[] Pulse(ScriptAction level, double milliseconds) =>
            [
                (at, new ScriptStep(0, level)),
                (
                    at + (table["length"]?.Duration() ?? BoardTime.FromMilliseconds(milliseconds)),
                    new ScriptStep(0, ScriptAction.ReleaseHpd)
                ),
            ];
        (BoardTime, ScriptStep)[] Request(int bit) =>
            [Set(DpcdAddress.TestRequest, bit), Set(DpcdAddress.IrqVector, 0x02), .. Pulse(ScriptAction.HpdLow, 0.75)];
        return action switch
        {
            "irq" => Pulse(ScriptAction.HpdLow, 0.75),
            "glitch" => Pulse(ScriptAction.HpdLow, 0.1),
            "unplug" => [.. Pulse(ScriptAction.HpdLow, 10), (at, new ScriptStep(0, ScriptAction.Unlock))],
            "spike" => Pulse(ScriptAction.HpdHigh, 1),
            "lose-lock" => [(at, new ScriptStep(0, ScriptAction.Unlock))],
            "test-training" =>
            [
                Set(DpcdAddress.TestLinkRate, table.Require("rate").Rate().Code),
                Set(DpcdAddress.TestLaneCount, table.Require("lanes").LaneCount()),
                .. Request(1),
            ],
            "test-pattern" =>
            [
                Set(DpcdAddress.TestPattern, 1 + table.Require("pattern").Choice(Patterns)),
                .. Request(2),
            ],
            _ => Request(4),
        };
    }
}
