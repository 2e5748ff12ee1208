using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>Tells the rise of HPD that stays from a spike at power-on.</summary>
internal sealed class HpdState(RunFacts facts)
{
    private static readonly BoardTime LongestSpike = BoardTime.FromMilliseconds(3);

    private BoardTime? roseAt;

    /// <summary>When HPD rose to stay, since power-on.</summary>
    public BoardTime? PluggedAt { get; private set; }

    /// <summary>Whether the latest event showed that it had.</summary>
    public bool JustSettled { get; private set; }

    public void Add(BoardTime now)
    {
        PluggedAt = facts.Pins.Rose(Pins.Vccs90) ? null : PluggedAt;
        JustSettled =
            PluggedAt is null
            && roseAt is { } rise
            && (now - rise >= LongestSpike || facts.Link.TrainingBegan || facts.Pins.Fell(Pins.Vccs90));
        PluggedAt = JustSettled ? roseAt : PluggedAt;
        roseAt =
            facts.Pins.Rose(Pins.Hpd) ? now
            : facts.Pins.Fell(Pins.Hpd) ? null
            : roseAt;
    }
}
