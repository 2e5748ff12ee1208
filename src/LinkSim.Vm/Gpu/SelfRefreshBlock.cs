using LinkSim.Lab.Benches;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;

namespace LinkSim.Vm.Gpu;

/// <summary>How long a training pattern is sent to wake a link. Nobody asks the sink whether that was enough.</summary>
internal readonly record struct WakeStep(LinkPattern Pattern, int Microseconds);

/// <summary>What PSR1 and PSR2 share: their switch, what disturbs them, and the link's sleep and waking.</summary>
internal abstract class SelfRefreshBlock
{
    private const uint Enable = 1u << 31;

    private static readonly Field IdleFramesField = new(3, 0);

    private readonly uint control;
    private readonly Ddi ddi;
    private readonly Deadline sleep;
    private readonly Deadline wake;
    private readonly Queue<WakeStep> waking = [];
    private bool hasEnded;

    /// <param name="gpu">What it is part of.</param>
    /// <param name="control">Its control register, from the transcoder's first.</param>
    /// <param name="ddi">The link that it stops.</param>
    /// <param name="pipe">The pipe that it watches.</param>
    /// <param name="scanout">What sends its frames.</param>
    protected SelfRefreshBlock(Wiring gpu, uint control, Ddi ddi, Pipe pipe, Scanout scanout)
    {
        Scanout = scanout;
        Gpu = gpu;
        Pipe = pipe;
        this.ddi = ddi;
        this.control = gpu.Platform.Transcoder + control;
        sleep = gpu.Clock.Add(SleepOnceIdle);
        wake = gpu.Clock.Add(TakeWakeStep);
        gpu.Registers.AfterTimedWrite(this.control, Follow);
        pipe.Disturbed += Disturb;
    }

    /// <summary>From the frame of an entry until video goes on, it decides what the link carries.</summary>
    public bool HoldsLink { get; private set; }

    protected Wiring Gpu { get; }

    protected Pipe Pipe { get; }

    protected Scanout Scanout { get; }

    protected uint Control => Gpu.Registers[control];

    protected bool IsEnabled => (Control & Enable) != 0;

    protected int IdleFrames => IdleFramesField.Of(Control);

    protected bool IsAsleep => ddi.IsAsleep;

    /// <summary>A frame of video is due.</summary>
    public abstract void BeginFrame();

    /// <summary>Video has been switched off under it.</summary>
    public virtual void Reset()
    {
        HoldsLink = false;
        StayAwake();
        wake.Cancel();
    }

    /// <summary>Its switch may have moved.</summary>
    protected abstract void Follow();

    protected abstract void Disturb(Disturbance cause);

    protected abstract void Woken();

    protected void Enter()
    {
        HoldsLink = true;
        Scanout.EnterSelfRefresh();
    }

    protected void Leave()
    {
        HoldsLink = false;
        Scanout.LeaveSelfRefresh();
    }

    /// <summary>Stops the link, once the sink has seen out the frame that may be on it.</summary>
    protected void Sleep() => sleep.Due = Gpu.Clock.Now + VideoPipe.Transit;

    protected void StayAwake()
    {
        sleep.Cancel();
        hasEnded = false;
    }

    /// <summary>Starts the link. The pipe, whose timing stood still meanwhile, then begins a frame at once.</summary>
    protected void Wake(BoardTime start, params WakeStep[] steps)
    {
        waking.Clear();
        Array.ForEach([.. steps.Where(step => step.Microseconds > 0)], waking.Enqueue);
        wake.Due = start;
    }

    private void SleepOnceIdle()
    {
        bool hadEnded = hasEnded;
        hasEnded = !Gpu.Port.Video.IsPlaying;
        if (hadEnded && hasEnded)
        {
            hasEnded = false;
            ddi.Sleep();
        }
        else
        {
            Sleep();
        }
    }

    private void TakeWakeStep()
    {
        if (waking.TryDequeue(out WakeStep step))
        {
            ddi.Wake(step.Pattern);
            wake.Due = Gpu.Clock.Now + BoardTime.FromMicroseconds(step.Microseconds);
        }
        else
        {
            ddi.Wake(LinkPattern.Idle);
            Woken();
            Pipe.BeginFrameNow();
        }
    }
}
