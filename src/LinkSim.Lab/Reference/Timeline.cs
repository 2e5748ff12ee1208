using LinkSim.Protocol;

namespace LinkSim.Lab.Reference;

/// <summary>
/// Actions at set board times, for intervals that overlap or that count from something other than the step before.
/// </summary>
internal sealed class Timeline
{
    private readonly List<(BoardTime At, Action Act)> steps = [];

    public void Add(BoardTime at, Action act) => steps.Add((at, act));

    /// <summary>Returns false if <paramref name="waitUntil"/> gave up, which drops the rest.</summary>
    /// <param name="waitUntil">Returns how far other work has carried it beyond the time, or null to give up.</param>
    /// <param name="period">
    /// Steps that other work has made late slip together, by a whole number of these, so that the intervals between
    /// them hold.
    /// </param>
    public bool Run(Func<BoardTime, BoardTime?> waitUntil, BoardTime period)
    {
        BoardTime slip = BoardTime.Zero;
        foreach (var (at, act) in steps.OrderBy(step => step.At.Nanoseconds))
        {
            BoardTime? late = waitUntil(at + slip);
            while (late > BoardTime.Zero)
            {
                slip += period * Math.Ceiling(late.GetValueOrDefault().Seconds / period.Seconds);
                late = waitUntil(at + slip);
            }

            if (late is null)
            {
                return false;
            }

            act();
        }

        return true;
    }
}
