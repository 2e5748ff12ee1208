using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Gpu;

/// <summary>What differs between the GPUs.</summary>
internal sealed record Platform
{
    // These take nothing of a GPU but its AUX channel.
    public const SourceFeatures AuxBacklights =
        SourceFeatures.VesaBacklight | SourceFeatures.Luminance | SourceFeatures.IntelBacklight;

    public static Platform KabyLake { get; } =
        new()
        {
            Name = "kabylake",
            DeviceId = 0x5916,
            Revision = 2,
            Limits = new SourceLimits(Lanes: 4, RateMbps: 5400, Swing: 3, Pattern: 3),
            Features = SourceFeatures.Psr | SourceFeatures.Psr2 | AuxBacklights,
            Pipes = 3,
            Planes = 3,
            Transcoder = 0x6F000,
            HasEdpTranscoder = true,
            TransportControl = 0x64040,
            CreatePhy = registers => new SkylakePhy(registers),
            CycleDelay = (0xC7210, new Field(4, 0)),
            Pwm = new PwmLayout((0xC8254, new Field(31, 16)), (0xC8254, new Field(15, 0)), CyclesPerStep: 16),
            HotPlug = new HotPlugLayout(Enable: 1 << 28, Short: 1 << 24, Long: 1 << 25, SouthBit: 1 << 24),
            Fuses = 0x8E000000,
            Grants = [],
            StartValues = [],
        };

    public static Platform TigerLake { get; } =
        new()
        {
            Name = "tigerlake",
            DeviceId = 0x9A49,
            Revision = 1,
            Limits = new SourceLimits(Lanes: 4, RateMbps: 8100, Swing: 3, Pattern: 4),
            Features = KabyLake.Features | SourceFeatures.Vrr | SourceFeatures.Mso | SourceFeatures.Dsc,
            Pipes = 4,
            Planes = 7,
            Transcoder = 0x60000,
            TransportControl = 0x60540,
            CreatePhy = registers => new ComboPhy(registers),
            CycleDelay = (0xC7204, new Field(8, 4)),
            Pwm = new PwmLayout((0xC8254, new Field(31, 0)), (0xC8258, new Field(31, 0)), CyclesPerStep: 1),
            HotPlug = new HotPlugLayout(Enable: 1 << 3, Short: 1 << 0, Long: 1 << 1, SouthBit: 1 << 16),
            TopInterruptControl = 0x190010,
            HasColourUnits = true,
            Fuses = 0x8FC00000,
            Grants =
            [
                0x44FE8, // the second slice of the display buffer
                0x46070, // the PLL of the display clock
            ],
            StartValues =
            [
                (0x9138, 1), // one slice
                (0x913C, 0x3F), // of six subslices
                (0x9140, 0xF00FF), // and no media engine
                (0xC2014, 1 << 8), // the raw clock runs at 24 MHz
                (0x164280, 0x01E07C00), // every port's clock is off
            ],
        };

    public static IReadOnlyList<Platform> All { get; } = [KabyLake, TigerLake];

    public required string Name { get; init; }

    public required ushort DeviceId { get; init; }

    public required byte Revision { get; init; }

    public required SourceLimits Limits { get; init; }

    /// <summary>Which of <see cref="SourceFeatures.Optional"/> it leaves the driver free to use.</summary>
    public required SourceFeatures Features { get; init; }

    public required int Pipes { get; init; }

    /// <summary>On each pipe, without the cursor.</summary>
    public required int Planes { get; init; }

    /// <summary>The first register of the transcoder that feeds port A.</summary>
    public required uint Transcoder { get; init; }

    /// <summary>That transcoder can take any pipe. Otherwise it is pipe A's own.</summary>
    public bool HasEdpTranscoder { get; init; }

    /// <summary>DP_TP_CTL.</summary>
    public required uint TransportControl { get; init; }

    public required Func<RegisterFile, IPhy> CreatePhy { get; init; }

    /// <summary>Where the power sequencer finds t12.</summary>
    public required (uint Register, Field Field) CycleDelay { get; init; }

    public required PwmLayout Pwm { get; init; }

    public required HotPlugLayout HotPlug { get; init; }

    /// <summary>A register above the display's own, which must also let an interrupt through.</summary>
    public uint? TopInterruptControl { get; init; }

    /// <summary>Gamma and colour conversion are switched in their own registers, and not in each plane's.</summary>
    public bool HasColourUnits { get; init; }

    /// <summary>FUSE_STATUS, once every power gate has its fuses.</summary>
    public required uint Fuses { get; init; }

    /// <summary>Further registers whose bit 31 asks for something that bit 30 grants.</summary>
    public required uint[] Grants { get; init; }

    public required (uint Register, uint Value)[] StartValues { get; init; }

    public bool Has(SourceFeatures feature) => Features.HasFlag(feature);

    /// <exception cref="InputException">There is none of that name.</exception>
    public static Platform Named(string name) =>
        All.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"There is no GPU {Words.Quote(name)}; choose {Words.List(All.Select(each => each.Name))}."
        );
}

/// <summary>Where the backlight's period and high time are, and how many cycles of 24 MHz they count in.</summary>
internal sealed record PwmLayout(
    (uint Register, Field Field) Period,
    (uint Register, Field Field) High,
    int CyclesPerStep
);

/// <summary>Port A's bits in the hot-plug register, and its bit among the south display's interrupts.</summary>
internal sealed record HotPlugLayout(uint Enable, uint Short, uint Long, uint SouthBit);
