using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol;

namespace LinkSim.Reports.Digests;

/// <summary>The panel's brightness over the whole trace, and its first and last changes.</summary>
internal sealed class BrightnessTimeline : ITraceSink
{
    public Track Percent { get; } = new();

    public HeadAndTail<BrightnessEvent> Changes { get; } = new(12, 4);

    /// <summary>The end of the trace, or the last change if the panel is dark from then on.</summary>
    public BoardTime End { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (Percent.Steps is [.., { Last: > 0 }] || e is BrightnessEvent)
        {
            End = BoardTime.Max(End, e.Time);
        }

        if (e is BrightnessEvent change)
        {
            // The panel was dark until its first change.
            if (Changes.Head.Count == 0)
            {
                Percent.Set(BoardTime.Zero, 0);
            }

            Percent.Set(change.Time, 100 * change.Level);
            Changes.Add(change);
        }
    }
}
