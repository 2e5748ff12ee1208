using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;
using LinkSim.Reports.Digests;

namespace LinkSim.Host.Output;

/// <summary>
/// Self refresh as it happens. A desktop enters and leaves it many times a second, so only the first changes of each
/// interval are told. Errors always are.
/// </summary>
internal sealed class LiveSelfRefresh
{
    private const int ChangesPerInterval = 12;

    private static readonly BoardTime Interval = BoardTime.FromMilliseconds(5000);

    private SinkStatus status;
    private BoardTime intervalBegan;
    private long changes;

    public PsrState State => status.State();

    public bool IsOn => State != PsrState.Inactive;

    /// <summary>Returns the lines to show.</summary>
    public List<string> Take(StatusEvent next)
    {
        SinkStatus before = status;
        status = next.Status;
        List<string> lines = [.. SelfRefreshWords.OfChange(before, status)];
        bool isTrouble = State == PsrState.Failed || (status.Errors() & ~before.Errors()) != PsrErrors.None;
        if (lines.Count == 0 || isTrouble)
        {
            return lines;
        }

        if (changes == 0 || next.Time - intervalBegan >= Interval)
        {
            intervalBegan = next.Time;
            changes = 0;
        }

        return ++changes switch
        {
            <= ChangesPerInterval => lines,
            ChangesPerInterval + 1 => ["Self refresh goes on changing; for a few seconds only its errors are shown"],
            _ => [],
        };
    }
}
