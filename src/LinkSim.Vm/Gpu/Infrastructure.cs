namespace LinkSim.Vm.Gpu;

/// <summary>
/// What the driver needs on its way to the display: wake-ups, power wells, clocks and the power controller. Each grants
/// at once what is asked. The render engines never run, so the driver gives them up and goes on.
/// </summary>
internal static class Infrastructure
{
    private const uint Request = 1u << 31;
    private const uint FuseStatus = 0x42000;

    private static readonly (uint Register, uint Value)[] StartValues =
    [
        (0x0D48, 0x1000), // the source of the time stamps' clock
        (0x9120, 1 << 25), // one slice
        (0xC000, 1), // the GuC is held in reset
        (0x41000, 1u << 31), // VGA is off
        (0x14500C, 0x104), // two channels of memory,
        (0x145010, 0x104), // with a module in each
        (0x145998, 0x060614), // the render clock's range
    ];

    public static void Attach(RegisterFile registers, Platform platform)
    {
        foreach (var (register, value) in StartValues.Concat(platform.StartValues))
        {
            registers[register] = value;
        }

        registers.OnRead(FuseStatus, () => platform.Fuses);
        AttachForceWake(registers);
        AttachPower(registers, platform);
        AttachEngines(registers);
        AttachEmptyPorts(registers);
        PowerController.Attach(registers);
    }

    private static void AttachForceWake(RegisterFile registers)
    {
        const uint MediaRequests = 0xA540;
        const uint MediaAcknowledgements = 0x0D50;
        const uint MediaDomains = 12;

        registers.Masked(0xA278, target: 0x0D84); // render
        registers.Masked(0xA270, target: 0x0D88); // media, on Kaby Lake
        registers.Masked(0xA188, target: 0x130044); // the rest
        for (uint domain = 0; domain < MediaDomains; domain++)
        {
            registers.Masked(MediaRequests + (4 * domain), MediaAcknowledgements + (4 * domain));
        }
    }

    private static void AttachPower(RegisterFile registers, Platform platform)
    {
        const uint WellRequests = 0xAAAAAAAA;
        const uint DisplayBuffer = 0x45008;
        const uint PllPowerRequest = 1 << 27;
        uint[] wellGroups = [0x45400, 0x45440, 0x45450];
        uint[] plls = [0x46010, 0x46014];

        // Four parties each have a register of requests, and all see a well as on if any of them asks for it.
        foreach (uint group in wellGroups)
        {
            uint[] parties = [group, group + 4, group + 8, group + 12];
            uint Asked() => parties.Aggregate(0u, (bits, party) => bits | registers[party]) & WellRequests;
            foreach (uint party in parties)
            {
                registers.OnRead(party, () => (registers[party] & WellRequests) | (Asked() >> 1));
            }
        }

        Array.ForEach([DisplayBuffer, .. platform.Grants], register => registers.Grant(register, Request));
        Array.ForEach(plls, pll => registers.Grant(pll, Request | PllPowerRequest));
    }

    private static void AttachEngines(RegisterFile registers)
    {
        const uint EnginesEnd = 0x40000;
        const uint EngineSize = 0x1000;
        const uint Mode = 0x9C;
        const uint ResetControl = 0xD0;
        const uint Idle = 1 << 9;
        const uint ResetAsked = 1;
        const uint GraphicsReset = 0x941C;
        const uint ErrorIdentity = 0x20B0;
        const uint UnclaimedAccess = 0x42300;

        for (uint engine = 0; engine < EnginesEnd; engine += EngineSize)
        {
            uint mode = engine + Mode;
            uint reset = engine + ResetControl;
            registers.Masked(mode, mode);
            registers.Masked(reset, reset);
            registers.OnRead(mode, () => registers[mode] | Idle);
            registers.OnRead(reset, () => registers[reset] | ((registers[reset] & ResetAsked) << 1));
        }

        registers.OnRead(GraphicsReset, () => 0);
        registers.OnRead(UnclaimedAccess, () => 0);
        registers.ClearOnOne(ErrorIdentity);
    }

    /// <summary>Nothing answers on the other ports' AUX channels, or on the I2C buses.</summary>
    private static void AttachEmptyPorts(RegisterFile registers)
    {
        const uint BusCommand = 0xC5104;
        const uint BusStatus = 0xC5108;
        const uint BusStart = 1 << 30;
        const uint BusNoAcknowledge = 1 << 10;

        foreach (uint control in (uint[])[0x64110, 0x64210, 0x64310])
        {
            registers.OnWrite(control, value => registers[control] = AuxChannel.Unanswered(value));
        }

        registers.OnWrite(BusCommand, value => registers[BusStatus] = (value & BusStart) == 0 ? 0 : BusNoAcknowledge);
    }
}
