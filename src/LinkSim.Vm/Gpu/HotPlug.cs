using LinkSim.Formats.Traces;
using LinkSim.Protocol;

namespace LinkSim.Vm.Gpu;

/// <summary>Watches port A's HPD, and tells short pulses from long ones.</summary>
internal sealed class HotPlug
{
    private const uint Control = 0xC4030;
    private const uint PortLive = 1 << 3;

    private static readonly BoardTime PollInterval = BoardTime.FromMilliseconds(1);
    private static readonly BoardTime ShortestPulse = BoardTime.FromMicroseconds(250);
    private static readonly BoardTime LongestShortPulse = BoardTime.FromMilliseconds(2);

    private readonly Wiring gpu;
    private readonly HotPlugLayout bits;
    private readonly PanelPower power;
    private readonly Deadline poll;
    private bool isConnected;
    private BoardTime? lowSince;

    public HotPlug(Wiring gpu, PanelPower power)
    {
        this.gpu = gpu;
        this.power = power;
        bits = gpu.Platform.HotPlug;
        poll = gpu.Clock.Add(Poll);
        power.PoweredUp += () => poll.Due = gpu.Clock.Now + PollInterval;
        gpu.Registers.ClearOnOne(Control, bits.Short | bits.Long);
    }

    private void Poll()
    {
        bool isHigh = gpu.Port.HpdLine.Read();
        BoardTime pulse = gpu.Port.HpdLine.TakeLongestPulse();
        lowSince = isHigh ? null : lowSince ?? gpu.Clock.Now;
        if (isHigh && (!isConnected || pulse > LongestShortPulse + TraceScope.Jitter))
        {
            isConnected = true;
            Report(bits.Long);
        }
        else if (isConnected && pulse >= ShortestPulse)
        {
            Report(bits.Short);
        }
        else if (isConnected && gpu.Clock.Now - lowSince > LongestShortPulse)
        {
            isConnected = false;
            Report(bits.Long);
        }

        gpu.Registers.Set(InterruptBank.South.Live, bits.SouthBit, isConnected);
        gpu.Registers.Set(InterruptBank.Port.Live, PortLive, isConnected);
        if (power.IsPowered || isConnected)
        {
            poll.Due = gpu.Clock.Now + PollInterval;
        }
    }

    private void Report(uint kind)
    {
        if (gpu.Registers.Has(Control, bits.Enable))
        {
            gpu.Registers[Control] |= kind;
            gpu.Interrupts.Raise(InterruptBank.South, bits.SouthBit);
        }
    }
}
