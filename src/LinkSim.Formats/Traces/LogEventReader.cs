using System.Text.Json;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Traces;

/// <summary>Reads the events that only the trace of a kernel log has.</summary>
internal static class LogEventReader
{
    /// <summary>Returns what passes the event on, which is nothing for one that a later release has added.</summary>
    public static Action Read(JsonElement e, BoardTime time, ITraceSink sink)
    {
        string Text(string name) => e.GetProperty(name).GetString() ?? throw new FormatException();
        bool Flag(string name) => e.GetProperty(name).GetBoolean();
        bool IsNull(string name) => e.GetProperty(name).ValueKind == JsonValueKind.Null;
        int Within(string name, int min, int max) =>
            e.GetProperty(name).GetInt32() is var value && value >= min && value <= max
                ? value
                : throw new FormatException();
        int Address() => Within("address", 0, AuxRequest.MaxAddress);
        Action Add<T>(T value)
            where T : struct, ITraceEvent => () => sink.Add(value);

        return Text("event") switch
        {
            "log-line" => Add(
                new LogLineEvent(
                    time,
                    e.GetProperty("line").GetInt64(),
                    Within("channel", 1, LogLineEvent.MaxChannels),
                    e.PrintableOrNull("name"),
                    Text("clock") switch
                    {
                        "kernel" => LogClock.Kernel,
                        "wall" => LogClock.Wall,
                        _ => LogClock.None,
                    }
                )
            ),
            "log-gap" => Add(new LogGapEvent(time)),
            "aux-failed" => Add(
                new AuxFailureEvent(
                    time,
                    IsNull("address") ? null : Address(),
                    Flag("write"),
                    e.GetProperty("error").GetInt32()
                )
                {
                    Message = e.TryGetProperty("message", out _) ? Words.Printable(Text("message")) : null,
                }
            ),
            "complaint" => Add(
                new ComplaintEvent(time, Words.Printable(Text("rule")), Words.Printable(Text("message")))
            ),
            "dpcd" => Add(new DpcdEvent(time, Address(), Convert.FromHexString(Text("bytes")))),
            "driver" when Array.IndexOf(DriverEvent.Names, Text("step")) is var step and >= 0 => Add(
                new DriverEvent(
                    time,
                    (DriverStep)step,
                    IsNull("repeater") ? null : Within("repeater", 0, Repeaters.Max),
                    [.. e.GetProperty("values").EnumerateArray().Select(value => value.GetInt32())]
                )
            ),
            "edid" => Add(
                new EdidEvent(
                    time,
                    e.GetProperty("line").GetInt64(),
                    Convert.FromHexString(Text("bytes")),
                    e.PrintableOrNull("damage")
                )
            ),
            _ => Nothing,
        };
    }

    private static void Nothing() { }
}
