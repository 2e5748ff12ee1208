using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Link;

namespace LinkSim.Vm.Gpu;

/// <summary>
/// PSR2: the sink keeps the picture, and gets only the lines that change. The link idles between updates, and stops
/// after some frames without one.
/// </summary>
internal sealed class Psr2 : SelfRefreshBlock
{
    // From the transcoder's first register.
    private const uint ControlRegister = 0x900;
    private const uint BlockCounts = 0x914;
    private const uint Status = 0x940;

    // A sink that is woken by ALPM needs no TPS1. The board has no ALPM signalling, so this stands in for it.
    private const int FastWakeMicroseconds = 20;

    private static readonly Field PatternTime = new(9, 8);
    private static readonly Field FramesBeforeEntry = new(7, 4);
    private static readonly Field StateField = new(31, 28);
    private static readonly Field OldestCount = new(29, 20);
    private static readonly Field LaterCounts = new(29, 10);
    private static readonly int[] PatternMicroseconds = [500, 100, 2500, 50];

    private readonly UpdateTracker tracker;
    private State state;
    private int frames;
    private bool mustLeave;

    public Psr2(Wiring gpu, Ddi ddi, Pipe pipe, Scanout scanout)
        : base(gpu, ControlRegister, ddi, pipe, scanout)
    {
        tracker = new UpdateTracker(gpu, pipe);
        gpu.Registers.OnTimedRead(gpu.Platform.Transcoder + Status, () => StateField.With((int)state));
    }

    /// <summary>As <see cref="Status"/> shows it.</summary>
    private enum State
    {
        Idle = 0,
        Capturing = 1,
        Sleeping = 3,
        DeepSleep = 8,
        Waking = 9,
        Leaving = 10,
    }

    public override void BeginFrame()
    {
        switch (state)
        {
            case State.Idle:
                CountFrame();
                break;
            case State.Capturing or State.Sleeping when mustLeave:
                mustLeave = false;
                state = State.Leaving;
                Leave();
                break;
            case State.Capturing or State.Sleeping:
                state = State.Sleeping;
                UpdateOrRest();
                break;
            case State.DeepSleep when tracker.HasUpdate:
                Rouse();
                break;
            case State.Leaving:
                state = State.Idle;
                frames = 0;
                break;
        }
    }

    public override void Reset()
    {
        base.Reset();
        state = State.Idle;
        frames = 0;
        mustLeave = false;
    }

    protected override void Follow()
    {
        Gpu.Used |= IsEnabled ? SourceFeatures.Psr | SourceFeatures.Psr2 : SourceFeatures.None;
        if (!IsEnabled)
        {
            frames = 0;
            mustLeave = HoldsLink;
            Rouse();
        }
    }

    protected override void Disturb(Disturbance cause)
    {
        tracker.Note(cause);

        // Where the GPU finds the changes itself, the driver's nudge is meant to end self refresh.
        mustLeave |= HoldsLink && cause == Disturbance.Nudge && !tracker.IsManual;
        Rouse();
    }

    protected override void Woken() => state = State.Sleeping;

    private void CountFrame()
    {
        frames = IsEnabled ? frames + 1 : 0;
        if (frames > FramesBeforeEntry.Of(Control))
        {
            frames = 0;
            state = State.Capturing;
            tracker.TakeAll();
            Enter();
        }
    }

    private void UpdateOrRest()
    {
        frames = Pipe.IsWatched ? 0 : frames + 1;
        Band? update = tracker.Take();
        CountBlocks((update?.Lines ?? 0) / UpdateTracker.BlockLines);
        if (update is { } band)
        {
            frames = 0;
            Scanout.Update(band);
        }
        else if (IdleFrames > 0 && frames > IdleFrames)
        {
            state = State.DeepSleep;
            Sleep();
        }
    }

    /// <summary>The blocks sent in each of the last frames, the latest first, at three frames to a register.</summary>
    private void CountBlocks(int blocks)
    {
        const int Registers = 3;
        uint carried = (uint)blocks;
        for (uint i = 0; i < Registers; i++)
        {
            ref uint counts = ref Gpu.Registers[Gpu.Platform.Transcoder + BlockCounts + (sizeof(uint) * i)];
            uint oldest = (uint)OldestCount.Of(counts);
            counts = LaterCounts.With((int)counts) | carried;
            carried = oldest;
        }
    }

    private void Rouse()
    {
        if (state != State.DeepSleep)
        {
            return;
        }

        frames = 0;
        StayAwake();
        state = IsAsleep ? State.Waking : State.Sleeping;
        if (IsAsleep)
        {
            Wake(
                Gpu.Clock.Now,
                new WakeStep(LinkPattern.Tps1, FastWakeMicroseconds),
                new WakeStep(LinkPattern.Tps2, PatternMicroseconds[PatternTime.Of(Control)])
            );
        }
    }
}
