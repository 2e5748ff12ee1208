using System.Runtime.InteropServices;
using System.Text.Json;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Traces;

// docs/reference/traces.md gives the JSON form of each event.
// They are structs so that a running stream allocates nothing.

/// <summary>
/// What a trace is of. A recording or a log has no panel; the title is the scenario's name and any settings.
/// </summary>
internal sealed record TraceHeader(Panel? Panel, string Board, string? Title, LogOrigin? Log = null)
{
    public TraceScope Scope { get; init; } = Log is null ? TraceScope.Reference : TraceScope.Log;

    /// <summary>The faults that were meant to be played, and any pass condition.</summary>
    public Scenario Scenario { get; init; } = Scenario.Ideal;
}

internal interface ITraceEvent
{
    BoardTime Time { get; }

    string Kind { get; }

    void WriteFields(Utf8JsonWriter json);
}

/// <summary>
/// Takes a trace one event at a time, so that a trace of any length needs no more memory than a short one.
/// </summary>
internal interface ITraceSink
{
    void Add<T>(in T e)
        where T : struct, ITraceEvent;
}

/// <summary>A step that the source has completed, in words.</summary>
internal readonly record struct NoteEvent(BoardTime Time, string Text) : ITraceEvent
{
    public string Kind => "note";

    public void WriteFields(Utf8JsonWriter json) => json.WriteString("text", Text);
}

/// <summary>Something that only the source or the host can know, such as why it gave up.</summary>
internal readonly record struct RemarkEvent(BoardTime Time, string Rule, Severity Severity, string Message)
    : ITraceEvent
{
    public string Kind => "remark";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteString("rule", Rule);
        json.WriteString("severity", Severity.Name());
        json.WriteString("message", Message);
    }
}

internal readonly record struct PinEvent(BoardTime Time, Pins Pin, bool Level) : ITraceEvent
{
    /// <summary>By bit number in <see cref="Pins"/>.</summary>
    public static readonly string[] Names =
    [
        "vccs_10",
        "vccs_90",
        "led_vccs_10",
        "led_vccs_90",
        "led_en",
        "led_pwm",
        "bist_en",
        "cabc_en",
        "hpd",
    ];

    public string Kind => "pin";

    public string Name => Names[int.TrailingZeroCount((int)Pin)];

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteString("name", Name);
        json.WriteNumber("level", Level ? 1 : 0);
    }
}

/// <summary>
/// The board's own source starts, changes or stops LED_PWM. From its edges alone, a stop is known only to within a
/// cycle.
/// </summary>
/// <param name="Time">When.</param>
/// <param name="Running">Whether it runs from now on.</param>
/// <param name="PeriodNs">What it is set to, or 0 if that is not known.</param>
/// <param name="HighNs">The high part of the period.</param>
internal readonly record struct PwmEvent(BoardTime Time, bool Running, long PeriodNs = 0, long HighNs = 0) : ITraceEvent
{
    public string Kind => "pwm";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteBoolean("running", Running);
        if (PeriodNs > 0)
        {
            json.WriteNumber("periodNs", PeriodNs);
            json.WriteNumber("highNs", HighNs);
        }
    }
}

/// <summary>An AUX message, timed at its end.</summary>
internal readonly record struct AuxEvent(BoardTime Time, bool IsReply, byte[] Bytes) : ITraceEvent
{
    public string Kind => IsReply ? "aux-reply" : "aux-request";

    public void WriteFields(Utf8JsonWriter json) => json.WriteString("bytes", Convert.ToHexStringLower(Bytes));
}

internal readonly record struct StatusEvent(BoardTime Time, SinkStatus Status) : ITraceEvent
{
    /// <summary>By bit number in <see cref="PsrErrors"/>.</summary>
    public static readonly string[] ErrorNames = ["crc", "storage", "packet", "wake"];

    public string Kind => "sink";

    public string Display =>
        (Status & SinkStatus.ShowsSelfTest) != 0 ? "self-test"
        : (Status & SinkStatus.ShowsBuffer) != 0 ? "buffer"
        : (Status & SinkStatus.ShowsVideo) != 0 ? "video"
        : (Status & SinkStatus.ShowsBlack) != 0 ? "black"
        : "off";

    public void WriteFields(Utf8JsonWriter json)
    {
        int nibbles = (int)Status;
        json.WriteLanes("lock", nibbles & 7, (nibbles >> 4) & 7, (nibbles >> 8) & 7, (nibbles >> 12) & 7);
        json.WriteBoolean("aligned", (Status & SinkStatus.Aligned) != 0);
        json.WriteBoolean("video", (Status & SinkStatus.VideoValid) != 0);
        json.WriteString("display", Display);
        json.WriteBoolean("backlight", (Status & SinkStatus.BacklightOn) != 0);
        json.WriteBoolean("cabc", (Status & SinkStatus.CabcOn) != 0);
        if (Status.State() != PsrState.Inactive || Status.Errors() != PsrErrors.None)
        {
            json.WriteNumber("psrState", (int)Status.State());
            json.WriteBits("psrErrors", (int)Status.Errors(), ErrorNames);
        }
    }
}

/// <summary>What the board's own source really transmits, whatever it has told the sink.</summary>
internal readonly record struct TransmitterEvent(BoardTime Time, TransmitterState State) : ITraceEvent
{
    public string Kind => "transmitter";

    public void WriteFields(Utf8JsonWriter json)
    {
        uint drive = State.Drive;
        json.WriteNumber("lanes", State.Configuration?.Lanes ?? 0);
        json.WriteNumber("rateMbps", State.Configuration?.Rate.Mbps ?? 0);
        json.WriteBoolean("enhancedFraming", State.EnhancedFraming);
        json.WriteBoolean("assr", State.Assr);
        json.WriteString("pattern", State.Pattern.ToString().ToLowerInvariant());
        json.WriteLanes("swing", drive & 3, (drive >> 8) & 3, (drive >> 16) & 3, (drive >> 24) & 3);
        json.WriteLanes("preEmphasis", (drive >> 3) & 3, (drive >> 11) & 3, (drive >> 19) & 3, (drive >> 27) & 3);
    }
}

/// <summary>Recorded symbols stand in for a source. The rate is null if the user did not give it.</summary>
internal readonly record struct RecordingEvent(BoardTime Time, int Lanes, LinkRate? Rate, bool Assr) : ITraceEvent
{
    public string Kind => "recording";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("lanes", Lanes);
        json.WriteNumberOrNull("rateMbps", Rate?.Mbps);
        json.WriteBoolean("assr", Assr);
    }
}

/// <summary>The source is not LinkSim's own.</summary>
/// <param name="Time">The start of the trace.</param>
/// <param name="OnConnector">It drives the connector, and not the board's transmitter through the C library.</param>
/// <param name="Wired">The pins that it drives.</param>
/// <param name="Lanes">How the board corrects the connector's lanes.</param>
internal readonly record struct OutsideSourceEvent(
    BoardTime Time,
    bool OnConnector,
    Pins Wired,
    ConnectorWiring Lanes = default
) : ITraceEvent
{
    public string Kind => "outside-source";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteBoolean("connector", OnConnector);
        json.WriteBits("wired", (int)Wired, PinEvent.Names);
        if (Lanes.Value != 0)
        {
            json.WriteNumber("laneWiring", Lanes.Value);
        }
    }
}

/// <summary>What a frame carries of its picture.</summary>
internal enum FrameContent
{
    Whole,

    /// <summary>The lines of a selective update. The CRC is of those alone.</summary>
    Update,

    /// <summary>Chunks. The CRC means nothing.</summary>
    Compressed,
}

/// <summary>
/// The source begins a frame. It is fresh unless it repeats the one before; a fresh one is late by the repeats that its
/// upload caused.
/// </summary>
internal readonly record struct FrameSentEvent(
    BoardTime Time,
    uint Picture,
    bool Fresh,
    FrameCrc Crc,
    int UploadBytes,
    int LateFrames,
    FrameContent Content = FrameContent.Whole
) : ITraceEvent
{
    public string Kind => "frame-sent";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("picture", Picture);
        json.WriteBoolean("fresh", Fresh);
        json.WriteCrc("crc", Crc);
        json.WriteNumber("uploadBytes", UploadBytes);
        json.WriteNumber("lateFrames", LateFrames);
        if (Content != FrameContent.Whole)
        {
            json.WriteString("content", Content.ToString().ToLowerInvariant());
        }
    }
}

/// <summary>An MSA that differs from the one before it.</summary>
internal readonly record struct AttributesEvent(BoardTime Time, StreamAttributes Attributes) : ITraceEvent
{
    public string Kind => "msa";

    public void WriteFields(Utf8JsonWriter json)
    {
        StreamAttributes copy = Attributes;
        json.WriteString(
            "bytes",
            Convert.ToHexStringLower(MemoryMarshal.AsBytes(new ReadOnlySpan<StreamAttributes>(in copy)))
        );
    }
}

internal readonly record struct FrameReceivedEvent(BoardTime Time, FrameReport Frame) : ITraceEvent
{
    public string Kind => "frame-received";

    public bool IsDecoded => (Frame.Flags & FrameFlags.Decoded) != 0;

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteCrc("crc", IsDecoded ? Frame.Crc : null);
        json.WriteNumber("activeLines", Frame.ActiveLines);
        json.WriteNumber("totalLines", Frame.TotalLines);
        json.WriteNumber("totalSymbols", Frame.TotalSymbols);
        json.WriteNumber("bytesPerLane", Frame.BytesPerLane);
        json.WriteBoolean("ragged", (Frame.Flags & FrameFlags.Ragged) != 0);
        json.WriteBoolean("enhancedFraming", (Frame.Flags & FrameFlags.Enhanced) != 0);
        if (Frame.Has(FrameFlags.Buffered))
        {
            json.WriteBoolean("buffered", true);
        }

        if (Frame.Has(FrameFlags.Compressed))
        {
            json.WriteNumber("chunks", Frame.Chunks);
        }
    }
}

internal readonly record struct CountersEvent(BoardTime Time, SinkCounters Counters) : ITraceEvent
{
    public string Kind => "counters";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteLanes("symbolErrors", Counters.Lane0, Counters.Lane1, Counters.Lane2, Counters.Lane3);
        json.WriteLanes("lag", Counters.Lag(0), Counters.Lag(1), Counters.Lag(2), Counters.Lag(3));
        json.WriteNumber("vbIds", Counters.BlankingIds);
        json.WriteNumber("otherSeedVbIds", Counters.OtherSeedIds);
    }
}
