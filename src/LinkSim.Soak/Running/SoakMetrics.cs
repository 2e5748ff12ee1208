using System.Diagnostics.Metrics;
using LinkSim.Soak.Store;

namespace LinkSim.Soak.Running;

/// <summary>
/// The counters of docs/reference/soak.md. They move when an iteration has been saved, and start from zero in each
/// process.
/// </summary>
internal sealed class SoakMetrics : IDisposable
{
    private readonly (Counter<long> Counter, Func<IterationRow, long> Amount)[] counters;
    private readonly Counter<long> outages;
    private readonly Histogram<double> trainingTime;

    public SoakMetrics()
    {
        Counter<long> Counter(string name, string unit, string description) =>
            Meter.CreateCounter<long>($"linksim.{name}", $"{{{unit}}}", description);
        counters =
        [
            (Counter("iterations", "iteration", "Iterations completed"), _ => 1),
            (Counter("iterations.failed", "iteration", "Iterations that failed"), row => row.Failure is null ? 0 : 1),
            (Counter("frames", "frame", "Frames that the sink received"), row => row.Frames),
            (Counter("frames.mismatched", "frame", "Frames with a wrong CRC"), row => row.Mismatched),
            (Counter("symbol_errors", "error", "8b/10b errors on locked lanes"), row => row.SymbolErrors),
            (Counter("trainings", "training", "Trainings that brought the link up"), row => row.Trainings),
            (Counter("trainings.failed", "attempt", "Attempts at a link that failed"), row => row.FailedTrainings),
        ];
        outages = Counter("outages", "outage", "Times that the board was lost");
        trainingTime = Meter.CreateHistogram<double>(
            "linksim.training.duration",
            "s",
            "The longest training of each iteration, in board time"
        );
    }

    public Meter Meter { get; } = new("LinkSim");

    public void Add(IterationRow row)
    {
        Array.ForEach(counters, each => each.Counter.Add(each.Amount(row)));
        if (row.TrainingUs is { } microseconds)
        {
            trainingTime.Record(microseconds / 1e6);
        }
    }

    public void AddOutage() => outages.Add(1);

    public void Dispose() => Meter.Dispose();
}
