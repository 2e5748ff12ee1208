using LinkSim.Protocol;

namespace LinkSim.Formats.Traces;

/// <summary>
/// Traces of release 1 state neither what they show nor that they are whole. Both follow from what each kind of run
/// wrote first and last.
/// </summary>
internal sealed class UnstatedScope(TraceHeader header) : ITraceSink
{
    // A watch took counters this often as it went, and once more at its end.
    private static readonly BoardTime SampleInterval = BoardTime.FromMilliseconds(1000);

    private BoardTime countedAt;
    private bool tookLastCounters,
        poweredDown,
        usedAux;

    /// <summary>Whether the events so far are those of a run that ended.</summary>
    public bool IsWhole
    {
        get
        {
            if (header.Log is not null)
            {
                return true;
            }

            // A scenario's power cycles come before any AUX, and each ends with the same note as the run.
            return header.Scope == TraceScope.Reference
                ? poweredDown && (usedAux || header.Title is null)
                : tookLastCounters;
        }
    }

    /// <param name="firstEvent">Its kind.</param>
    /// <param name="onConnector">What an <c>outside-source</c> event says.</param>
    public static TraceScope Of(string? firstEvent, bool onConnector) =>
        firstEvent switch
        {
            "recording" => TraceScope.Recording,
            "outside-source" => onConnector ? TraceScope.Connector : TraceScope.Driver,
            _ => TraceScope.Reference,
        };

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        usedAux |= e is AuxEvent;
        poweredDown = e is NoteEvent { Text: "Powered down" };
        if (e is CountersEvent)
        {
            tookLastCounters = header.Scope != TraceScope.Connector || e.Time - countedAt < SampleInterval;
            countedAt = e.Time;
        }
    }
}
