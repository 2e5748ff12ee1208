namespace LinkSim.Vm.Gpu;

/// <summary>Four registers for up to 32 causes.</summary>
/// <param name="Live">The first, which shows levels.</param>
/// <param name="MasterBit">What shows in the master register that one of them is pending.</param>
internal readonly record struct InterruptBank(uint Live, uint MasterBit)
{
    public static InterruptBank Port => new(0x44440, 1 << 20);

    public static InterruptBank Miscellaneous => new(0x44460, 1 << 22);

    public static InterruptBank South => new(0xC4000, 1 << 23);

    public uint Mask => Live + 4;

    public uint Pending => Live + 8;

    public uint Enable => Live + 12;

    public static InterruptBank Pipe(int pipe) => new(0x44400 + (16 * (uint)pipe), 1u << (16 + pipe));
}

/// <summary>Gathers the display's interrupts into one line.</summary>
internal sealed class Interrupts
{
    private const uint Master = 0x44200;
    private const uint MasterEnable = 1u << 31;
    private const uint DisplayPending = 1 << 16;

    // Nothing raises these, but the driver clears them and checks that they are clear.
    private static readonly uint[] IdlePending =
    [
        .. (uint[])[0x44308, 0x44318, 0x44328, 0x44338], // the render engines
        .. (uint[])[0x44478, 0x444E8, 0x444F8], // Type-C ports, the power controller, and graphics
        .. (uint[])[0x60818, 0x61818, 0x62818, 0x63818, 0x60838, 0x64838], // self refresh
    ];

    private readonly RegisterFile registers;
    private readonly uint? top;
    private readonly InterruptBank[] banks;

    public Interrupts(RegisterFile registers, Platform platform)
    {
        this.registers = registers;
        top = platform.TopInterruptControl;
        banks =
        [
            .. Enumerable.Range(0, platform.Pipes).Select(InterruptBank.Pipe),
            InterruptBank.Port,
            InterruptBank.Miscellaneous,
            InterruptBank.South,
        ];
        foreach (uint pending in banks.Select(bank => bank.Pending).Concat(IdlePending))
        {
            registers.ClearOnOne(pending);
        }

        registers.OnRead(Master, () => (registers[Master] & MasterEnable) | PendingBanks());
        if (top is { } above)
        {
            registers.OnRead(above, () => (registers[above] & MasterEnable) | (DisplayIsRaised ? DisplayPending : 0));
        }
    }

    public bool IsRaised => DisplayIsRaised && (top is not { } above || registers.Has(above, MasterEnable));

    private bool DisplayIsRaised => registers.Has(Master, MasterEnable) && PendingBanks() != 0;

    public void Raise(InterruptBank bank, uint causes) => registers[bank.Pending] |= causes & ~registers[bank.Mask];

    private uint PendingBanks()
    {
        uint bits = 0;
        foreach (InterruptBank bank in banks)
        {
            bits |= registers.Has(bank.Pending, registers[bank.Enable]) ? bank.MasterBit : 0;
        }

        return bits;
    }
}
