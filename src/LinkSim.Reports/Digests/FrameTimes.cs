using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol;

namespace LinkSim.Reports.Digests;

/// <summary>How long each frame lasted at the sink, for the frames that the rules can time.</summary>
internal sealed class FrameTimes(TraceHeader header) : ITraceSink
{
    private readonly RunFacts facts = new(header);

    /// <summary>Each frame's time holds from its start until that of the next frame that was timed.</summary>
    public Track Milliseconds { get; } = new();

    public long Count { get; private set; }

    public BoardTime End { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        facts.Add(e);
        if (1000 / facts.Stream.ArrivedHertz is { } length)
        {
            // Frames of one length differ by a symbol or two.
            Milliseconds.Set(e.Time - BoardTime.FromMilliseconds(length), Math.Round(length, 3));
            Count++;
            End = e.Time;
        }
    }
}
