using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Watching;

/// <summary>
/// Says when the connector's lanes look inverted, or seem to arrive elsewhere, and which setting to try. Lanes that all
/// train but in the wrong order show only in the MSA, which <c>link.lane-order</c> judges.
/// </summary>
internal sealed class LaneAdviser(Panel panel, Scenario scenario, ConnectorWiring wiring) : ITraceSink
{
    private static readonly int[] AllLanes = [.. Enumerable.Range(0, LinkConfiguration.MaxLanes)];

    private readonly RunFacts facts = new(panel);
    private bool wasTraining;
    private bool trainingEnded;
    private bool heardLane0;

    // A lane that the scenario itself may keep from locking says nothing about the cable.
    private bool Lane0MayLock =>
        LinkRate.Standard.All(rate =>
            scenario.Behaviour(rate, 0, default, scenario.Sink.Locks).Reach.HasFlag(LockEntry.ClockRecovery)
        );

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        facts.Add(e);
        trainingEnded |= wasTraining && !facts.Dpcd.IsTraining;
        wasTraining = facts.Dpcd.IsTraining;
        heardLane0 |= e is StatusEvent status && ((LockEntry)status.Status & LockEntry.ClockRecovery) != 0;
    }

    /// <summary>Null if nothing looks wrong.</summary>
    public string? Advice(SinkCounters counters)
    {
        int[] inverted = [.. AllLanes.Where(counters.LooksInverted)];
        if (inverted.Length > 0)
        {
            var flipped = new HashSet<int>(wiring.InvertedLanes);
            flipped.SymmetricExceptWith(inverted.Select(wiring.SourceOf));
            string lanes = Words.List(inverted.Select(lane => $"lane {lane}"), "and");
            return $"The training patterns came inverted on {lanes}; "
                + $"if the adapter is at fault, try {ConnectorWiring.Of(wiring.Order, flipped)}.";
        }

        if (!trainingEnded || heardLane0 || !Lane0MayLock)
        {
            return null;
        }

        // An adapter that is built from the source's pinout reverses and inverts all lanes.
        string setting =
            wiring.Value == 0
                ? $"with an adapter wired by the source's pinout, try {ConnectorWiring.Of([3, 2, 1, 0], AllLanes)}"
                : "check --lane-order, or try without it";
        return "Lane 0 never had clock recovery. The sink cannot tell a lane that arrives elsewhere from one that is "
            + $"dead, too weak or at another rate; {setting}.";
    }
}
