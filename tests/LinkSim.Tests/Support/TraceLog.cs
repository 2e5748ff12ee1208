using LinkSim.Formats.Traces;

namespace LinkSim.Tests.Support;

/// <summary>Keeps a whole trace in memory.</summary>
internal sealed class TraceLog : ITraceSink
{
    public List<ITraceEvent> Events { get; } = [];

    public Action<ITraceEvent> OnEvent { get; set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        Events.Add(e);
        OnEvent?.Invoke(e);
    }

    public List<T> Of<T>() => [.. Events.OfType<T>()];
}
