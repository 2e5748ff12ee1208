using LinkSim.Protocol.Link;

namespace LinkSim.Lab;

/// <summary>What the transmitter sends outside video.</summary>
public enum TrainingPattern
{
    /// <summary>The idle pattern, which video may follow.</summary>
    None = 0,

    /// <summary>For clock recovery.</summary>
    Tps1 = 1,

    /// <summary>For equalisation.</summary>
    Tps2 = 2,

    /// <summary>For equalisation, from 5.4 Gb/s on.</summary>
    Tps3 = 3,

    /// <summary>For equalisation at 8.1 Gb/s. It is scrambled, and its code in DPCD 102h is 7.</summary>
    Tps4 = 4,
}

internal static class TrainingPatterns
{
    /// <exception cref="InputException">There is no such pattern.</exception>
    public static LinkPattern OnLink(this TrainingPattern pattern) =>
        pattern switch
        {
            TrainingPattern.Tps4 => LinkPattern.Tps4,
            >= TrainingPattern.None and <= TrainingPattern.Tps3 => (LinkPattern)pattern,
            _ => throw new InputException($"The pattern must be 0 to 4, not {(int)pattern}."),
        };

    public static TrainingPattern Of(LinkPattern pattern) =>
        pattern switch
        {
            LinkPattern.Tps4 => TrainingPattern.Tps4,
            LinkPattern.Tps1 or LinkPattern.Tps2 or LinkPattern.Tps3 => (TrainingPattern)pattern,
            _ => TrainingPattern.None,
        };
}
