using LinkSim.Protocol;

namespace LinkSim.Reports.Digests;

/// <summary>One change of a value, or several that lie too close together to be drawn apart.</summary>
/// <param name="From">The first change.</param>
/// <param name="To">The last change.</param>
/// <param name="Low">The least of the values that they set.</param>
/// <param name="High">The greatest.</param>
/// <param name="Last">The value that holds from <paramref name="To"/> until the next step.</param>
internal readonly record struct TrackStep(BoardTime From, BoardTime To, double Low, double High, double Last)
{
    public TrackStep FollowedBy(TrackStep next) =>
        new(From, next.To, Math.Min(Low, next.Low), Math.Max(High, next.High), next.Last);
}

/// <summary>
/// A value over time, in bounded memory. Where there are too many changes, neighbours are joined but keep their
/// extremes, so that one brief spike in a long run still shows.
/// </summary>
internal sealed class Track
{
    public const int MostSteps = 600;

    private readonly List<TrackStep> steps = [];

    // Changes within the same multiple of this are one step.
    private long grainNanoseconds = 1;

    public IReadOnlyList<TrackStep> Steps => steps;

    public bool IsCoarse => grainNanoseconds > 1;

    /// <summary>Infinite, for an empty track.</summary>
    public double Low { get; private set; } = double.PositiveInfinity;

    /// <summary>0, for an empty track.</summary>
    public double High { get; private set; }

    public void Set(BoardTime time, bool level) => Set(time, level ? 1 : 0);

    public void Set(BoardTime time, double value)
    {
        if (steps is [.., var last] && last.Last == value)
        {
            return;
        }

        Low = Math.Min(Low, value);
        High = Math.Max(High, value);
        BoardTime when = steps.Count == 0 ? time : BoardTime.Max(time, steps[^1].To);
        Append(new TrackStep(when, when, value, value, value));
        while (steps.Count > MostSteps)
        {
            Coarsen();
        }
    }

    private void Append(TrackStep step)
    {
        if (steps is [.., var last] && Slot(last) == Slot(step))
        {
            steps[^1] = last.FollowedBy(step);
        }
        else
        {
            steps.Add(step);
        }
    }

    private long Slot(TrackStep step) => step.From.Nanoseconds / grainNanoseconds;

    private void Coarsen()
    {
        TrackStep[] finer = [.. steps];
        steps.Clear();
        grainNanoseconds *= 2;
        Array.ForEach(finer, Append);
    }
}
