using System.Runtime.InteropServices;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Vm.Qemu;

namespace LinkSim.Vm.Gpu;

/// <summary>
/// A model of an Intel GPU's display engine, just out of reset, with a panel on port A. It does what i915 expects, and
/// has never been compared with silicon.
/// </summary>
internal sealed class DisplayEngine
{
    // An unused address, to which the machine writes when an alarm falls due.
    private const uint AlarmOffset = 0x3FFFF0;
    private const uint PageTableOffset = ConfigurationSpace.RegistersSize - PageTable.Size;

    // The engine wakes this often even with nothing to do, so that its owner can tell a guest that hangs.
    private static readonly BoardTime LongestSleep = BoardTime.FromMilliseconds(100);

    private readonly IMachine machine;
    private readonly ConfigurationSpace function;
    private readonly RegisterFile registers;
    private readonly Interrupts interrupts;
    private readonly PageTable pages;
    private readonly Wiring gpu;
    private readonly Ddi ddi;
    private readonly Deadline heartbeat;
    private bool wasInterrupting;

    public DisplayEngine(Platform platform, IMachine machine, ConfigurationSpace function, SourcePort port)
    {
        this.machine = machine;
        this.function = function;

        // The GPU has no pin for the backlight's supply, which a laptop takes from its battery.
        port.SetPin(PanelPin.LedVccs, true);
        port.DeclareLimits(platform.Limits);

        Clock = new GuestClock(machine, port);
        registers = new RegisterFile(Clock);
        interrupts = new Interrupts(registers, platform);
        pages = new PageTable(machine);
        heartbeat = Clock.Add(Beat);
        Beat();

        gpu = new Wiring(platform, registers, Clock, interrupts, port);
        Infrastructure.Attach(registers, platform);
        Aux = new AuxChannel(gpu);
        var sync = new AdaptiveSync(gpu);
        ddi = new Ddi(gpu);
        Scanout = new Transcoder(gpu, ddi, new Pipe(gpu, new Plane(gpu, pages), sync), sync).Scanout;
        _ = new HotPlug(gpu, new PanelPower(gpu));
        _ = new Backlight(gpu);
    }

    public GuestClock Clock { get; }

    public AuxChannel Aux { get; }

    public Scanout Scanout { get; }

    public int Lanes => ddi.Lanes;

    /// <summary>The features that the driver has switched on, at any time.</summary>
    public SourceFeatures Used => gpu.Used;

    /// <summary>Carries out an access to one of the BARs, and returns what is read.</summary>
    public ulong Serve(BusAccess access)
    {
        ulong offset = access.Address - function.Registers;
        switch (offset)
        {
            case AlarmOffset:
                Clock.Advance();
                return 0;
            case < RegisterFile.Size when access is { Size: sizeof(uint), Written: { } value }:
                registers.Write((uint)offset, (uint)value);
                return 0;
            case < RegisterFile.Size when access.Size == sizeof(uint):
                return registers.Read((uint)offset);
            case >= PageTableOffset and < ConfigurationSpace.RegistersSize:
                return Transfer(access, pages.Entries.AsSpan((int)(offset - PageTableOffset)));
            case < ConfigurationSpace.RegistersSize:
                return 0;
            default:
                return Transfer(access, pages.RestOfPage((uint)(access.Address - function.Aperture)));
        }
    }

    /// <summary>Sends any new interrupt and sets the next alarm, which must be done before the guest goes on.</summary>
    public void Settle()
    {
        bool isInterrupting = interrupts.IsRaised;
        if (isInterrupting && !wasInterrupting && function.Interrupt is var (address, data))
        {
            machine.Interrupt(address, data);
        }

        wasInterrupting = isInterrupting;
        machine.SetAlarm(Clock.NextAlarm, function.Registers + AlarmOffset);
    }

    private static ulong Transfer(BusAccess access, Span<byte> memory)
    {
        ulong value = access.Written ?? 0;
        int count = Math.Min(access.Size, memory.Length);
        Span<byte> bytes = MemoryMarshal.AsBytes(new Span<ulong>(ref value))[..count];
        if (access.Written is null)
        {
            memory[..count].CopyTo(bytes);
        }
        else
        {
            bytes.CopyTo(memory);
        }

        return value;
    }

    private void Beat() => heartbeat.Due = Clock.Now + LongestSleep;
}
