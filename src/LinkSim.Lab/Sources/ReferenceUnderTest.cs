using LinkSim.Formats.Traces;

namespace LinkSim.Lab.Sources;

internal sealed class ReferenceUnderTest : ISourceUnderTest
{
    public string Name => "the reference source";

    public TraceScope Scope => TraceScope.Reference;

    public bool CanBeSteered => true;

    public RunResult Run(Trial trial, CancellationToken cancellation)
    {
        using var bench = Bench.Open(trial.Panel, trial.Options);
        return bench.Run(trial.Picture, trial.Frames, cancellation);
    }
}
