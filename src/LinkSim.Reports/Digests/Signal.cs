using LinkSim.Formats.Trainings;
using LinkSim.Protocol;

namespace LinkSim.Reports.Digests;

/// <summary>One row of the power diagram: the state that it is in from each moment on.</summary>
internal sealed class Signal(string name)
{
    public const string Off = "off",
        Ramp = "ramp",
        On = "on",
        Active = "active",
        Omitted = "not drawn";

    private const int Kept = 12;

    private HeadAndTail<(BoardTime Time, string State)> changes = new(Kept, Kept);
    private BoardTime latest;

    public string Name => name;

    public string Initial { get; private set; } = Off;

    public string State { get; private set; } = Off;

    public bool IsCut => changes.Dropped > 0;

    /// <summary>If there were too many, those in the middle are one stretch of <see cref="Omitted"/>.</summary>
    public IReadOnlyList<(BoardTime Time, string State)> Changes =>
        IsCut
            ? [.. changes.Head[..^1], (changes.Head[^1].Time, Omitted), .. changes.Tail]
            : [.. changes.Head, .. changes.Tail];

    public void Set(BoardTime time, string state)
    {
        if (state != State)
        {
            latest = BoardTime.Max(latest, time);
            State = state;
            changes.Add((latest, state));
        }
    }

    public void Restart() => (changes, Initial) = (new(Kept, Kept), State);
}
