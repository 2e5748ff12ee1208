using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Vm.Gpu;

/// <summary>
/// The panel power sequencer, which switches VCCS and LED_EN after the delays that the driver gives it.
/// </summary>
internal sealed class PanelPower
{
    private const uint Status = 0xC7200;
    private const uint Control = 0xC7204;
    private const uint OnDelays = 0xC7208;
    private const uint OffDelays = 0xC720C;

    private const uint PowerWanted = 1 << 0;
    private const uint BacklightWanted = 1 << 2;
    private const uint ForceVccs = 1 << 3;

    // In steps of 100 us: the panel's own delay, and the backlight's.
    private static readonly Field PanelDelay = new(28, 16);
    private static readonly Field BacklightDelay = new(12, 0);

    private readonly Wiring gpu;
    private readonly Deadline step;
    private readonly Deadline rampEnd;
    private State state;
    private bool isLit;

    public PanelPower(Wiring gpu)
    {
        this.gpu = gpu;
        step = gpu.Clock.Add(EndStep);
        rampEnd = gpu.Clock.Add(() => gpu.Port.Pins.Set(IsPowered ? Pins.Vccs90 : Pins.Vccs10, IsPowered));
        gpu.Registers.OnRead(Status, () => (uint)state);
        gpu.Registers.AfterTimedWrite(Control, Follow);
    }

    /// <summary>VCCS has been switched on.</summary>
    public event Action? PoweredUp;

    /// <summary>As <see cref="Status"/> shows it.</summary>
    private enum State : uint
    {
        Off = 0,
        Rising = 0x10000001,
        On = 0x80000008,
        Falling = 0xA0000009,
        Resting = 0x08000000,
    }

    public bool IsPowered { get; private set; }

    private void EndStep()
    {
        // In steps of 100 ms, counted from 1.
        var (register, field) = gpu.Platform.CycleDelay;
        int rest = field.Of(gpu.Registers[register]) - 1;
        if (state == State.Falling && rest > 0)
        {
            Enter(State.Resting, BoardTime.FromMilliseconds(100 * rest));
        }
        else
        {
            state = state == State.Rising ? State.On : State.Off;
        }

        Follow();
    }

    private void Follow()
    {
        bool isWanted = gpu.Registers.Has(Control, PowerWanted);
        if (isWanted && state == State.Off)
        {
            Enter(State.Rising, SumOf(OnDelays));
        }
        else if (!isWanted && state is State.On or State.Rising)
        {
            Enter(State.Falling, SumOf(OffDelays));
        }

        Light(state == State.On && gpu.Registers.Has(Control, BacklightWanted));
        Power(gpu.Registers.Has(Control, ForceVccs) || state is not (State.Off or State.Resting));
    }

    private void Enter(State next, BoardTime length)
    {
        state = next;
        step.Due = gpu.Clock.Now + length;
    }

    private BoardTime SumOf(uint delays) =>
        BoardTime.FromMicroseconds(
            100 * (PanelDelay.Of(gpu.Registers[delays]) + BacklightDelay.Of(gpu.Registers[delays]))
        );

    private void Light(bool level)
    {
        if (level != isLit)
        {
            isLit = level;
            gpu.Port.Pins.Set(Pins.LedEn, level);
        }
    }

    // The guest runs on during the rail's ramp.
    private void Power(bool level)
    {
        if (level == IsPowered)
        {
            return;
        }

        IsPowered = level;
        gpu.Port.Pins.Set(level ? Pins.Vccs10 : Pins.Vccs90, level);
        rampEnd.Due = gpu.Clock.Now + gpu.Port.Pins.Delay(level ? PowerStep.T1 : PowerStep.T11);
        if (level)
        {
            PoweredUp?.Invoke();
        }
    }
}
