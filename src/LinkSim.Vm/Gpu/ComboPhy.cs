namespace LinkSim.Vm.Gpu;

/// <summary>
/// Tiger Lake's: PLLs with dividers, and analogue settings for each lane. Those name no level, so the level is found by
/// looking them up among the settings that the driver is known to use for eDP.
/// </summary>
internal sealed class ComboPhy : IPhy
{
    private const uint PortClocks = 0x164280;
    private const uint FirstPllSettings = 0x164284;
    private const double ReferenceMegahertz = 24;

    // A write to a group register goes to that register of each lane.
    private const uint PortAGroup = 0x162600;
    private const uint PortBGroup = 0x6C600;
    private const uint GroupToLanes = 0x200;
    private const uint LaneSize = 0x100;
    private const uint SwingWord = 0x88;
    private const uint CursorWord = 0x90;
    private const uint TrainingWord = 0x94;
    private const uint ScalarWord = 0x9C;
    private const uint TrainingEnable = 1u << 31;

    private static readonly Field PllOfPortA = new(1, 0);
    private static readonly Field Multiplier = new(9, 0);
    private static readonly Field Fraction = new(24, 10);
    private static readonly Field PDivider = new(5, 2);
    private static readonly Field KDivider = new(8, 6);
    private static readonly Field UsesQDivider = new(9, 9);
    private static readonly Field QDivider = new(17, 10);

    private static readonly Field SwingTop = new(15, 15);
    private static readonly Field SwingRest = new(13, 11);
    private static readonly Field PostCursor = new(17, 12);
    private static readonly Field Scalar = new(30, 24);

    // Swing select and post-cursor, by level.
    private static readonly (int, int)[] LowSwingSettings =
    [
        (0, 0),
        (8, 7),
        (1, 12),
        (9, 14),
        (8, 0),
        (1, 7),
        (9, 10),
        (1, 0),
        (9, 7),
        (9, 0),
    ];

    private static readonly (int, int)[] FullSwingSettings =
    [
        (10, 0),
        (10, 8),
        (12, 16),
        (6, 20),
        (10, 0),
        (12, 11),
        (6, 16),
        (12, 3),
        (6, 10),
        (6, 0),
    ];

    private readonly RegisterFile registers;
    private Action? onNewLevels;

    public ComboPhy(RegisterFile registers)
    {
        this.registers = registers;
        for (uint word = 0; word < LaneSize; word += sizeof(uint))
        {
            AttachGroupRegister(PortAGroup + word);
            AttachGroupRegister(PortBGroup + word);
        }
    }

    public double Mbps
    {
        get
        {
            uint settings = FirstPllSettings + (8 * (uint)PllOfPortA.Of(registers[PortClocks]));
            uint loop = registers[settings];
            uint dividers = registers[settings + 4];
            double oscillator = ReferenceMegahertz * (Multiplier.Of(loop) + (Fraction.Of(loop) / 32768.0));
            int p = PDivider.Of(dividers) switch
            {
                1 => 2,
                2 => 3,
                4 => 5,
                _ => 7,
            };
            int k = KDivider.Of(dividers) switch
            {
                2 => 2,
                4 => 3,
                _ => 1,
            };
            int q = UsesQDivider.Of(dividers) == 0 ? 1 : Math.Max(1, QDivider.Of(dividers));
            return 2 * oscillator / (p * k * q);
        }
    }

    public int LevelIndex(int lane)
    {
        // Two of the full-swing levels differ in their scalar alone.
        const int LargestScalarOfLowestLevel = 0x40;

        uint words = PortAGroup + GroupToLanes + (LaneSize * (uint)lane);
        uint swing = registers[words + SwingWord];
        var settings = ((SwingTop.Of(swing) << 3) | SwingRest.Of(swing), PostCursor.Of(registers[words + CursorWord]));
        if (Array.IndexOf(LowSwingSettings, settings) is var index and >= 0)
        {
            return index;
        }

        return Scalar.Of(registers[words + ScalarWord]) > LargestScalarOfLowestLevel
            ? Array.LastIndexOf(FullSwingSettings, settings)
            : Array.IndexOf(FullSwingSettings, settings);
    }

    public void OnNewLevels(Action react) => onNewLevels = react;

    private void AttachGroupRegister(uint address) => registers.OnWrite(address, value =>
        {
            registers[address] = value;
            for (uint lane = 0; lane < LinkConfiguration.MaxLanes; lane++)
            {
                registers[address + GroupToLanes + (LaneSize * lane)] = value;
            }

            if (address == PortAGroup + TrainingWord && (value & TrainingEnable) != 0)
            {
                onNewLevels?.Invoke();
            }
        });
}
