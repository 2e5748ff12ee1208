using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Lab;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Pages;

/// <summary>The sections of a run's page in their order, and the digests that they are made from.</summary>
internal sealed class RunSections(TraceHeader header, RunResult result)
{
    private readonly PowerTimeline power = new(result.Measurements);
    private readonly TrainingLog training = new(16, 4);
    private readonly SelfRefreshTimeline selfRefresh = new();
    private readonly FrameTimes? frames = AdaptiveSyncSection.AppliesTo(result) ? new(header) : null;
    private readonly BrightnessTimeline brightness = new();
    private readonly PacketLog packets = new();
    private readonly AuxLog aux = new();

    /// <summary>Replay the trace into these first.</summary>
    public ITraceSink?[] Digests => [power, training, selfRefresh, frames, brightness, packets, aux];

    public Section?[] Finish(Frame? frame, FrameDifference? difference)
    {
        power.Finish();
        aux.Finish();
        Section? stale = FrameSection.Stale(frame, difference, result);
        return
        [
            stale,
            PowerSection.Create(power, result, header.Panel),
            MeasurementTable.Others(result),
            TrainingSection.Create(training),
            SelfRefreshSection.Create(selfRefresh, result),
            AdaptiveSyncSection.Create(frames, header, result),
            BrightnessSection.Create(brightness, result),
            PacketSection.Create(packets),
            AuxSection.Create(aux, result.Log is not null),
            stale is null ? FrameSection.Create(frame, difference) : null,
        ];
    }
}
