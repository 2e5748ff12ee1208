using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;
using Microsoft.Extensions.Logging;

namespace LinkSim.Formats.Traces;

/// <summary>Logs a trace: the source's steps as information, AUX and changes of state as debug, and frames and PWM edges as trace.</summary>
internal sealed partial class TraceLogger(ILogger logger) : ITraceSink
{
    private readonly AuxPairing aux = new();
    private LogLineEvent? place;

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        place = e is LogLineEvent line ? line : place;
        LogLevel level = e switch
        {
            NoteEvent => LogLevel.Information,
            RemarkEvent => LogLevel.Warning,
            LogLineEvent or FrameSentEvent or FrameReceivedEvent or PinEvent { Pin: Pins.LedPwm } => LogLevel.Trace,
            _ => LogLevel.Debug,
        };
        if (logger.IsEnabled(level) && Describe(e) is { } text)
        {
            Log(
                logger,
                level,
                e.Time,
                place is { } at && e is not EdidEvent ? $"line {at.Line}, channel {at.Channel}: {text}" : text
            );
        }
    }

    [LoggerMessage(EventId = 0, Message = "{Time}: {Text}")]
    private static partial void Log(ILogger logger, LogLevel level, BoardTime time, string text);

    private static string Fields(int address, ReadOnlyMemory<byte> bytes) =>
        string.Concat(
            DpcdMap
                .Split(address, bytes)
                .Select(part =>
                    part.Register?.Describe(part.Bytes.Span) is { Length: > 0 } meaning
                        ? $" | {part.Register.Name}: {meaning}"
                        : ""
                )
        );

    private string? Describe(ITraceEvent e) =>
        e switch
        {
            NoteEvent note => note.Text,
            RemarkEvent remark => $"{remark.Rule}: {remark.Message}",
            PinEvent pin => $"{pin.Name} {(pin.Level ? "high" : "low")}",
            PwmEvent pwm => pwm.Running ? "PWM starts" : "PWM stops",
            AuxEvent message => aux.Take(message) is { } exchange
                ? $"AUX {exchange}{(place is null ? "" : Fields(exchange.Request.Address, exchange.Data))}"
                : null,
            AuxFailureEvent or DriverEvent => e.ToString(),
            DpcdEvent printed => $"DPCD {printed.Address:X3}h{Fields(printed.Address, printed.Bytes)}",
            LogLineEvent => null,
            StatusEvent sink =>
                $"sink: lane status {LinkStatus.Of(sink.Status).LaneNibbles:x4}, {(LinkStatus.Of(sink.Status).Aligned ? "" : "not ")}aligned, {((sink.Status & SinkStatus.VideoValid) != 0 ? "valid" : "no")} video, display {sink.Display}",
            TransmitterEvent { State: var state } => state.Configuration is { } link
                ? $"transmitter: {link}, {state.Pattern}, drive {state.Drive:x8}"
                : "transmitter: off",
            AttributesEvent { Attributes: var msa } =>
                $"MSA: {msa.Width}x{msa.Height}, totals {msa.HTotal}x{msa.VTotal}, {msa.Bpc} bpc, Mvid/Nvid {msa.Mvid}/{msa.Nvid}",
            FrameSentEvent sent => $"picture {sent.Picture} sent, CRC {sent.Crc}",
            FrameReceivedEvent received => $"frame received, CRC {received.Frame.Crc}",
            CountersEvent counters => $"symbol errors: {counters.Counters.SymbolErrors}",
            _ => e.Kind,
        };
}
