using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Reports.Digests;

/// <summary>A request with its reply, or else a note that gives the context.</summary>
/// <param name="Time">The end of the reply, or of a request that had none.</param>
/// <param name="Request">Empty for a reply that nothing asked for.</param>
/// <param name="Reply">Empty if none came.</param>
/// <param name="Try">Above 1 if it repeats a request that was not acknowledged.</param>
/// <param name="Note">Null for AUX traffic.</param>
internal sealed record AuxEntry(BoardTime Time, byte[] Request, byte[] Reply, long Try, string? Note = null)
{
    public bool IsAcknowledged => Reply is [< 0x10, ..];
}

/// <summary>The start and the end of a trace's AUX traffic, and totals for all of it.</summary>
internal sealed class AuxLog : ITraceSink
{
    private const int LongestMessage = 32,
        LongestNote = 500,
        NotesWhileWaiting = 16;

    private readonly List<AuxEntry> notes = [];
    private AuxEntry? waiting,
        previous;

    public HeadAndTail<AuxEntry> Entries { get; } = new(1500, 500);

    public long Requests { get; private set; }

    public long Unanswered { get; private set; }

    public long Refused { get; private set; }

    public long Retries { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        switch (e)
        {
            case AuxEvent { IsReply: false } request:
                Finish();
                byte[] bytes = [.. request.Bytes.Take(LongestMessage)];
                waiting = new AuxEntry(
                    e.Time,
                    bytes,
                    [],
                    previous is { IsAcknowledged: false } && previous.Request.SequenceEqual(bytes)
                        ? previous.Try + 1
                        : 1
                );
                Requests++;
                break;
            case AuxEvent reply:
                waiting = (waiting ?? new AuxEntry(e.Time, [], [], 1)) with
                {
                    Time = e.Time,
                    Reply = [.. reply.Bytes.Take(LongestMessage)],
                };
                Finish();
                break;
            case PinEvent { Pin: Pins.Hpd } pin:
                Note(e.Time, pin.Level ? "HPD rises" : "HPD falls");
                break;
            case NoteEvent note:
                Note(e.Time, note.Text);
                break;
            case AuxFailureEvent or DriverEvent:
                Note(e.Time, e.ToString() ?? "");
                break;
            case RemarkEvent remark:
                Note(e.Time, $"{remark.Rule}: {remark.Message}");
                break;
        }
    }

    /// <summary>Lists the request that is under way, answered or not.</summary>
    public void Finish()
    {
        if (waiting is { } entry)
        {
            Unanswered += entry.Reply.Length == 0 ? 1 : 0;
            Refused += entry.Reply.Length > 0 && !entry.IsAcknowledged ? 1 : 0;
            Retries += entry.Try > 1 ? 1 : 0;
            Entries.Add(previous = entry);
            waiting = null;
        }

        notes.ForEach(Entries.Add);
        notes.Clear();
    }

    // A note must not come between a request and its reply.
    private void Note(BoardTime time, string text)
    {
        notes.Add(new AuxEntry(time, [], [], 0, text[..Math.Min(text.Length, LongestNote)]));
        if (waiting is null || notes.Count > NotesWhileWaiting)
        {
            Finish();
        }
    }
}
