using LinkSim.Formats.Traces;

namespace LinkSim.Lab;

/// <summary>
/// Something that happened in a run. Later releases add kinds, so pass over those that you do not know.
/// </summary>
public abstract class TraceEvent
{
    private protected TraceEvent() { }

    /// <summary>On the board's clock.</summary>
    public TimeSpan Time { get; internal init; }

    /// <summary>Passes on each event of a saved run, in order.</summary>
    /// <param name="path">A trace.jsonl, or the folder that holds one.</param>
    /// <param name="onEvent">Takes them.</param>
    /// <exception cref="InputException">The file is missing or damaged.</exception>
    public static void Replay(string path, Action<TraceEvent> onEvent)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(onEvent);
        using var reader = new TraceReader(Directory.Exists(path) ? Path.Combine(path, "trace.jsonl") : path);
        reader.Replay(new TracePublisher(onEvent));
    }
}

/// <summary>A pin, a comparator on a rail, or HPD has moved.</summary>
public sealed class PinChanged : TraceEvent
{
    internal PinChanged() { }

    /// <summary>As in a saved trace, such as <c>vccs_90</c> or <c>hpd</c>.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its new level.</summary>
    public bool IsHigh { get; internal init; }
}

/// <summary>An AUX request or reply has ended.</summary>
public sealed class AuxMessage : TraceEvent
{
    internal AuxMessage() { }

    /// <summary>Whether it came from the sink.</summary>
    public bool IsReply { get; internal init; }

    /// <summary>As on the wire.</summary>
    public ReadOnlyMemory<byte> Bytes { get; internal init; }
}

/// <summary>The sink has acknowledged a DPCD read or write. It follows the two messages that make it up.</summary>
public sealed class DpcdAccess : TraceEvent
{
    internal DpcdAccess() { }

    /// <summary>Whether it was a write.</summary>
    public bool IsWrite { get; internal init; }

    /// <summary>Of its first byte.</summary>
    public int Address { get; internal init; }

    /// <summary>Those read or written.</summary>
    public ReadOnlyMemory<byte> Bytes { get; internal init; }
}

/// <summary>What the source sends on the main link has changed.</summary>
public sealed class TransmitterChanged : TraceEvent
{
    internal TransmitterChanged() { }

    /// <summary>Null while the transmitter is off.</summary>
    public LinkConfiguration? Link { get; internal init; }

    /// <summary>None for the idle pattern and for video.</summary>
    public TrainingPattern Pattern { get; internal init; }

    /// <summary>Whether it is set to send video.</summary>
    public bool SendsVideo { get; internal init; }

    /// <summary>For each of four lanes.</summary>
    public IReadOnlyList<DriveLevel> Levels { get; internal init; } = [];
}

/// <summary>The sink's lock, picture or backlight has changed.</summary>
public sealed class SinkChanged : TraceEvent
{
    internal SinkChanged() { }

    /// <summary>The lock of each lane. It has no requests.</summary>
    public LinkStatus Status { get; internal init; }

    /// <summary>Whether valid video arrives.</summary>
    public bool HasVideo { get; internal init; }

    /// <summary>Whether the panel shows it.</summary>
    public bool ShowsVideo { get; internal init; }

    /// <summary>Whether the panel shows the frame in its own buffer instead, in self refresh.</summary>
    public bool ShowsOwnBuffer { get; internal init; }

    /// <summary>Whether the backlight is on.</summary>
    public bool IsLit { get; internal init; }
}

/// <summary>The source has begun a frame.</summary>
public sealed class FrameSent : TraceEvent
{
    internal FrameSent() { }

    /// <summary>The number of its picture, from 0.</summary>
    public long Picture { get; internal init; }

    /// <summary>False if it repeats the frame before.</summary>
    public bool IsFresh { get; internal init; }

    /// <summary>As the host computed it.</summary>
    public FrameCrc Crc { get; internal init; }
}

/// <summary>A secondary packet has reached the sink.</summary>
public sealed class PacketReceived : TraceEvent
{
    internal PacketReceived() { }

    /// <summary>HB0 to HB3, and the payload.</summary>
    public ReadOnlyMemory<byte> Bytes { get; internal init; }

    /// <summary>Whether all its parity bytes were right.</summary>
    public bool IsIntact { get; internal init; }
}

/// <summary>The brightness of a panel that can be dimmed over AUX has changed.</summary>
public sealed class BrightnessChanged : TraceEvent
{
    internal BrightnessChanged() { }

    /// <summary>From 0, which is dark, to 1.</summary>
    public double Level { get; internal init; }
}

/// <summary>A whole frame has reached the sink.</summary>
public sealed class FrameReceived : TraceEvent
{
    internal FrameReceived() { }

    /// <summary>As the sink measured it, or null if it could not unpack the frame.</summary>
    public FrameCrc? Crc { get; internal init; }

    /// <summary>As the sink counted them.</summary>
    public int ActiveLines { get; internal init; }
}
