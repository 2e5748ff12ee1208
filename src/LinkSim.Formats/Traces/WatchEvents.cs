using System.Text.Json;
using LinkSim.Protocol;

namespace LinkSim.Formats.Traces;

/// <summary>
/// The sink is being switched to the connector. Pins that rise before that is done were high already.
/// </summary>
internal readonly record struct AttachEvent(BoardTime Time, bool Done) : ITraceEvent
{
    public string Kind => "attach";

    public void WriteFields(Utf8JsonWriter json) => json.WriteBoolean("done", Done);
}

/// <summary>
/// The picture that an outside source should show, and its CRC at the size and depth of the latest MSA, if that is
/// usable.
/// </summary>
internal readonly record struct ExpectedEvent(BoardTime Time, string Picture, FrameCrc? Crc) : ITraceEvent
{
    public string Kind => "expected";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteString("picture", Picture);
        json.WriteCrc("crc", Crc);
    }
}
