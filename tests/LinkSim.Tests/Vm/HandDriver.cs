using System.Buffers.Binary;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Tests.Support;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Qemu;

namespace LinkSim.Tests.Vm;

/// <summary>
/// Lights a tiny panel through Kaby Lake's registers, so that a test can then do what no working driver would.
/// </summary>
internal sealed class HandDriver : IDisposable
{
    public const int Width = 64;
    public const int Height = 32;
    public const int TotalLines = 632;

    /// <summary>164 pixels at 25.175 MHz.</summary>
    public const double LineMilliseconds = 164 / 25_175.0;

    private const uint Bar = 0xF0000000;
    private const uint AlarmAddress = 0x3FFFF0;
    private const uint On = 1u << 31;
    private const int Stride = 4 * Width;

    private readonly FakeMachine machine = new();
    private readonly ManualBench bench;
    private readonly DisplayEngine gpu;

    /// <param name="settings">What the sink offers, as <c>--set</c> takes it.</param>
    public HandDriver(params string[] settings)
    {
        Panel panel = TinyPanels.Parse(TinyPanels.Text(lanes: 1, width: Width, height: Height, vBlank: 600));
        Scenario scenario = settings.Aggregate(Scenario.Ideal, (all, setting) => all.With(setting));
        bench = ManualBench.Open(panel, new BenchOptions { Observer = Trace, Scenario = scenario });
        Platform platform = Platform.KabyLake with { Features = Platform.TigerLake.Features };
        var function = new ConfigurationSpace(platform, opRegion: 0);
        function.Serve(new BusAccess(AddressSpace.Configuration, 0x10, 4, Bar));
        gpu = new DisplayEngine(platform, machine, function, bench.Port);
        Train();
        SetMode();
    }

    public TraceLog Trace { get; } = new();

    public void Dispose() => bench.Dispose();

    public RunResult Finish() => bench.Finish();

    public void Write(uint register, uint value)
    {
        gpu.Serve(new BusAccess(AddressSpace.Memory, Bar + register, 4, value));
        gpu.Settle();
    }

    public uint Read(uint register) => (uint)gpu.Serve(new BusAccess(AddressSpace.Memory, Bar + register, 4, null));

    public void WriteDpcd(int address, params byte[] bytes)
    {
        bench.Port.WriteDpcd(address, bytes);
        Wait(0.5);
    }

    public void Wait(double milliseconds)
    {
        BoardTime end = machine.Now + BoardTime.FromMilliseconds(milliseconds);
        while (machine.Alarm <= end)
        {
            machine.Now = machine.Alarm;
            Write(AlarmAddress, 0);
        }

        machine.Now = end;
        Write(AlarmAddress, 0);
    }

    /// <summary>Changes one pixel of the frame buffer, and tells nobody.</summary>
    public void Draw(int line)
    {
        Span<byte> pixel = machine.Memory((line * Stride) + 20, 4);
        BinaryPrimitives.WriteInt32LittleEndian(pixel, BinaryPrimitives.ReadInt32LittleEndian(pixel) + 0x010203);
    }

    public void Flip() => Write(0x7019C, 0);

    private void Train()
    {
        Write(0xC7204, 1);
        Wait(10);
        WriteDpcd(0x100, 0x0A, 0x01, 0x21);
        Write(0x6C058, 1 << 1); // 2.7 Gb/s
        Write(0x64000, On);
        Write(0x64040, On); // TPS1
        Wait(0.5);
        Write(0x64040, On | (1 << 8));
        WriteDpcd(0x102, 0x22);
        Write(0x64040, On | (3 << 8));
        WriteDpcd(0x102, 0x00);
    }

    private void SetMode()
    {
        for (uint page = 0; page < Stride * Height / 4096; page++)
        {
            Write((8 << 20) + (8 * page), (page * 4096) | 1);
        }

        Draw(line: 0);
        Write(0x44404, uint.MaxValue); // no interrupt from the pipe
        Write(0x6F000, (163 << 16) | (Width - 1));
        Write(0x6F008, ((Width + 2) << 16) | Width);
        Write(0x6F00C, ((TotalLines - 1) << 16) | (Height - 1));
        Write(0x6F014, (Height << 16) | (Height - 1));
        Write(0x6F040, 25_175);
        Write(0x6F044, 270_000);
        Write(0x6001C, ((Width - 1) << 16) | (Height - 1));
        Write(0x70190, ((Height - 1) << 16) | (Width - 1));
        Write(0x70188, Stride / 64);
        Write(0x70180, 0x84000000);
        Flip();
        Write(0x7F008, On);
        Wait(10);
    }
}
