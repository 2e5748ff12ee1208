using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Soak.Running;

/// <summary>
/// What a soak keeps of a trace beside its verdict: the trainings, and the bits that errors are counted in.
/// </summary>
internal sealed class LinkTally(Panel panel) : ITraceSink
{
    private const int SymbolLocks = (int)LockEntry.SymbolLock * 0x1111;

    private readonly RunFacts facts = new(panel);
    private BoardTime? trainingSince;
    private double bits;

    public BoardTime End => facts.Now;

    /// <summary>On the wire, over the lanes that had symbol lock.</summary>
    public long Bits => (long)bits;

    public int Trainings { get; private set; }

    public int FailedAttempts => (int)facts.Trainings.Failures;

    /// <summary>From the first TPS1 until the link was up, fallback included.</summary>
    public BoardTime? LongestTraining { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        bits +=
            Math.Max(0, (e.Time - facts.Now).Nanoseconds)
            * (facts.Rate?.Mbps ?? 0)
            / 1e3
            * int.PopCount((int)(facts.Sink ?? 0) & SymbolLocks);
        facts.Add(e);
        trainingSince ??= facts.Link.TrainingBegan ? e.Time : null;
        if (facts.Link.CameUp && trainingSince is { } since)
        {
            Trainings++;
            LongestTraining = BoardTime.Max(LongestTraining ?? default, e.Time - since);
            trainingSince = null;
        }
    }
}
