namespace LinkSim.Vm.Gpu;

/// <summary>Kaby Lake's: four PLLs with fixed rates, and one level for all lanes.</summary>
internal sealed class SkylakePhy : IPhy
{
    private const uint PllSettings = 0x6C058;
    private const uint PortClocks = 0x6C05C;
    private const uint PllStatus = 0x6C060;
    private const uint PllEnable = 1u << 31;
    private const int BitsPerPll = 6;

    private static readonly uint[] PllControls = [0x46010, 0x46014, 0x46040, 0x46060];
    private static readonly int[] Rates = [5400, 2700, 1620, 3240, 2160, 4320, 0, 0];
    private static readonly Field ClocksOff = new(19, 15);
    private static readonly Field PllOfPortA = new(2, 1);
    private static readonly Field RateOfFirstPll = new(3, 1);
    private static readonly Field LevelSelect = new(27, 24);

    private readonly RegisterFile registers;

    public SkylakePhy(RegisterFile registers)
    {
        this.registers = registers;
        registers[PortClocks] = ClocksOff.Mask;
        registers.OnRead(PllStatus, Locks);
    }

    public double Mbps =>
        Rates[RateOfFirstPll.Of(registers[PllSettings] >> (BitsPerPll * PllOfPortA.Of(registers[PortClocks])))];

    public int LevelIndex(int lane) => LevelSelect.Of(registers[Ddi.BufferControl]);

    // A byte to each PLL, whose lowest bit says that it is locked.
    private uint Locks() =>
        (uint)PllControls.Select((control, pll) => registers.Has(control, PllEnable) ? 1 << (8 * pll) : 0).Sum();
}
