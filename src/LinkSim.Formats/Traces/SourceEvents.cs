using System.Text.Json;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol;

namespace LinkSim.Formats.Traces;

/// <summary>The run is over. A trace without this is that of a run that was killed, or has been cut.</summary>
internal readonly record struct EndEvent(BoardTime Time) : ITraceEvent
{
    public string Kind => "end";

    public void WriteFields(Utf8JsonWriter json) { }
}

/// <summary>The source declares the most that its PHY can do.</summary>
internal readonly record struct LimitsEvent(BoardTime Time, SourceLimits Limits) : ITraceEvent
{
    public string Kind => "limits";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("lanes", Limits.Lanes);
        json.WriteNumber("rateMbps", Limits.RateMbps);
        json.WriteNumber("swing", Limits.Swing);
        json.WriteNumber("pattern", Limits.Pattern);
    }
}

/// <summary>The source says whether it believes that it has brought the link up.</summary>
internal readonly record struct BeliefEvent(BoardTime Time, bool LinkIsUp, string? Message) : ITraceEvent
{
    public string Kind => "belief";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteBoolean("linkIsUp", LinkIsUp);
        json.WriteString("message", Message);
    }
}

/// <summary>The source asked for video that its link cannot carry, and so none was sent.</summary>
internal readonly record struct VideoRefusedEvent(BoardTime Time, string Reason) : ITraceEvent
{
    public string Kind => "video-refused";

    public void WriteFields(Utf8JsonWriter json) => json.WriteString("reason", Reason);
}
