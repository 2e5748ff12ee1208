using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Sink;

/// <summary>
/// PSR1 and PSR2 at the sink: the states of DPCD 2008h, which frames go into the panel's own buffer, and the errors.
/// </summary>
internal sealed class SelfRefresh(RegisterFile registers, DpcdPort dpcd, Latches latches, Action raiseIrq)
{
    private VscPacket packet;

    // Of an entry: when the buffer is ready, and what becomes of the frames that follow.
    private BoardTime readyAt;
    private bool skipsFrame;
    private bool missesFrame;
    private bool isStuck;

    // The frame on the link is the one that was to be stored.
    private bool isTaking;
    private int framesLeaving;
    private bool wasLocked;

    public PsrState State
    {
        get;
        private set
        {
            field = value;
            dpcd.SetBits(PsrAddress.State, 7, (int)value);
        }
    }

    /// <summary>The source may stop the link, which is then no fault.</summary>
    public bool LinkMayStop =>
        State is PsrState.Entering or PsrState.Active or PsrState.Updating && !Has(PsrConfiguration.LinkStaysUp);

    public SinkStatus Status
    {
        get
        {
            int errors = (dpcd[PsrAddress.Errors] & 7) | ((dpcd[PsrAddress.AlpmStatus] & 1) << 3);
            return default(SinkStatus).With(State, (PsrErrors)errors);
        }
    }

    private bool IsOn => Has(PsrConfiguration.On) && (ushort)registers[Register.BufferLines] != 0;

    private bool IsSelective => Has(PsrConfiguration.Psr2) && packet.Has(VscFlags.Selective);

    /// <summary>The power has come or gone.</summary>
    public void Reset() => State = PsrState.Inactive;

    public bool ShowsBuffer(bool hasVideo) =>
        State is PsrState.Active or PsrState.Updating || (State == PsrState.Leaving && !hasVideo);

    public bool IsBlack(BoardTime now) =>
        State == PsrState.Failed
        || (State != PsrState.Inactive && dpcd.IsTraining && Suffers(SelfRefreshFaults.BlackInTraining, now));

    /// <summary>Takes up a change of the DPCD or of the link's lock.</summary>
    public void Follow(bool isLocked, BoardTime now)
    {
        if (!IsOn && State != PsrState.Inactive)
        {
            State = PsrState.Inactive;
        }

        if (!isLocked && State is PsrState.Entering or PsrState.Updating && !isStuck)
        {
            State = PsrState.Active;
            Flag(PsrErrors.Storage, interrupts: true);
        }

        var alpm = (AlpmConfiguration)dpcd[PsrAddress.AlpmConfiguration];
        bool wakes = isLocked && !wasLocked && State == PsrState.Active && alpm.HasFlag(AlpmConfiguration.On);
        if (wakes && Suffers(SelfRefreshFaults.WakeError, now))
        {
            Flag(PsrErrors.Wake, interrupts: alpm.HasFlag(AlpmConfiguration.IrqOnLockError));
        }

        wasLocked = isLocked;
    }

    public void OnPacket(SecondaryPacket received, PacketFaults faults, BoardTime now)
    {
        if (!IsOn || State == PsrState.Failed || Suffers(SelfRefreshFaults.Dead, now))
        {
            return;
        }

        if (faults != PacketFaults.None)
        {
            // A damaged header may have been that of a VSC packet.
            if (faults.HasFlag(PacketFaults.Header) || received.Type == PacketType.Vsc)
            {
                Flag(PsrErrors.Packet, interrupts: true);
            }
        }
        else if (VscPacket.From(received) is { } vsc)
        {
            packet = vsc;
            dpcd.SetBits(PsrAddress.LastPacket, 0xFF, (int)vsc.Flags);
            Obey(now);
        }
    }

    /// <summary>A frame's first BE has come. Returns the line of the buffer that it goes to, if any.</summary>
    public int? BeginFrame(BoardTime now)
    {
        bool isEntering = State == PsrState.Entering;
        isTaking = State == PsrState.Updating || (isEntering && !skipsFrame && !isStuck);
        skipsFrame = false;
        if (!isTaking || (isEntering && (missesFrame || now < readyAt)))
        {
            return null;
        }

        bool misplaces = Has(PsrConfiguration.EarlyUpdatePacket) && Suffers(SelfRefreshFaults.MisplacesUpdates, now);
        return IsSelective ? packet.Top + (misplaces ? 1 : 0) : 0;
    }

    public void EndFrame(in FrameReport frame, BoardTime now)
    {
        if (State == PsrState.Leaving)
        {
            Resynchronise();
        }
        else if (isTaking && State is PsrState.Entering or PsrState.Updating)
        {
            State = PsrState.Active;
            CheckCrc(frame, now);
            if (IsSelective && Suffers(SelfRefreshFaults.FailsAfterUpdate, now))
            {
                State = PsrState.Failed;
                raiseIrq();
            }
        }

        isTaking = false;
    }

    private void Obey(BoardTime now)
    {
        switch (State, packet.Has(VscFlags.Active))
        {
            case (PsrState.Inactive or PsrState.Leaving, true):
                Enter(now);
                break;
            case (PsrState.Active, true) when packet.Has(VscFlags.UpdatesBuffer):
                isTaking = false;
                State = PsrState.Updating;
                break;
            case (PsrState.Entering, false):
                State = PsrState.Inactive;
                break;
            case (PsrState.Active or PsrState.Updating, false):
                framesLeaving = 0;
                State = PsrState.Leaving;
                break;
        }
    }

    private void Enter(BoardTime now)
    {
        skipsFrame = Has(PsrConfiguration.CapturesSecondFrame);
        missesFrame = State == PsrState.Leaving && Suffers(SelfRefreshFaults.StaleIfEarly, now);
        isStuck = Suffers(SelfRefreshFaults.Stuck, now);
        readyAt = now + BoardTime.FromMicroseconds((ushort)registers[Register.SelfRefreshTiming]);
        isTaking = false;
        State = PsrState.Entering;
    }

    // It takes a frame at least.
    private void Resynchronise()
    {
        framesLeaving++;
        if (framesLeaving >= ((registers[Register.SelfRefreshTiming] >> 16) & 15))
        {
            dpcd.SetBits(PsrAddress.Resync, 0xF0, framesLeaving << 4);
            State = PsrState.Inactive;
        }
    }

    private void CheckCrc(in FrameReport frame, BoardTime now)
    {
        bool isChecked =
            Has(PsrConfiguration.ChecksCrc)
            && packet.Has(VscFlags.HasCrc)
            && frame.Has(FrameFlags.Buffered)
            && frame.Has(FrameFlags.Decoded);
        if (isChecked && (frame.Crc != packet.Crc || Suffers(SelfRefreshFaults.CrcError, now)))
        {
            Flag(PsrErrors.Crc, interrupts: !Has(PsrConfiguration.Psr2) || Has(PsrConfiguration.IrqOnCrcError));
        }
    }

    private void Flag(PsrErrors error, bool interrupts)
    {
        (int address, int bit) = error == PsrErrors.Wake ? (PsrAddress.AlpmStatus, 1) : (PsrAddress.Errors, (int)error);
        dpcd.SetBits(address, bit, bit);
        if (interrupts)
        {
            raiseIrq();
        }
    }

    private bool Has(PsrConfiguration option) => (dpcd[PsrAddress.Configuration] & (int)option) != 0;

    private bool Suffers(SelfRefreshFaults fault, BoardTime now)
    {
        uint word = registers[Register.SelfRefreshFaults];
        return (word & (uint)fault) != 0 && latches.Holds((LatchCondition)(word >> 16), now);
    }
}
