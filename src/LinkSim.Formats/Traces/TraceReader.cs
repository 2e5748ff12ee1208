using System.Text.Json;
using LinkSim.Formats.Files;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Traces;

/// <summary>Reads trace.jsonl back, as a stream. Events and fields that a later release adds are passed over.</summary>
internal sealed class TraceReader : IDisposable
{
    private readonly string path;
    private readonly TraceLines lines;
    private readonly UnstatedScope? unstated;

    /// <exception cref="InputException">The file is missing, is no trace, or is of a later format.</exception>
    public TraceReader(string path)
        : this(InputFile.Open(path, TraceLines.Kind), path) { }

    /// <summary>Reads a file that is already open, and closes it when it is disposed.</summary>
    public TraceReader(Stream file, string path)
    {
        this.path = path;
        lines = new TraceLines(file, path);
        try
        {
            using JsonDocument? first = lines.Next() is { } line ? Parse(line) : null;
            if (first is null || !TraceHeaderReader.IsHeader(first.RootElement))
            {
                throw new InputException(
                    $"The file {Words.Quote(path)} is not a LinkSim trace; give the trace.jsonl that --out saves."
                );
            }

            Header = Guarded(() => TraceHeaderReader.Read(first.RootElement, path));
            if (!first.RootElement.TryGetProperty("shows", out _))
            {
                Header = Header.Log is null ? Header with { Scope = Guarded(ScopeByFirstEvent) } : Header;
                unstated = new UnstatedScope(Header);
            }
        }
        catch
        {
            lines.Dispose();
            throw;
        }
    }

    public TraceHeader Header { get; }

    /// <summary>A last line that is cut short, as a killed run leaves it, becomes a remark.</summary>
    /// <exception cref="InputException">Another line is damaged, or there is no event.</exception>
    public void Replay(ITraceSink sink)
    {
        var sinks = new TraceFanOut();
        sinks.Attach(sink);
        sinks.Attach(unstated);
        BoardTime? time = null;
        while (lines.Next() is { } line)
        {
            using JsonDocument? document = Parse(line);
            if (document is null)
            {
                sink.Add(CutShort(time ?? BoardTime.Zero));
                return;
            }

            BoardTime now = Guarded(() => new BoardTime(document.RootElement.GetProperty("timeNs").GetInt64()));
            Action add = Guarded(() => TraceEventReader.Read(document.RootElement, now, sinks));
            add();
            time = now;
        }

        if (time is not { } end)
        {
            throw new InputException($"The trace {Words.Quote(path)} holds no events, so there is nothing to judge.");
        }

        if (unstated is { IsWhole: true })
        {
            sink.Add(new EndEvent(end));
        }
    }

    public void Dispose() => lines.Dispose();

    private static JsonDocument? Parse(string line)
    {
        try
        {
            return JsonDocument.Parse(line);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private RemarkEvent CutShort(BoardTime time)
    {
        long damaged = lines.Number;
        if (lines.Next() is not null)
        {
            throw new InputException($"The trace {Words.Quote(path)} is damaged on line {damaged}: that is not JSON.");
        }

        string message = $"The trace is cut short on line {damaged}, so only what comes before has been judged.";
        return new RemarkEvent(time, "trace.cut", Severity.Warning, message);
    }

    private TraceScope ScopeByFirstEvent()
    {
        using JsonDocument? first = lines.Peek() is { } line ? Parse(line) : null;
        string? kind = first?.RootElement.GetProperty("event").GetString();
        return UnstatedScope.Of(
            kind,
            kind == "outside-source" && first?.RootElement.GetProperty("connector").GetBoolean() == true
        );
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e)
            when (e
                    is KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or OverflowException
                        or ArgumentException
                        or IndexOutOfRangeException
            )
        {
            throw new InputException(
                $"The trace {Words.Quote(path)} is damaged on line {lines.Number}: "
                    + "a field is missing or has a wrong value.",
                e
            );
        }
    }
}
