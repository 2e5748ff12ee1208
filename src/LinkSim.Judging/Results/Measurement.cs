using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;

namespace LinkSim.Judging.Results;

/// <summary>A value that a rule measured, whether or not it broke the limit.</summary>
/// <param name="Rule">Such as <c>power.t8</c>.</param>
/// <param name="From">The start of the interval measured, or the moment of the measurement.</param>
/// <param name="To">Its end.</param>
/// <param name="Value">In <paramref name="Unit"/>.</param>
/// <param name="Unit">Such as "ms", "Hz" or "%".</param>
/// <param name="Limit">In the same unit. It may have no ends.</param>
/// <param name="Breach">Null if the value is within the limit.</param>
internal sealed record Measurement(
    string Rule,
    BoardTime From,
    BoardTime To,
    double Value,
    string Unit,
    Bounds Limit,
    Severity? Breach
);
