namespace LinkSim.Vm.Gpu;

/// <summary>The mailbox of the power controller (pcode), which answers at once.</summary>
internal static class PowerController
{
    private const uint Mailbox = 0x138124;
    private const uint Data = 0x138128;
    private const uint MoreData = 0x13812C;

    private const int ReadLatencies = 0x06;
    private const int ChangeDisplayClock = 0x07;
    private const int DescribeMemory = 0x0D;
    private const int ScaleSystemAgent = 0x21;

    // In microseconds, one byte to a watermark level.
    private const uint LowLatencies = 0x1E1C1302;
    private const uint HighLatencies = 0x3C3C3228;

    // DDR4 in two channels with one operating point, and that point's clock and timings.
    private const uint MemoryKind = 0x120;
    private const uint PointClock = 0x16160090;
    private const uint PointTimings = 0x340C;

    private static readonly Field Command = new(7, 0);
    private static readonly Field Parameter = new(15, 8);

    public static void Attach(RegisterFile registers) => registers.OnWrite(Mailbox, request =>
        {
            registers[Data] = Command.Of(request) switch
            {
                ReadLatencies => registers[Data] == 0 ? LowLatencies : HighLatencies,
                DescribeMemory => Parameter.Of(request) == 0 ? MemoryKind : PointClock,
                ChangeDisplayClock or ScaleSystemAgent => 1,
                _ => 0,
            };
            registers[MoreData] = Command.Of(request) == DescribeMemory ? PointTimings : 0;
        });
}
