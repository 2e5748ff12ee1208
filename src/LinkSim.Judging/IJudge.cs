using LinkSim.Formats.Traces;
using LinkSim.Lab;

namespace LinkSim.Judging;

internal interface IJudge : ITraceSink
{
    /// <summary>The judge for this kind of trace.</summary>
    static IJudge For(TraceHeader header) => header.Log is { } log ? new LogJudge(log) : new Judge(header);

    /// <summary>The verdict on the trace so far.</summary>
    RunResult Result(string board);
}
