using LinkSim.Formats.Scenarios;

namespace LinkSim.Vm.Gpu;

/// <summary>Variable refresh: a frame's blanking lasts until the driver pushes the next, within two bounds.</summary>
internal sealed class AdaptiveSync
{
    // From the transcoder's first register. The two bounds are a number of lines less one.
    private const uint Control = 0x420;
    private const uint MostLines = 0x424;
    private const uint FewestLines = 0x438;
    private const uint Push = 0xA70;

    private const uint Enable = 1u << 31;
    private const uint IgnoresSteps = 1 << 30;
    private const uint UsesFlipLine = 1 << 29;
    private const uint Send = 1 << 30;

    private static readonly Field Lines = new(19, 0);

    private readonly Wiring gpu;
    private readonly uint first;

    public AdaptiveSync(Wiring gpu)
    {
        this.gpu = gpu;
        first = gpu.Platform.Transcoder;
        if (gpu.Platform.Has(SourceFeatures.Vrr))
        {
            gpu.Registers.AfterTimedWrite(first + Push, () => Pushed?.Invoke());
        }
    }

    /// <summary>The driver may have pushed a frame.</summary>
    public event Action? Pushed;

    /// <summary>The bounds on the lines of the frame in progress, or null if its length is the mode's.</summary>
    public (int Fewest, int Most)? Bounds { get; private set; }

    public bool IsPushed => gpu.Registers.Has(first + Push, Send);

    /// <summary>The frame in progress began with a push.</summary>
    public bool WasPushed { get; private set; }

    /// <summary>Takes up the registers for a frame that begins.</summary>
    public void Latch()
    {
        WasPushed = Bounds is not null && IsPushed;
        bool isOn = gpu.Platform.Has(SourceFeatures.Vrr) && gpu.Registers.Has(first + Control, Enable);
        Bounds = isOn ? (Count(FewestLines), Count(MostLines)) : null;
        gpu.Used |= isOn ? SourceFeatures.Vrr : SourceFeatures.None;
        gpu.Registers.Set(first + Push, Send, false);
        if (isOn && (~gpu.Registers[first + Control] & (IgnoresSteps | UsesFlipLine)) != 0)
        {
            gpu.Unmodelled(
                "adaptive sync with limits on its steps or without a flip line",
                "those settings are ignored"
            );
        }
    }

    private int Count(uint register) => Lines.Of(gpu.Registers[first + register]) + 1;
}
