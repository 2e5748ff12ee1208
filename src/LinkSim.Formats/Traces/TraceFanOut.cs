namespace LinkSim.Formats.Traces;

/// <summary>Passes each event to several sinks, in the order that they were attached.</summary>
internal sealed class TraceFanOut : ITraceSink
{
    private readonly List<ITraceSink> sinks = [];

    public void Attach(ITraceSink? sink)
    {
        if (sink is not null)
        {
            sinks.Add(sink);
        }
    }

    public void DetachAll() => sinks.Clear();

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        foreach (ITraceSink sink in sinks)
        {
            sink.Add(e);
        }
    }
}
