using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>
/// Which of its scenario's faults the source has met. The sink counts time and requests from each power-on.
/// </summary>
internal sealed class FaultState(RunFacts facts)
{
    private readonly SinkSettings sink = facts.Scenario.Sink;
    private readonly int[] matches = new int[facts.Scenario.Sink.AuxFaults.Count];
    private readonly bool[] hits = new bool[facts.Scenario.Sink.AuxFaults.Count];
    private BoardTime? scriptBegan;

    /// <summary>The longest that the sink's script has run, or null if it has never begun.</summary>
    public BoardTime? ScriptTime { get; private set; }

    public IEnumerable<SinkEvent> UnplayedEvents => sink.Events.Where(each => !(each.At <= ScriptTime));

    /// <summary>Their places among the scenario's AUX faults, from 0.</summary>
    public IEnumerable<int> UnmetAuxFaults => Enumerable.Range(0, hits.Length).Where(index => !hits[index]);

    public bool AskedForEdid { get; private set; }

    /// <summary>A status that the source read in training showed a lane that was not ready.</summary>
    public bool MetRefusal { get; private set; }

    public void Add(ITraceEvent e)
    {
        if (scriptBegan is { } began)
        {
            ScriptTime = BoardTime.Max(ScriptTime ?? BoardTime.Zero, e.Time - began);
        }

        if (!facts.Pins.IsHigh(Pins.Vccs90))
        {
            scriptBegan = null;
            Array.Clear(matches);
            return;
        }

        if (!sink.EventsFromTraining || facts.Link.CameUp)
        {
            scriptBegan ??= e.Time;
        }

        // The sink's own status counts, since the source may read that of a wide link in parts.
        if (facts is { Dpcd: { IsTraining: true, StatusWasRead: true } dpcd, Sink: var status })
        {
            MetRefusal |= !dpcd.IsPhaseDone(LinkStatus.Of(status ?? 0), dpcd.Lanes ?? 1);
        }

        if (e is AuxEvent { IsReply: false } && facts.Request is { IsWellFormed: true } request)
        {
            AskedForEdid |= !request.IsNative && (request.Address & 0x7F) == AuxRequest.EdidAddress;
            Count(request);
        }
    }

    private void Count(in AuxRequest request)
    {
        for (int i = 0; i < matches.Length; i++)
        {
            if (sink.AuxFaults[i].Matches(request))
            {
                hits[i] |= matches[i] >= sink.AuxFaults[i].Skip;
                matches[i]++;
            }
        }
    }
}
