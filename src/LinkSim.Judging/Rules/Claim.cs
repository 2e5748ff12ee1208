using LinkSim.Formats.Traces;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>A rule by its name, and what it needs in order to be judged.</summary>
/// <param name="Rule">Such as <c>power.t8</c>.</param>
/// <param name="Needs">What the trace must be able to show.</param>
/// <param name="Occasion">
/// What must have happened for it to hold, as it would end "The run had no ...". Null for one that is only ever
/// reported, such as an interruption.
/// </param>
/// <param name="Wires">The pins that the source must drive.</param>
internal sealed record Claim(string Rule, Evidence Needs, string? Occasion, Pins Wires = Pins.None)
{
    public static IEnumerable<Claim> Each(IEnumerable<string> rules, Evidence needs, string? occasion) =>
        rules.Select(rule => new Claim(rule, needs, occasion));
}
