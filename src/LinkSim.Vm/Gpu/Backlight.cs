namespace LinkSim.Vm.Gpu;

/// <summary>The backlight's PWM.</summary>
internal sealed class Backlight
{
    private const uint Control = 0xC8250;
    private const uint Enable = 1u << 31;
    private const double CycleNanoseconds = 1000 / 24.0;
    private const uint ShortestPeriodNs = 10_000;

    private readonly Wiring gpu;
    private readonly PwmLayout layout;
    private (uint Period, uint High) sent;

    public Backlight(Wiring gpu)
    {
        this.gpu = gpu;
        layout = gpu.Platform.Pwm;
        foreach (uint register in new[] { Control, layout.Period.Register, layout.High.Register }.Distinct())
        {
            gpu.Registers.AfterTimedWrite(register, Follow);
        }
    }

    private void Follow()
    {
        uint period = gpu.Registers.Has(Control, Enable) ? Nanoseconds(layout.Period) : 0;
        if (period is > 0 and < ShortestPeriodNs)
        {
            gpu.Unmodelled("a PWM above 100 kHz", "LED_PWM stays low");
            period = 0;
        }

        (uint Period, uint High) wanted = (period, Math.Min(period, Nanoseconds(layout.High)));
        if (wanted != sent)
        {
            sent = wanted;
            gpu.Port.Pins.SetPwm(wanted.Period, wanted.High);
        }
    }

    private uint Nanoseconds((uint Register, Field Field) place) =>
        (uint)((uint)place.Field.Of(gpu.Registers[place.Register]) * CycleNanoseconds * layout.CyclesPerStep);
}
