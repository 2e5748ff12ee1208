using System.Text.Json;
using LinkSim.Protocol;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Traces;

/// <summary>A secondary packet has reached the sink. A damaged one is given as it came.</summary>
internal readonly record struct PacketEvent(BoardTime Time, SecondaryPacket Packet, PacketFaults Faults) : ITraceEvent
{
    /// <summary>By bit number in <see cref="PacketFaults"/>.</summary>
    public static readonly string[] FaultNames = ["header", "payload"];

    public string Kind => "packet";

    public bool IsIntact => Faults == PacketFaults.None;

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteString("type", PacketText.NameOf(Packet.Type));
        json.WriteString("bytes", Convert.ToHexStringLower(Packet.Bytes));
        json.WriteBits("damaged", (int)Faults, FaultNames);
    }
}

/// <summary>The source means the panel to show a picture that it has not sent as a whole frame.</summary>
/// <param name="Time">From when.</param>
/// <param name="Picture">It stands until a whole frame with this number, or a later one, is sent.</param>
/// <param name="Crc">Of the whole picture.</param>
internal readonly record struct MeantEvent(BoardTime Time, uint Picture, FrameCrc Crc) : ITraceEvent
{
    public string Kind => "meant";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("picture", Picture);
        json.WriteCrc("crc", Crc);
    }
}

/// <summary>What the panel's own buffer holds after an entry into self refresh or an update.</summary>
/// <param name="Time">When the host had read it back.</param>
/// <param name="Since">When the entry or the update ended.</param>
/// <param name="Crc">Of the whole buffer.</param>
internal readonly record struct ShownEvent(BoardTime Time, BoardTime Since, FrameCrc Crc) : ITraceEvent
{
    /// <summary>How long the buffer may lag behind what is meant: time for a wake and a slow frame.</summary>
    public static BoardTime Grace => BoardTime.FromMilliseconds(100);

    public string Kind => "shown";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("sinceNs", Since.Nanoseconds);
        json.WriteCrc("crc", Crc);
    }
}

/// <summary>The brightness of a panel that can be dimmed over AUX has changed.</summary>
/// <param name="Time">When.</param>
/// <param name="Level">From 0, which is dark, to 1.</param>
/// <param name="Nits">Where the interface sets a luminance.</param>
/// <param name="By">What decides it, such as "pwm" or "vesa".</param>
/// <param name="Hertz">The frequency of the panel's own PWM, where the source has set it.</param>
internal readonly record struct BrightnessEvent(
    BoardTime Time,
    double Level,
    double? Nits,
    string By,
    double? Hertz = null
) : ITraceEvent
{
    public string Kind => "brightness";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("level", Level);
        json.WriteNumberOrNull("nits", Nits);
        json.WriteString("by", By);
        if (Hertz is { } hertz)
        {
            json.WriteNumber("hertz", hertz);
        }
    }
}
