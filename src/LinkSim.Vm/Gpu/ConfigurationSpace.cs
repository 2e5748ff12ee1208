using LinkSim.Vm.Qemu;
using static System.Buffers.Binary.BinaryPrimitives;

namespace LinkSim.Vm.Gpu;

/// <summary>The GPU as a PCI function. It lasts for a whole boot.</summary>
internal sealed class ConfigurationSpace
{
    /// <summary>BAR 0, which holds the registers and, in its upper half, the page table.</summary>
    public const uint RegistersSize = 16 << 20;

    /// <summary>BAR 2, through which the CPU sees the GPU's address space.</summary>
    private const uint ApertureSize = 256 << 20;

    private const ushort Intel = 0x8086;
    private const int Vendor = 0x00;
    private const int Device = 0x02;
    private const int Command = 0x04;
    private const int Status = 0x06;
    private const int RevisionAndClass = 0x08;
    private const int RegistersBar = 0x10;
    private const int ApertureBar = 0x18;
    private const int Subsystem = 0x2C;
    private const int FirstCapability = 0x34;
    private const int InterruptLine = 0x3C;
    private const int GraphicsControl = 0x50;
    private const int Msi = 0xAC;
    private const int MsiControl = Msi + 2;
    private const int MsiAddress = Msi + 4;
    private const int MsiData = Msi + 8;
    private const int PowerManagement = 0xD0;
    private const int PowerState = PowerManagement + 4;
    private const int OpRegionPointer = 0xFC;
    private const uint BarFlags = 0xF;

    private readonly byte[] bytes = new byte[256];
    private readonly byte[] writable = new byte[256];

    public ConfigurationSpace(Platform platform, uint opRegion)
    {
        const uint HasCapabilities = 1 << 4;
        const uint VgaController = 0x030000;
        const uint Prefetchable = 1 << 3;
        const uint LargestTableAndNoStolenMemory = 0x00C0;
        const uint MsiId = 5;
        const uint PowerManagementId = 1;
        const uint PowerManagementVersion = 0x22;

        Define(Vendor, Intel);
        Define(Device, platform.DeviceId);
        Define(Command, 0, mayChange: 0x0407);
        Define(Status, HasCapabilities);
        Define(RevisionAndClass, (VgaController << 8) | platform.Revision);
        Define(RegistersBar, 0, mayChange: ~(RegistersSize - 1));
        Define(ApertureBar, Prefetchable, mayChange: ~(ApertureSize - 1));
        Define(Subsystem, (0x2212u << 16) | Intel);
        Define(FirstCapability, Msi);
        Define(InterruptLine, 0, mayChange: 0xFF);
        Define(GraphicsControl, LargestTableAndNoStolenMemory);
        Define(Msi, MsiId | (PowerManagement << 8));
        Define(MsiControl, 0, mayChange: 1);
        Define(MsiAddress, 0, mayChange: uint.MaxValue);
        Define(MsiData, 0, mayChange: ushort.MaxValue);
        Define(PowerManagement, PowerManagementId | (PowerManagementVersion << 16));
        Define(PowerState, 0, mayChange: 3);
        Define(OpRegionPointer, opRegion);
    }

    public uint Registers => Word(RegistersBar) & ~BarFlags;

    public uint Aperture => Word(ApertureBar) & ~BarFlags;

    /// <summary>The message that interrupts the guest, or null if the driver has not asked for one.</summary>
    public (uint Address, ushort Data)? Interrupt =>
        (bytes[MsiControl] & 1) == 0 ? null : (Word(MsiAddress), (ushort)Word(MsiData));

    /// <summary>Returns what is read.</summary>
    public ulong Serve(BusAccess access)
    {
        ulong read = 0;
        for (int i = 0; i < access.Size && access.Address + (ulong)i < (ulong)bytes.Length; i++)
        {
            int at = (int)access.Address + i;
            if (access.Written is { } value)
            {
                bytes[at] = (byte)((bytes[at] & ~writable[at]) | ((byte)(value >> (8 * i)) & writable[at]));
            }

            read |= (ulong)bytes[at] << (8 * i);
        }

        return read;
    }

    private uint Word(int at) => ReadUInt32LittleEndian(bytes.AsSpan(at));

    // Fields are defined from low to high, so a short one is written over by the next.
    private void Define(int at, uint value, uint mayChange = 0)
    {
        WriteUInt32LittleEndian(bytes.AsSpan(at), value);
        WriteUInt32LittleEndian(writable.AsSpan(at), mayChange);
    }
}
