using System.Buffers;
using System.Text.Json;
using LinkSim.Lab;

namespace LinkSim.Formats.Traces;

/// <summary>
/// Writes trace.jsonl as the events happen. If the disk fails it stops writing, so that the panel is still powered
/// down.
/// </summary>
internal sealed class TraceWriter : ITraceSink, IDisposable
{
    public const int Format = 1;

    private const int WriteBytes = 1 << 15;

    private readonly Stream stream;
    private readonly ArrayBufferWriter<byte> pending = new(2 * WriteBytes);
    private readonly Utf8JsonWriter json;

    public TraceWriter(Stream stream, TraceHeader header)
    {
        this.stream = stream;
        json = new Utf8JsonWriter(pending);
        json.WriteStartObject();
        json.WriteString("linksim", "trace");
        json.WriteNumber("format", Format);
        json.WriteString("board", header.Board);
        json.WriteString("panel", header.Panel?.Name);
        json.WriteString("scenario", header.Title);
        json.WriteBits("shows", (int)header.Scope.Shows, TraceScope.EvidenceNames);
        json.WriteBits("meant", (int)header.Scope.Meant, TraceScope.GoalNames);
        json.WriteString("panelFile", header.Panel?.FileText);
        if (header.Scenario != Scenario.Ideal)
        {
            json.WriteString("scenarioFile", header.Scenario.FileText);
            json.WriteStrings("scenarioSettings", header.Scenario.Settings);
        }

        if (header.Log is { } log)
        {
            json.WriteString("log", log.File);
            json.WriteString("channel", log.Channel);
        }

        EndLine();
    }

    public IOException? Failure { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        json.WriteStartObject();
        json.WriteNumber("timeNs", e.Time.Nanoseconds);
        json.WriteString("event", e.Kind);
        e.WriteFields(json);
        EndLine();
        if (pending.WrittenCount >= WriteBytes || e is NoteEvent or RemarkEvent)
        {
            Flush();
        }
    }

    public void Dispose()
    {
        Flush();
        json.Dispose();
        stream.Dispose();
    }

    private void EndLine()
    {
        json.WriteEndObject();
        json.Flush();
        json.Reset();
        pending.Write("\n"u8);
    }

    private void Flush()
    {
        try
        {
            if (Failure is null && pending.WrittenCount > 0)
            {
                stream.Write(pending.WrittenSpan);
            }
        }
        catch (IOException e)
        {
            Failure = e;
        }

        pending.ResetWrittenCount();
    }
}
