namespace LinkSim.Formats.Traces;

/// <summary>Passes on the events of one AUX channel in the trace of a log.</summary>
internal sealed class ChannelFilter(int channel, ITraceSink sink) : ITraceSink
{
    private bool passes;

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        passes = e is LogLineEvent line ? line.Channel == channel : passes;
        if (passes)
        {
            sink.Add(e);
        }
    }
}
