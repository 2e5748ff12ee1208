using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Backlight;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Boards;

/// <summary>
/// Follows a trace with a model of the panel's backlight, and adds each change of brightness to it. Attach it after
/// the sinks that judge and save, so that they have the cause first.
/// </summary>
internal sealed class BrightnessRecorder(ITraceSink trace, PanelBacklight backlight) : ITraceSink
{
    // No reply comes later than this after its request.
    private static readonly BoardTime LatestReply = BoardTime.FromMicroseconds(600);

    private readonly AuxPairing pairing = new();
    private readonly BrightnessDuty duty = new();
    private Brightness recorded = Brightness.Off;
    private BoardTime? askedAt;
    private bool isLit;
    private bool mayHaveChanged;

    /// <summary>Null for a sink that offers no level over AUX, whose brightness is just the duty of its pin.</summary>
    public static BrightnessRecorder? For(ServedSink sink, ITraceSink trace)
    {
        if (sink.Backlight.Interfaces == BacklightInterfaces.None)
        {
            return null;
        }

        double mostNits = sink.Luminance?.MaxNits is > 0 and var stated ? stated : PanelBacklight.UsualNits;
        return new(trace, new PanelBacklight(address => sink[address], sink.BacklightFaults, mostNits));
    }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is BrightnessEvent or EndEvent)
        {
            return;
        }

        double before = duty.Value;
        duty.Add(e);
        mayHaveChanged |= duty.Value != before;
        switch (e)
        {
            case AuxEvent message:
                Follow(message);
                break;
            case PinEvent { Pin: Pins.Vccs90, Level: false }:
                backlight.LosePower();
                break;
            case StatusEvent sink when sink.Status.HasFlag(SinkStatus.BacklightOn) != isLit:
                isLit = !isLit;
                mayHaveChanged = true;
                break;
        }

        // One write may both light the panel and set its level, and the board tells of the first before the reply.
        if (mayHaveChanged && !(e.Time - askedAt <= LatestReply))
        {
            Record(e.Time);
        }
    }

    private void Follow(in AuxEvent message)
    {
        askedAt = message.IsReply ? null : message.Time;
        if (pairing.Take(message) is { Code: AuxReplyCode.Ack, Request: { IsNative: true, IsWrite: true } } write)
        {
            backlight.Write(write.Request.Address, write.Data.Span, write.Time);
            mayHaveChanged = true;
        }
    }

    private void Record(BoardTime time)
    {
        mayHaveChanged = false;
        Brightness now = backlight.Result(isLit, duty.Value);
        if (now != recorded)
        {
            recorded = now;
            trace.Add(new BrightnessEvent(time, now.Level, now.Nits, now.By, now.Hertz));
        }
    }
}
