namespace LinkSim.Formats.Traces;

/// <summary>Gives each AUX channel in the trace of a log a sink of its own.</summary>
internal sealed class ChannelSplitter<TSink>(Func<TSink> create) : ITraceSink
    where TSink : class, ITraceSink
{
    private TSink? current;

    /// <summary>By channel number.</summary>
    public SortedList<int, TSink> All { get; } = [];

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is LogLineEvent line && !All.TryGetValue(line.Channel, out current))
        {
            current = create();
            All[line.Channel] = current;
        }

        current?.Add(e);
    }
}
