using LinkSim.Lab;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Traces;

/// <summary>Gives users a trace as objects. The rules take it as structs, so that a stream allocates nothing.</summary>
internal sealed class TracePublisher(Action<TraceEvent> onEvent) : ITraceSink
{
    private readonly AuxPairing pairing = new();

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        TimeSpan time = e.Time.ToTimeSpan();
        if (Publish(e, time) is { } known)
        {
            onEvent(known);
        }

        if (e is AuxEvent message && pairing.Take(message) is { Request.IsNative: true, Code: AuxReplyCode.Ack } done)
        {
            onEvent(
                new DpcdAccess
                {
                    Time = time,
                    IsWrite = done.Request.IsWrite,
                    Address = done.Request.Address,
                    Bytes = done.Data,
                }
            );
        }
    }

    private static TraceEvent? Publish(ITraceEvent e, TimeSpan time) =>
        e switch
        {
            PinEvent pin => new PinChanged
            {
                Time = time,
                Name = pin.Name,
                IsHigh = pin.Level,
            },
            AuxEvent aux => new AuxMessage
            {
                Time = time,
                IsReply = aux.IsReply,
                Bytes = aux.Bytes,
            },
            TransmitterEvent { State: var state } => new TransmitterChanged
            {
                Time = time,
                Link = state.Configuration,
                Pattern = TrainingPatterns.Of(state.Pattern),
                SendsVideo = state is { Configuration: not null, Pattern: LinkPattern.Video },
                Levels = [.. BitConverter.GetBytes(state.Drive).Select(set => DriveLevel.FromLaneSet(set))],
            },
            StatusEvent { Status: var status } => new SinkChanged
            {
                Time = time,
                Status = LinkStatus.Of(status),
                HasVideo = status.HasFlag(SinkStatus.VideoValid),
                ShowsVideo = status.HasFlag(SinkStatus.ShowsVideo),
                ShowsOwnBuffer = status.HasFlag(SinkStatus.ShowsBuffer),
                IsLit = status.HasFlag(SinkStatus.BacklightOn),
            },
            FrameSentEvent sent => new FrameSent
            {
                Time = time,
                Picture = sent.Picture,
                IsFresh = sent.Fresh,
                Crc = sent.Crc,
            },
            FrameReceivedEvent got => new FrameReceived
            {
                Time = time,
                Crc = got.IsDecoded ? got.Frame.Crc : null,
                ActiveLines = got.Frame.ActiveLines,
            },
            PacketEvent packet => new PacketReceived
            {
                Time = time,
                Bytes = packet.Packet.Bytes.ToArray(),
                IsIntact = packet.IsIntact,
            },
            BrightnessEvent brightness => new BrightnessChanged { Time = time, Level = brightness.Level },
            _ => null,
        };
}
