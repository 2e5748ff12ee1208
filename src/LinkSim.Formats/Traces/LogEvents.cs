using System.Text.Json;
using LinkSim.Protocol;

namespace LinkSim.Formats.Traces;

// The events that only the trace of a kernel log has.

/// <summary>The log that a trace was read from, and the channel that the user chose, if any.</summary>
internal sealed record LogOrigin(string File, string? Channel);

internal enum LogClock
{
    None,

    /// <summary>The time of day at which a logger received the line.</summary>
    Wall,

    /// <summary>The kernel's own stamp, in microseconds.</summary>
    Kernel,
}

/// <summary>
/// The events that follow come from this line of the log, and belong to this AUX channel. Channels count from 1.
/// </summary>
internal readonly record struct LogLineEvent(BoardTime Time, long Line, int Channel, string? Name, LogClock Clock)
    : ITraceEvent
{
    public const int MaxChannels = 64;

    public string Kind => "log-line";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("line", Line);
        json.WriteNumber("channel", Channel);
        json.WriteString("name", Name);
        json.WriteString(
            "clock",
            Clock switch
            {
                LogClock.Kernel => "kernel",
                LogClock.Wall => "wall",
                _ => "none",
            }
        );
    }
}

/// <summary>Accesses may be missing here.</summary>
internal readonly record struct LogGapEvent(BoardTime Time) : ITraceEvent
{
    public string Kind => "log-gap";

    public void WriteFields(Utf8JsonWriter json) { }
}

/// <summary>
/// An access that failed in all its tries, with Linux's negative error number, or 0 if the log gives none.
/// </summary>
internal readonly record struct AuxFailureEvent(BoardTime Time, int? Address, bool IsWrite, int Error) : ITraceEvent
{
    public string Kind => "aux-failed";

    /// <summary>The driver's error message, if that is how the log tells of it.</summary>
    public string? Message { get; init; }

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumberOrNull("address", Address);
        json.WriteBoolean("write", IsWrite);
        json.WriteNumber("error", Error);
        if (Message is not null)
        {
            json.WriteString("message", Message);
        }
    }

    public override string ToString()
    {
        string access = Address is { } address
            ? $"{(IsWrite ? "a write to" : "a read of")} DPCD {address:X3}h"
            : "an access";
        string cause = Error switch
        {
            -110 => "timed out with no reply",
            -5 => "was refused or deferred",
            -71 => "got a short reply",
            -6 => "found nothing connected",
            _ => "failed",
        };
        return Error < 0 ? $"{access} {cause} (error -{-(long)Error})" : $"{access} {cause}";
    }
}

/// <summary>Bytes of the sink's DPCD that the driver printed.</summary>
internal readonly record struct DpcdEvent(BoardTime Time, int Address, byte[] Bytes) : ITraceEvent
{
    public string Kind => "dpcd";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("address", Address);
        json.WriteString("bytes", Convert.ToHexStringLower(Bytes));
    }
}

/// <summary>What a driver's own message says. docs/reference/logs.md gives the values of each.</summary>
internal enum DriverStep
{
    SinkRates,
    SinkLanes,
    Mode,
    RateCode,
    RateIndex,
    Swing,
    PreEmphasis,
    Pattern,
    Status,
    Recovered,
    RecoveryFailed,
    RecoveryLost,
    Equalised,
    EqualisationFailed,
    Passed,
    Failed,

    /// <summary>A training begins.</summary>
    Begun,

    /// <summary>The rate and the lanes of the latest training.</summary>
    Link,

    /// <summary>The writes that begin a training have failed.</summary>
    NotStarted,

    /// <summary>A training has failed, in a phase that is not told.</summary>
    Aborted,

    /// <summary>The driver will try again, and may say nothing if that works.</summary>
    Retrying,

    /// <summary>A caller's word on a failure that may have been told already.</summary>
    GaveUp,
    PsrOn,
    PsrOff,
    ReplayOn,
    ReplayOff,
    Mso,
}

/// <summary>A driver's message that is a warning under <paramref name="Rule"/>.</summary>
internal readonly record struct ComplaintEvent(BoardTime Time, string Rule, string Message) : ITraceEvent
{
    public string Kind => "complaint";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteString("rule", Rule);
        json.WriteString("message", Message);
    }
}

/// <summary>
/// A driver's own message. <paramref name="Repeater"/> is 0 for the sink, and null if the message does not say.
/// </summary>
internal readonly record struct DriverEvent(BoardTime Time, DriverStep Step, int? Repeater, int[] Values) : ITraceEvent
{
    /// <summary>By <see cref="DriverStep"/>.</summary>
    public static readonly string[] Names =
    [
        "sink-rates",
        "sink-lanes",
        "mode",
        "rate-code",
        "rate-index",
        "swing",
        "pre-emphasis",
        "pattern",
        "status",
        "recovered",
        "recovery-failed",
        "recovery-lost",
        "equalised",
        "equalisation-failed",
        "passed",
        "failed",
        "begun",
        "link",
        "not-started",
        "aborted",
        "retrying",
        "gave-up",
        "psr-on",
        "psr-off",
        "replay-on",
        "replay-off",
        "mso",
    ];

    public string Kind => "driver";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteString("step", Names[(int)Step]);
        json.WriteNumberOrNull("repeater", Repeater);
        json.WriteLanes("values", [.. Values.Select(value => (long)value)]);
    }

    public override string ToString()
    {
        bool isHex = Step is DriverStep.Status or DriverStep.RateCode;
        string values = string.Join(' ', Values.Select(value => isHex ? $"{value:x2}" : $"{value}"));
        return $"driver: {Names[(int)Step]} {values}".TrimEnd();
    }
}

/// <summary>
/// An EDID that the log prints. It belongs to no channel. <paramref name="Damage"/> says why it ends early, if the text
/// shows that.
/// </summary>
internal readonly record struct EdidEvent(BoardTime Time, long Line, byte[] Bytes, string? Damage) : ITraceEvent
{
    /// <summary>The rule under which a fault of an EDID is reported.</summary>
    public const string Rule = "edid.read";

    public string Kind => "edid";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("line", Line);
        json.WriteString("bytes", Convert.ToHexStringLower(Bytes));
        json.WriteString("damage", Damage);
    }
}
