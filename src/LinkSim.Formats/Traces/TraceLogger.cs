using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using Microsoft.Extensions.Logging;

namespace LinkSim.Formats.Traces;

/// <summary>
/// Logs a trace: the source's steps as information, AUX and changes of state as debug, and frames and PWM edges as
/// trace. The ids and the names of the values are in docs/reference/api.md, and stay as they are.
/// </summary>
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
            PacketEvent => LogLevel.Trace,
            _ => LogLevel.Debug,
        };
        if (!logger.IsEnabled(level))
        {
            return;
        }

        if (place is { } at)
        {
            LogLine(e, level, at);
        }
        else
        {
            LogRun(e, level);
        }
    }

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

    private void LogRun(ITraceEvent e, LogLevel level)
    {
        BoardTime time = e.Time;
        switch (e)
        {
            case NoteEvent note:
                Step(time, note.Text);
                break;
            case RemarkEvent remark:
                Remark(time, remark.Rule, remark.Message);
                break;
            case PinEvent pin:
                Pin(level, time, pin.Name, pin.Level ? "high" : "low");
                break;
            case PwmEvent pwm:
                Pwm(time, pwm.Running ? "starts" : "stops");
                break;
            case AuxEvent message:
                LogExchange(aux.Take(message));
                break;
            case StatusEvent sink:
                LinkStatus status = LinkStatus.Of(sink.Status);
                Sink(
                    time,
                    status.LaneNibbles,
                    status.Aligned,
                    (sink.Status & SinkStatus.VideoValid) != 0,
                    sink.Display
                );
                break;
            case TransmitterEvent { State: { Configuration: { } link } state }:
                Transmitter(time, link, state.Pattern, state.Drive);
                break;
            case TransmitterEvent:
                TransmitterOff(time);
                break;
            case AttributesEvent { Attributes: var msa }:
                Msa(time, msa.Width, msa.Height, msa.HTotal, msa.VTotal, msa.Bpc, msa.Mvid, msa.Nvid);
                break;
            case FrameSentEvent sent:
                Sent(time, sent.Picture, sent.Crc);
                break;
            case FrameReceivedEvent received:
                Received(time, received.Frame.Crc);
                break;
            case CountersEvent counters:
                Counters(time, counters.Counters.SymbolErrors);
                break;
            case PacketEvent packet:
                string meaning = PacketText.Describe(packet.Packet, packet.Faults);
                Packet(time, meaning);
                break;
            case BrightnessEvent brightness:
                Brightness(time, brightness.Level, brightness.By);
                break;
            case KernelEvent kernel:
                Kernel(time, kernel.Text);
                break;
            default:
                Other(time, e.Kind);
                break;
        }
    }

    private void LogExchange(AuxExchange? exchange)
    {
        if (exchange is { } done)
        {
            string request = $"{(done.Request.IsNative ? "" : "I2C ")}{(done.Request.IsRead ? "read" : "write")}";
            string bytes = string.Join(' ', done.Data.ToArray().Select(value => $"{value:x2}"));
            string? name = done.Request.IsNative ? DpcdAddress.NameOf(done.Request.Address) : "device";
            Aux(done.Time, request, done.Request.Address, name, bytes, done.Code);
        }
    }

    private void LogLine(ITraceEvent e, LogLevel level, LogLineEvent at)
    {
        string? text = e switch
        {
            NoteEvent note => note.Text,
            RemarkEvent remark => $"{remark.Rule}: {remark.Message}",
            AuxEvent message => aux.Take(message) is { } done
                ? $"AUX {done}{Fields(done.Request.Address, done.Data)}"
                : null,
            AuxFailureEvent or DriverEvent or ComplaintEvent => e.ToString(),
            DpcdEvent printed => $"DPCD {printed.Address:X3}h{Fields(printed.Address, printed.Bytes)}",
            LogLineEvent or EdidEvent or EndEvent => null,
            _ => e.Kind,
        };
        if (text is not null)
        {
            Line(level, e.Time, at.Line, at.Channel, text);
        }
    }

    [LoggerMessage(1, LogLevel.Information, "{Time}: {Text}")]
    private partial void Step(BoardTime time, string text);

    [LoggerMessage(2, LogLevel.Warning, "{Time}: {Rule}: {Text}")]
    private partial void Remark(BoardTime time, string rule, string text);

    [LoggerMessage(EventId = 3, Message = "{Time}: {Name} {State}")]
    private partial void Pin(LogLevel level, BoardTime time, string name, string state);

    [LoggerMessage(4, LogLevel.Debug, "{Time}: PWM {State}")]
    private partial void Pwm(BoardTime time, string state);

    [LoggerMessage(5, LogLevel.Debug, "{Time}: AUX {Request} {Address:X3}h {Register}: {Bytes} ({Reply})")]
    private partial void Aux(
        BoardTime time,
        string request,
        int address,
        string? register,
        string bytes,
        AuxReplyCode reply
    );

    [LoggerMessage(
        6,
        LogLevel.Debug,
        "{Time}: sink: lane status {Lanes:x4}, aligned {Aligned}, video {Video}, display {Display}"
    )]
    private partial void Sink(BoardTime time, int lanes, bool aligned, bool video, string display);

    [LoggerMessage(7, LogLevel.Debug, "{Time}: transmitter: {Link}, {Pattern}, drive {Drive:x8}")]
    private partial void Transmitter(BoardTime time, LinkConfiguration link, LinkPattern pattern, uint drive);

    [LoggerMessage(8, LogLevel.Debug, "{Time}: transmitter: off")]
    private partial void TransmitterOff(BoardTime time);

    [LoggerMessage(
        9,
        LogLevel.Debug,
        "{Time}: MSA: {Width}x{Height}, totals {HTotal}x{VTotal}, {Bpc} bpc, Mvid/Nvid {Mvid}/{Nvid}"
    )]
    private partial void Msa(
        BoardTime time,
        int width,
        int height,
        int hTotal,
        int vTotal,
        int bpc,
        long mvid,
        long nvid
    );

    [LoggerMessage(10, LogLevel.Trace, "{Time}: picture {Picture} sent, CRC {Crc}")]
    private partial void Sent(BoardTime time, uint picture, FrameCrc crc);

    [LoggerMessage(11, LogLevel.Trace, "{Time}: frame received, CRC {Crc}")]
    private partial void Received(BoardTime time, FrameCrc crc);

    [LoggerMessage(12, LogLevel.Debug, "{Time}: symbol errors: {SymbolErrors}")]
    private partial void Counters(BoardTime time, long symbolErrors);

    [LoggerMessage(EventId = 13, Message = "{Time}: line {Line}, channel {Channel}: {Text}")]
    private partial void Line(LogLevel level, BoardTime time, long line, int channel, string text);

    [LoggerMessage(14, LogLevel.Debug, "{Time}: {Kind}")]
    private partial void Other(BoardTime time, string kind);

    [LoggerMessage(15, LogLevel.Debug, "{Time}: kernel: {Text}")]
    private partial void Kernel(BoardTime time, string text);

    [LoggerMessage(16, LogLevel.Trace, "{Time}: packet: {Text}")]
    private partial void Packet(BoardTime time, string text);

    [LoggerMessage(17, LogLevel.Debug, "{Time}: brightness {Level}, by {By}")]
    private partial void Brightness(BoardTime time, double level, string by);
}
