using LinkSim.Formats.Traces;

namespace LinkSim.Reports.Digests;

/// <summary>
/// Reading an event leaves a kilobyte or two of garbage, which the runtime lets pile up to the size of the processor's
/// cache. Collecting it early keeps a long run's peak memory at a short one's.
/// </summary>
internal sealed class GarbageLimit : ITraceSink
{
    private const int Events = 512;

    private long count;

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (++count % Events == 0)
        {
            GC.Collect(0);
        }
    }
}
