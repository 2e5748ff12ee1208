using LinkSim.Emulator.Parts;
using LinkSim.Emulator.Sink;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Emulator;

/// <summary>Runs an outside source in the board's time, and carries AUX and HPD between it and the sink.</summary>
internal sealed class ConnectorPort(IOutsideSource source, RegisterFile registers, PanelSink sink, EventWriter events)
{
    private ConnectorDrive drive;
    private (byte[] Bytes, bool IsReply, BoardTime End)? message;
    private bool hpd;

    public Pins Pins => drive.Pins & (Pins.Hpd - 1);

    public ICodeSource? Link => drive.Link;

    public BoardTime NextDeadline => BoardTime.Min(drive.Until, message?.End ?? BoardTime.Never);

    private bool CarriesAux => (registers.SinkOptions & SinkOptions.ConnectorAux) != 0;

    /// <summary>
    /// Returns whether the source has acted. Call it again once the sink has the pins, since they may move HPD.
    /// </summary>
    public bool AdvanceTo(BoardTime now)
    {
        byte[]? reply = EndMessage(now);
        bool level = CarriesAux && sink.Hpd;
        if (reply is null && level == hpd && now < drive.Until)
        {
            return false;
        }

        drive = source.React(new ConnectorSense(now, hpd = level, reply));
        if (drive.Request is { } request)
        {
            message = (request, false, now + AuxRequest.Duration(request.Length));
        }

        return true;
    }

    /// <summary>Returns a reply that has ended.</summary>
    private byte[]? EndMessage(BoardTime now)
    {
        if (message is not var (bytes, isReply, end) || now < end)
        {
            return null;
        }

        message = null;
        if (!CarriesAux || bytes.Length is 0 or > AuxBytes.Capacity || (isReply && !sink.Powered))
        {
            return null;
        }

        events.Event(isReply ? MessageType.AuxReply : MessageType.AuxRequest, now, new AuxBytes(bytes));
        if (!isReply && sink.Answer(bytes) is { } answer)
        {
            message = (
                answer,
                true,
                now
                    + BoardTime.FromMicroseconds((ushort)registers[Register.ReplyDelay])
                    + AuxRequest.Duration(answer.Length)
            );
        }

        return isReply ? bytes : null;
    }
}
