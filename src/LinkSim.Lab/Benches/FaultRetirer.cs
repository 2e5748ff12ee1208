using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Benches;

/// <summary>
/// Carries out <c>sink.once</c>. A sink plays its faults anew from each power-on, so a source that recovers through a
/// power cycle would meet them for ever.
/// </summary>
internal sealed class FaultRetirer(BoardClient client, RunFacts facts) : ITraceSink
{
    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (facts.Pins.Fell(Pins.Vccs90) && !facts.Faults.UnplayedEvents.Any() && !facts.Faults.UnmetAuxFaults.Any())
        {
            SinkTables.ClearFaults(client, facts.Scenario.Sink);
        }
    }
}
