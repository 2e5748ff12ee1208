using LinkSim.Formats.Scenarios;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Link;

namespace LinkSim.Vm.Gpu;

/// <summary>
/// PSR1: after some undisturbed frames it has the sink keep the last one, and it leaves at the next disturbance. It
/// never looks at the pixels, so a change that the driver does not announce stays unseen.
/// </summary>
internal sealed class Psr1 : SelfRefreshBlock
{
    // From the transcoder's first register.
    private const uint ControlRegister = 0x800;
    private const uint Status = 0x840;
    private const uint EntryCount = 0x844;

    private const uint LinkStandby = 1 << 27;
    private const uint SkipsAuxOnExit = 1 << 12;
    private const uint UsesTps3 = 1 << 11;
    private const byte NormalPower = 1;

    private static readonly Field SecondPatternTime = new(9, 8);
    private static readonly Field FirstPatternTime = new(5, 4);
    private static readonly Field StateField = new(31, 29);
    private static readonly int[] PatternMicroseconds = [500, 100, 2500, 0];

    private State state;
    private int stillFrames;
    private bool mustLeave;

    public Psr1(Wiring gpu, Ddi ddi, Pipe pipe, Scanout scanout)
        : base(gpu, ControlRegister, ddi, pipe, scanout) =>
        gpu.Registers.OnTimedRead(gpu.Platform.Transcoder + Status, () => StateField.With((int)state));

    /// <summary>As <see cref="Status"/> shows it.</summary>
    private enum State
    {
        Idle = 0,
        Entering = 1,
        Entered = 2,
        Waking = 4,
        Leaving = 6,
    }

    public override void BeginFrame()
    {
        switch (state)
        {
            case State.Idle:
                CountStillFrame();
                break;
            case State.Entering or State.Entered when mustLeave:
                mustLeave = false;
                state = State.Leaving;
                Leave();
                break;
            case State.Entering:
                state = State.Entered;
                if ((Control & LinkStandby) == 0)
                {
                    Sleep();
                }

                break;
            case State.Leaving:
                state = State.Idle;
                break;
        }
    }

    public override void Reset()
    {
        base.Reset();
        state = State.Idle;
        stillFrames = 0;
        mustLeave = false;
    }

    protected override void Follow()
    {
        Gpu.Used |= IsEnabled ? SourceFeatures.Psr : SourceFeatures.None;
        if (!IsEnabled)
        {
            Disturb(Disturbance.Flip);
        }
    }

    protected override void Disturb(Disturbance cause)
    {
        stillFrames = 0;
        mustLeave = HoldsLink;
        StayAwake();
        if (state == State.Entered && IsAsleep)
        {
            state = State.Waking;
            Wake(
                PowerUpSink(),
                new WakeStep(LinkPattern.Tps1, PatternMicroseconds[FirstPatternTime.Of(Control)]),
                new WakeStep(
                    (Control & UsesTps3) == 0 ? LinkPattern.Tps2 : LinkPattern.Tps3,
                    PatternMicroseconds[SecondPatternTime.Of(Control)]
                )
            );
        }
    }

    protected override void Woken() => state = State.Entered;

    private void CountStillFrame()
    {
        stillFrames = IsEnabled && !Pipe.IsWatched ? stillFrames + 1 : 0;
        if (stillFrames > IdleFrames)
        {
            stillFrames = 0;
            state = State.Entering;
            Gpu.Registers[Gpu.Platform.Transcoder + EntryCount]++;
            Enter();
        }
    }

    /// <summary>The GPU's own AUX request. Returns when it has ended.</summary>
    private BoardTime PowerUpSink()
    {
        if ((Control & SkipsAuxOnExit) == 0)
        {
            Gpu.Port.Aux(
                AuxRequest.Write(AuxCommand.NativeWrite, DpcdAddress.SetPower, new[] { NormalPower }).ToBytes()
            );
        }

        return BoardTime.Max(Gpu.Port.Time, Gpu.Clock.Now);
    }
}
