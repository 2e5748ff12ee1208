using LinkSim.Formats.Traces;

namespace LinkSim.Lab.Sources;

/// <summary>A user's own C#, which drives the port.</summary>
internal sealed class CodeUnderTest(Action<SourcePort> drive) : ISourceUnderTest
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(10);

    public string Name => "a source in C#";

    public TraceScope Scope => TraceScope.Driver;

    public RunResult Run(Trial trial, CancellationToken cancellation)
    {
        using var bench = ManualBench.Open(trial.Panel, trial.Options);
        bench.Port.TimeLimit = TimeLimit;
        try
        {
            drive(bench.Port);
        }
        catch (LinkException e)
        {
            // That is one way of giving up, which in some scenarios is right.
            bench.Port.Remark(e.Rule, Severity.Error, e.Message);
        }

        return bench.Finish();
    }
}
