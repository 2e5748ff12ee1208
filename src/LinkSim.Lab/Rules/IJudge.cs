using LinkSim.Lab.Traces;

namespace LinkSim.Lab.Rules;

internal interface IJudge : ITraceSink
{
    /// <summary>The judge for this kind of trace.</summary>
    static IJudge For(TraceHeader header) => header.Log is { } log ? new LogJudge(log) : new Judge(header);

    /// <summary>The verdict on the trace so far.</summary>
    RunResult Result(string board);
}
