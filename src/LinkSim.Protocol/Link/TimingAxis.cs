using LinkSim.Protocol.Link;

namespace LinkSim;

/// <summary>One direction of a video timing, in pixels or lines.</summary>
/// <param name="Active">Those of the picture.</param>
/// <param name="Total">Those of the picture and its blanking.</param>
/// <param name="FrontPorch">From the end of the picture to the sync pulse.</param>
/// <param name="Sync">The sync pulse.</param>
/// <param name="SyncPositive">Its polarity.</param>
public readonly record struct TimingAxis(int Active, int Total, int FrontPorch, int Sync, bool SyncPositive)
{
    /// <summary>From the start of the sync pulse to the first active pixel or line.</summary>
    internal int Start => Total - Active - FrontPorch;

    /// <exception cref="InputException">No board could send it.</exception>
    internal TimingAxis Checked(string name)
    {
        bool fits = Active is > 0 and <= VideoTiming.MaxActive && Total > Active && Total <= ushort.MaxValue;
        bool holdsSync =
            FrontPorch >= 0 && Sync is >= 0 and <= short.MaxValue && (long)FrontPorch + Sync <= Total - Active;
        return fits && holdsSync
            ? this
            : throw new InputException(
                $"The mode's {name} must have 1 to {VideoTiming.MaxActive} active, "
                    + $"a larger total up to {ushort.MaxValue}, "
                    + $"and front and sync within the rest, not {Active}, {Total}, {FrontPorch} and {Sync}."
            );
    }
}
