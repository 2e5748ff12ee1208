using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>scenario.unreached</c>: a run shows nothing about a fault that it never met. A timed event must always be
/// reached. A fault that waits for the source may be avoided, which is often the very cure that a run is trying out,
/// so it must be met only where a pass condition makes it the point.
/// </summary>
internal sealed class UnreachedFaultRule(RunFacts facts) : Rule(facts)
{
    public const string Name = "scenario.unreached";

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Pins | Evidence.AuxRetries, null)];

    public override IEnumerable<Finding> Shortfalls()
    {
        if (
            (UnplayedEvent() ?? (Facts.Scenario.Test is { } test ? UnmetAuxFault() ?? Avoided(test) : null)) is { } lack
        )
        {
            yield return Unmet(Name, Facts.Now, lack);
        }
        else if (UnmetAuxFault() is { } avoided)
        {
            yield return Warning(Name, Facts.Now, avoided);
        }
    }

    private string? UnplayedEvent()
    {
        if (Facts.Faults.UnplayedEvents.FirstOrDefault() is not { } first)
        {
            return null;
        }

        string origin = Facts.Scenario.Sink.EventsFromTraining ? "training" : "power-on";
        string reached = Facts.Faults.ScriptTime is { } time
            ? $"the panel was on for only {time} from then"
            : $"there was no {origin}";
        return $"The scenario's {first.Action} is due {first.At} after {origin}, but {reached}; run for longer.";
    }

    private string? UnmetAuxFault() =>
        Facts.Faults.UnmetAuxFaults.Cast<int?>().FirstOrDefault() is { } index
            ? $"The source made no request that the scenario's AUX fault {index + 1} applies to."
            : null;

    private string? Avoided(TestCondition test)
    {
        SinkSettings sink = Facts.Scenario.Sink;
        if (sink.AltersEdid && !Facts.Faults.AskedForEdid)
        {
            return "The source never asked for the EDID, and so never met its fault.";
        }

        // Where a condition names the link or what to read, a link that will not lock is only a trap for the careless.
        bool isTrap = test.Reads.Count > 0 || test.Rate is not null || test.Lanes is not null;
        return sink.RefusesLinks && !isTrap && !Facts.Faults.MetRefusal
            ? "The source never tried a link, a level or a pattern that the sink refuses."
            : null;
    }
}
