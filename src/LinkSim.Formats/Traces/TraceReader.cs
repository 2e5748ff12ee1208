using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using LinkSim.Formats.Files;
using LinkSim.Formats.Panels;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Traces;

/// <summary>Reads trace.jsonl back, as a stream. Events and fields that a later release adds are passed over.</summary>
internal sealed class TraceReader : IDisposable
{
    private const string Kind = "trace";

    // The first line holds a panel file and perhaps a scenario file, of up to 1 MiB each, escaped.
    private const int MaxLineLength = 16 << 20;

    private readonly string path;
    private readonly StreamReader reader;
    private readonly StringBuilder text = new();
    private readonly UnstatedScope? unstated;
    private string? lineAhead;
    private long lineNumber;

    /// <exception cref="InputException">The file is missing, is no trace, or is of a later format.</exception>
    public TraceReader(string path)
        : this(InputFile.Open(path, Kind), path) { }

    /// <summary>Reads a file that is already open, and closes it when it is disposed.</summary>
    public TraceReader(Stream file, string path)
    {
        this.path = path;
        reader = new StreamReader(file);
        try
        {
            using JsonDocument first =
                NextLine() is { } line
                && Parse(line) is { RootElement.ValueKind: JsonValueKind.Object } document
                && document.RootElement.TryGetProperty("linksim", out JsonElement kind)
                && kind.ValueKind == JsonValueKind.String
                && kind.ValueEquals(Kind)
                    ? document
                    : throw new InputException(
                        $"The file {Words.Quote(path)} is not a LinkSim trace; give the trace.jsonl that --out saves."
                    );
            Header = Guarded(() => ReadHeader(first.RootElement));
            if (!first.RootElement.TryGetProperty("shows", out _))
            {
                Header = Header.Log is null ? Header with { Scope = Guarded(ScopeByFirstEvent) } : Header;
                unstated = new UnstatedScope(Header);
            }
        }
        catch
        {
            reader.Dispose();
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
        while (NextLine() is { } line)
        {
            using JsonDocument? document = Parse(line);
            if (document is null)
            {
                sink.Add(CutShort(time ?? BoardTime.Zero));
                return;
            }

            BoardTime now = Guarded(() => new BoardTime(document.RootElement.GetProperty("timeNs").GetInt64()));
            Action add = Guarded(() => Read(document.RootElement, now, sinks));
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

    public void Dispose() => reader.Dispose();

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

    private static Action Read(JsonElement e, BoardTime time, TraceFanOut sink)
    {
        string Text(string name) => e.GetProperty(name).GetString() ?? throw new FormatException();
        bool Flag(string name) => e.GetProperty(name).GetBoolean();
        uint Number(string name) => e.GetProperty(name).GetUInt32();
        long Optional(string name) => e.TryGetProperty(name, out JsonElement value) ? value.GetInt64() : 0;
        uint Lane(string name, int lane) => e.GetProperty(name)[lane].GetUInt32();
        uint Packed(string name, int bits) =>
            Lane(name, 0) | (Lane(name, 1) << bits) | (Lane(name, 2) << (2 * bits)) | (Lane(name, 3) << (3 * bits));
        bool IsNull(string name) => e.GetProperty(name).ValueKind == JsonValueKind.Null;
        ushort Component(int index) =>
            ushort.Parse(
                e.GetProperty("crc")[index].GetString() ?? "",
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture
            );
        FrameCrc Crc() => new(Component(0), Component(1), Component(2));
        LinkRate Rate() => new(checked((byte)(Number("rateMbps") / 270)));
        Action Add<T>(T value)
            where T : struct, ITraceEvent => () => sink.Add(value);

        return Text("event") switch
        {
            "note" => Add(new NoteEvent(time, Words.Printable(Text("text")))),
            "remark" => Add(
                new RemarkEvent(
                    time,
                    Words.Printable(Text("rule")),
                    Text("severity") == "warning" ? Severity.Warning : Severity.Error,
                    Words.Printable(Text("message"))
                )
            ),
            "pin" when Array.IndexOf(PinEvent.Names, Text("name")) is var bit and >= 0 => Add(
                new PinEvent(time, (Pins)(1 << bit), Number("level") != 0)
            ),
            "pwm" => Add(new PwmEvent(time, Flag("running"), Optional("periodNs"), Optional("highNs"))),
            "end" => Add(new EndEvent(time)),
            "limits" => Add(
                new LimitsEvent(
                    time,
                    new SourceLimits(
                        (int)Number("lanes"),
                        (int)Number("rateMbps"),
                        (int)Number("swing"),
                        (int)Number("pattern")
                    )
                )
            ),
            "belief" => Add(new BeliefEvent(time, Flag("linkIsUp"), PrintableOrNull(e, "message"))),
            "video-refused" => Add(new VideoRefusedEvent(time, Words.Printable(Text("reason")))),
            "aux-request" or "aux-reply" => Add(
                new AuxEvent(time, Text("event") == "aux-reply", Convert.FromHexString(Text("bytes")))
            ),
            "sink" => Add(
                new StatusEvent(
                    time,
                    (SinkStatus)(Packed("lock", 4) & 0xFFFF)
                        | (Flag("aligned") ? SinkStatus.Aligned : 0)
                        | (Flag("video") ? SinkStatus.VideoValid : 0)
                        | (Flag("backlight") ? SinkStatus.BacklightOn : 0)
                        | (Flag("cabc") ? SinkStatus.CabcOn : 0)
                        | Text("display") switch
                        {
                            "video" => SinkStatus.ShowsVideo,
                            "black" => SinkStatus.ShowsBlack,
                            "self-test" => SinkStatus.ShowsSelfTest,
                            _ => 0,
                        }
                )
            ),
            "transmitter" => Add(
                new TransmitterEvent(
                    time,
                    new TransmitterState(
                        TransmitterState.LinkWord(
                            new((int)Number("lanes") & 7, Rate()),
                            Flag("enhancedFraming"),
                            Flag("assr")
                        ),
                        Packed("swing", 8) | (Packed("preEmphasis", 8) << 3),
                        Enum.Parse<LinkPattern>(Text("pattern"), ignoreCase: true)
                    )
                )
            ),
            "recording" => Add(
                new RecordingEvent(
                    time,
                    LinkConfiguration.IsLaneCount(Number("lanes")) ? (int)Number("lanes") : throw new FormatException(),
                    IsNull("rateMbps") ? null : Rate(),
                    Flag("assr")
                )
            ),
            "outside-source" => Add(
                new OutsideSourceEvent(time, Flag("connector"), (Pins)e.GetProperty("wired").ReadBits(PinEvent.Names))
            ),
            "attach" => Add(new AttachEvent(time, Flag("done"))),
            "expected" => Add(new ExpectedEvent(time, Words.Printable(Text("picture")), IsNull("crc") ? null : Crc())),
            "frame-sent" => Add(
                new FrameSentEvent(
                    time,
                    Number("picture"),
                    Flag("fresh"),
                    Crc(),
                    (int)Number("uploadBytes"),
                    (int)Number("lateFrames")
                )
            ),
            "msa" => Add(
                new AttributesEvent(time, MemoryMarshal.Read<StreamAttributes>(Convert.FromHexString(Text("bytes"))))
            ),
            "frame-received" => Add(
                new FrameReceivedEvent(
                    time,
                    new FrameReport(
                        IsNull("crc") ? default : Crc(),
                        (IsNull("crc") ? 0 : FrameFlags.Decoded)
                            | (Flag("ragged") ? FrameFlags.Ragged : 0)
                            | (Flag("enhancedFraming") ? FrameFlags.Enhanced : 0),
                        (ushort)Number("activeLines"),
                        (ushort)Number("totalLines"),
                        Number("totalSymbols"),
                        Number("bytesPerLane")
                    )
                )
            ),
            "counters" => Add(
                new CountersEvent(
                    time,
                    new SinkCounters(
                        Lane("symbolErrors", 0),
                        Lane("symbolErrors", 1),
                        Lane("symbolErrors", 2),
                        Lane("symbolErrors", 3),
                        Number("vbIds"),
                        Number("otherSeedVbIds"),
                        Packed("lag", 8)
                    )
                )
            ),
            _ => LogEventReader.Read(e, time, sink),
        };
    }

    public static string? PrintableOrNull(JsonElement e, string name) =>
        e.GetProperty(name).GetString() is { } text ? Words.Printable(text) : null;

    private RemarkEvent CutShort(BoardTime time)
    {
        long damaged = lineNumber;
        if (NextLine() is not null)
        {
            throw new InputException($"The trace {Words.Quote(path)} is damaged on line {damaged}: that is not JSON.");
        }

        string message = $"The trace is cut short on line {damaged}, so only what comes before has been judged.";
        return new RemarkEvent(time, "trace.cut", Severity.Warning, message);
    }

    private TraceHeader ReadHeader(JsonElement first)
    {
        if (first.GetProperty("format").GetInt32() is var format and > TraceWriter.Format)
        {
            throw new InputException(
                $"The trace {Words.Quote(path)} has format {format}, and this LinkSim reads only format {TraceWriter.Format}; upgrade LinkSim."
            );
        }

        var header = new TraceHeader(
            first.GetProperty("panelFile").GetString() is { } panel
                ? PanelFile.Parse(panel, $"the panel in {path}")
                : null,
            Words.Printable(first.GetProperty("board").GetString() ?? ""),
            PrintableOrNull(first, "scenario"),
            first.TryGetProperty("log", out _) && PrintableOrNull(first, "log") is { } log
                ? new LogOrigin(log, PrintableOrNull(first, "channel"))
                : null
        );
        if (first.TryGetProperty("shows", out JsonElement shows))
        {
            var meant = (Goals)first.GetProperty("meant").ReadBits(TraceScope.GoalNames);
            header = header with { Scope = new TraceScope((Evidence)shows.ReadBits(TraceScope.EvidenceNames), meant) };
        }

        if (!first.TryGetProperty("scenarioFile", out JsonElement file))
        {
            return header;
        }

        Scenario scenario = Scenario.Parse(file.GetString() ?? "", "", $"the scenario in {path}");
        foreach (JsonElement setting in first.GetProperty("scenarioSettings").EnumerateArray())
        {
            scenario = scenario.With(setting.GetString() ?? "");
        }

        return header with
        {
            Scenario = scenario,
        };
    }

    private TraceScope ScopeByFirstEvent()
    {
        lineAhead = NextLine();
        using JsonDocument? first = lineAhead is null ? null : Parse(lineAhead);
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
                $"The trace {Words.Quote(path)} is damaged on line {lineNumber}: a field is missing or has a wrong value.",
                e
            );
        }
    }

    /// <summary>The next line that is not blank.</summary>
    private string? NextLine()
    {
        if (lineAhead is { } ahead)
        {
            lineAhead = null;
            return ahead;
        }

        try
        {
            text.Clear();
            for (int c = 0; c >= 0 && text.Length == 0; )
            {
                lineNumber++;
                while ((c = reader.Read()) is >= 0 and not ('\n' or '\r'))
                {
                    text.Append((char)c, c <= ' ' && text.Length == 0 ? 0 : 1);
                    if (text.Length > MaxLineLength)
                    {
                        throw new InputException(
                            $"Line {lineNumber} of {Words.Quote(path)} is over the limit of {MaxLineLength >> 20} million characters, so it is not a LinkSim trace."
                        );
                    }
                }

                if (c == '\r' && reader.Peek() == '\n')
                {
                    reader.Read();
                }
            }

            return text.Length == 0 ? null : text.ToString();
        }
        catch (IOException e)
        {
            throw InputFile.Unreadable(path, Kind, e);
        }
    }
}
