using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Sink;

/// <summary>
/// The panel. It sees only pins, AUX bytes and code groups, and keeps its power, HPD and display state.
/// </summary>
internal sealed class PanelSink : IVideoObserver
{
    private const int Asleep = 2,
        AsleepWithAux = 5;

    private static readonly BoardTime IrqPulse = BoardTime.FromMicroseconds(750);

    private readonly RegisterFile registers;
    private readonly EventWriter events;
    private readonly DpcdPort dpcd;
    private readonly EdidPort edid;
    private readonly AuxFaults faults;
    private readonly Latches latches;
    private readonly SelfRefresh selfRefresh;
    private readonly SinkScript script;
    private readonly FrameChecker frames;
    private readonly LinkReceiver receiver;
    private LinkSignal? signal;
    private Pins inputs,
        reportedPins;
    private SinkStatus reportedStatus;
    private BoardTime now,
        irqEnd;
    private BoardTime blackAt = BoardTime.Never,
        readyAt = BoardTime.Never,
        videoAt = BoardTime.Never,
        awakeAt = BoardTime.Never;
    private bool linkWasUp;
    private bool? forcedHpd;

    public PanelSink(RegisterFile registers, LineStore store, EventWriter events)
    {
        this.registers = registers;
        this.events = events;
        frames = new FrameChecker(registers, store, this);
        receiver = new LinkReceiver(registers, frames, time =>
        {
            AdvanceTo(time);
            Report();
        });
        dpcd = new DpcdPort(registers, receiver);
        edid = new EdidPort(registers);
        latches = new Latches(registers);
        faults = new AuxFaults(registers, latches);
        selfRefresh = new SelfRefresh(registers, dpcd, latches, RaiseIrq);
        script = new SinkScript(registers);
    }

    public bool Hpd => forcedHpd ?? (now >= readyAt && now >= irqEnd);

    public bool IsAligned => (reportedStatus & SinkStatus.Aligned) != 0;

    public SinkCounters Counters =>
        receiver.Counters with
        {
            BlankingIds = frames.BlankingIds,
            OtherSeedIds = frames.OtherSeedIds,
        };

    /// <summary>When the sink will next change by itself.</summary>
    public BoardTime NextDeadline =>
        BoardTime.Min(
            script.Due,
            BoardTime.Min(
                BoardTime.Min(Future(blackAt), Future(readyAt)),
                BoardTime.Min(Future(videoAt), Future(irqEnd))
            )
        );

    public bool Powered => (inputs & Pins.Vccs90) != 0;

    private int PowerState => dpcd[DpcdAddress.SetPower] & 7;

    public void AdvanceTo(BoardTime time)
    {
        while (NextDeadline <= time)
        {
            now = NextDeadline;
            if (script.Due <= now)
            {
                Perform(script.Take());
            }

            Report();
        }

        now = BoardTime.Max(now, time);
    }

    public void SetPins(Pins levels)
    {
        Pins changed = inputs ^ levels;
        inputs = levels;
        if ((changed & Pins.Vccs90) != 0)
        {
            blackAt = Powered ? now + registers.Microseconds(Register.BlackDelay) : BoardTime.Never;
            readyAt = Powered ? now + registers.Microseconds(Register.HpdDelay) : BoardTime.Never;
            irqEnd = default;
            linkWasUp = false;
            forcedHpd = null;
            script.Restart(Powered ? now : null);
            faults.Reset();
            latches.Restart(now);
            selfRefresh.Reset();
            dpcd.Reset();
            edid.Reset();
            Tune();
        }

        if (changed != 0)
        {
            Report();
        }
    }

    public void SetSignal(LinkSignal? present)
    {
        signal = present;
        Tune();
        Report();
    }

    public void Receive(CodeBlock codes, PlanePair block, long firstSymbol) =>
        receiver.Receive(codes, block, firstSymbol);

    /// <summary>The reply to a request that has just ended, or null for silence.</summary>
    public byte[]? Answer(byte[] wire)
    {
        if (now < readyAt || AuxRequest.Parse(wire) is not { } request)
        {
            return null;
        }

        awakeAt =
            PowerState != Asleep
                ? BoardTime.Never
                : BoardTime.Min(awakeAt, now + registers.Microseconds(Register.WakeDelay));
        if (PowerState == Asleep && now < awakeAt)
        {
            return null;
        }

        if (!request.IsWellFormed)
        {
            return [(byte)AuxReplyCode.Nack];
        }

        var (action, value) = faults.Match(request, now);
        bool slowWrite = !request.IsNative && !request.IsRead && value == (byte)AuxReplyCode.I2cDefer;
        if (action == AuxFaultAction.Silence || (action == AuxFaultAction.Reply && !slowWrite))
        {
            return action == AuxFaultAction.Reply ? [value] : null;
        }

        // The link drops before a write, so that the write does not hush the IRQ; and after a read, which still sees it
        // up.
        DropLink(action == AuxFaultAction.Unlock && !request.IsRead);
        byte[] reply = CarryOut(
            request,
            action == AuxFaultAction.Shorten ? Math.Min(value, request.Length) : request.Length
        );
        for (int i = 1; i < reply.Length; i++)
        {
            reply[i] = action switch
            {
                AuxFaultAction.Garble => (byte)(reply[i] ^ value),
                AuxFaultAction.Fill => value,
                _ => reply[i],
            };
        }

        DropLink(action == AuxFaultAction.Unlock && request.IsRead);
        return action == AuxFaultAction.Reply ? [value] : reply;

        void DropLink(bool due)
        {
            if (due)
            {
                receiver.Unlock();
                Report();
            }
        }
    }

    void IVideoObserver.OnVideo(bool valid, BoardTime time)
    {
        AdvanceTo(time);

        // A panel in self refresh is already running, and needs no t7.
        BoardTime delay =
            selfRefresh.State == PsrState.Inactive ? registers.Microseconds(Register.VideoDelay) : default;
        videoAt = valid ? now + delay : BoardTime.Never;
        Report();
    }

    void IVideoObserver.OnAttributes(in StreamAttributes attributes, BoardTime time)
    {
        AdvanceTo(time);
        events.Event(MessageType.Attributes, now, attributes);
    }

    void IVideoObserver.OnPacket(SecondaryPacket packet, PacketFaults damage, BoardTime time)
    {
        AdvanceTo(time);
        byte[] body = [(byte)packet.Payload.Length, 0, (byte)damage, 0, .. packet.Bytes];
        events.Write(MessageType.Packet, now, body, flush: false);
        selfRefresh.OnPacket(packet, damage, now);
        Report();
    }

    int? IVideoObserver.OnFrameBegun(BoardTime time) => selfRefresh.BeginFrame(time);

    void IVideoObserver.OnFrame(in FrameReport frame, BoardTime time)
    {
        AdvanceTo(time);
        dpcd.OnFrame(frame);
        events.Event(MessageType.FrameReceived, now, frame);
        if (selfRefresh.State != PsrState.Inactive)
        {
            selfRefresh.EndFrame(frame, now);
            Report();
        }
    }

    private byte[] CarryOut(AuxRequest request, int readLength)
    {
        if (!request.IsNative)
        {
            return edid.Answer(request, readLength);
        }

        latches.Take(request, request.IsRead ? readLength : request.Length, now);
        if (request.IsRead)
        {
            return [(byte)AuxReplyCode.Ack, .. dpcd.Read(request.Address, readLength)];
        }

        bool wasTraining = dpcd.IsTraining;
        dpcd.Write(request.Address, request.Data.Span);
        if (dpcd.IsTraining && !wasTraining)
        {
            receiver.Unlock();
        }

        // A source that takes the link down itself needs no IRQ to tell it so.
        linkWasUp = false;
        Tune();
        Report();
        return [(byte)AuxReplyCode.Ack];
    }

    private void Perform(ScriptStep step)
    {
        forcedHpd = step.Action switch
        {
            ScriptAction.ReleaseHpd => null,
            ScriptAction.HpdLow => false,
            ScriptAction.HpdHigh => true,
            _ => forcedHpd,
        };
        if (step.Action == ScriptAction.Unlock)
        {
            receiver.Unlock();
        }
        else if (step.Action == ScriptAction.SetDpcd)
        {
            dpcd.Set(step.DpcdIndex, step.Value);
            Tune();
        }
    }

    private bool Has(SinkOptions option, Pins pin) =>
        Powered && (registers.SinkOptions & option) != 0 && (inputs & pin) != 0;

    private BoardTime Future(BoardTime time) => time > now ? time : BoardTime.Never;

    private void Tune() =>
        receiver.Tune(Powered && PowerState is not (Asleep or AsleepWithAux) ? signal : null, dpcd.Settings);

    private void RaiseIrq() => irqEnd = Hpd ? now + IrqPulse : irqEnd;

    private SinkStatus Display()
    {
        bool wantsSelfTest =
            Has(SinkOptions.HasBist, Pins.BistEn) || (dpcd[DpcdAddress.EdpConfigurationSet] & 0x80) != 0;
        return now >= blackAt && wantsSelfTest ? SinkStatus.ShowsSelfTest
            : selfRefresh.IsBlack(now) ? SinkStatus.ShowsBlack
            : selfRefresh.ShowsBuffer(frames.VideoValid) ? SinkStatus.ShowsBuffer
            : now >= videoAt ? SinkStatus.ShowsVideo
            : now >= blackAt ? SinkStatus.ShowsBlack
            : SinkStatus.None;
    }

    /// <summary>Raises an IRQ if a working link has failed, and tells the host of whatever has changed.</summary>
    private void Report()
    {
        videoAt = frames.VideoValid ? videoAt : BoardTime.Never;
        bool linkIsUp = receiver.IsTrained && !dpcd.IsTraining;
        selfRefresh.Follow(receiver.IsTrained, now);
        if (linkWasUp && !linkIsUp && !selfRefresh.LinkMayStop)
        {
            RaiseIrq();
        }

        linkWasUp = linkIsUp;
        if (linkIsUp)
        {
            script.OnLinkUp(now);
        }

        bool lit =
            Powered
            && (inputs & Pins.LedVccs90) != 0
            && ((inputs & Pins.LedEn) != 0 || (dpcd[DpcdAddress.DisplayControl] & 1) != 0);
        SinkStatus status =
            receiver.Status
            | (frames.VideoValid ? SinkStatus.VideoValid : 0)
            | Display()
            | (Powered ? selfRefresh.Status : 0)
            | (Has(SinkOptions.HasCabc, Pins.CabcEn) ? SinkStatus.CabcOn : 0)
            | (lit ? SinkStatus.BacklightOn : 0);
        Pins pins = inputs | (Hpd ? Pins.Hpd : 0);
        if (pins != reportedPins)
        {
            events.Event(MessageType.Pins, now, reportedPins = pins);
        }

        if (status != reportedStatus)
        {
            dpcd.OnStatus(status);
            events.Event(MessageType.Status, now, reportedStatus = status);
        }
    }
}
