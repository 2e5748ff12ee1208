using System.Text;
using LinkSim.Protocol;
using Microsoft.Win32.SafeHandles;

namespace LinkSim.Vm.Qemu;

/// <summary>What a machine boots.</summary>
internal sealed record BootImage(string Kernel, string Initramfs, string CommandLine);

/// <summary>
/// Stock QEMU with no KVM and no network. The guest's time is counted in instructions, so a run repeats exactly.
/// </summary>
internal sealed class QemuMachine : IMachine
{
    /// <summary>What a guest prints when it has booted and lacks its device.</summary>
    private const string AsksForDevice = "linksim: waiting for the GPU";

    private const int KeptConsoleBytes = 1 << 16;
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(3);

    private readonly Wire deviceWire = new();
    private readonly Wire qtestWire = new();
    private readonly Wire monitorWire = new();
    private readonly GuestMemory memory = new();
    private readonly SafeFileHandle console = Libc.MemoryFile("linksim-console");
    private readonly ProxyDevice device;
    private readonly Qtest qtest;
    private readonly Qmp monitor;
    private readonly Hpet hpet;
    private readonly QemuProcess process;
    private CancellationToken cancellation;
    private bool isPlugged;

    public QemuMachine(QemuProgram program, BootImage image)
    {
        device = new ProxyDevice(deviceWire);
        qtest = new Qtest(qtestWire);
        monitor = new Qmp(monitorWire);
        hpet = new Hpet(qtest);
        isPlugged = !program.NeedsHotPlug;
        deviceWire.WhileSilent = qtestWire.WhileSilent = KeepsWaiting;
        process = new QemuProcess(
            program.Path,
            Arguments(image, program.NeedsHotPlug),
            [deviceWire.FarEnd, qtestWire.FarEnd, monitorWire.FarEnd, memory.File, console]
        );
    }

    public string Console
    {
        get
        {
            long length = RandomAccess.GetLength(console);
            byte[] tail = new byte[Math.Min(length, KeptConsoleBytes)];
            return Encoding.UTF8.GetString(tail, 0, RandomAccess.Read(console, tail, length - tail.Length));
        }
    }

    private string Device => $"x-pci-proxy-dev,id=gpu,fd={Libc.Number(deviceWire.FarEnd)},addr=2.0";

    public BusAccess? Await(CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        cancellation.ThrowIfCancellationRequested();
        if (device.Await() is { } access)
        {
            return access;
        }

        // Ctrl-C reaches QEMU too, and is no failure of it.
        cancellation.ThrowIfCancellationRequested();
        return monitor.SaysThatGuestStopped() ? null : throw process.Death();
    }

    public void Answer(ulong value) => device.Answer(value);

    public BoardTime ReadClock() => hpet.Read();

    public void SetAlarm(BoardTime time, uint address) => hpet.SetAlarm(time, address);

    public void Interrupt(uint address, ushort data) => qtest.Write32(address, data);

    public Span<byte> Memory(long address, int length) => memory.Slice(address, length);

    public void Dispose()
    {
        process.Dispose();
        deviceWire.Dispose();
        qtestWire.Dispose();
        monitorWire.Dispose();
        memory.Dispose();
        console.Dispose();
    }

    private static string PathOf(SafeFileHandle file) => $"/proc/self/fd/{Libc.Number(file)}";

    private IEnumerable<string> Arguments(BootImage image, bool plugsLater)
    {
        string size = $"{GuestMemory.Mebibytes}M";
        string[][] options =
        [
            ["-nodefaults", "-no-user-config", "-no-reboot"],
            ["-machine", $"{(plugsLater ? "pc" : "q35")},memory-backend=ram"],
            ["-accel", "tcg"],
            ["-smp", "1"],
            ["-m", size],
            ["-object", $"memory-backend-file,id=ram,size={size},share=on,mem-path={PathOf(memory.File)}"],
            ["-nic", "none"],
            ["-display", "none"],
            // Each instruction takes 2 ns, and idle time is skipped.
            ["-icount", "shift=1,sleep=off"],
            ["-rtc", "base=2024-01-01,clock=vm"],
            ["-seed", "1"],
            ["-global", "hpet.msi=on"],
            ["-chardev", $"socket,id=qtest,fd={Libc.Number(qtestWire.FarEnd)}"],
            ["-qtest", "chardev:qtest", "-qtest-log", "none"],
            ["-serial", $"file:{PathOf(console)}"],
            ["-chardev", $"socket,id=monitor,fd={Libc.Number(monitorWire.FarEnd)}"],
            ["-mon", "monitor,mode=control"],
            plugsLater ? [] : ["-device", Device],
            ["-kernel", image.Kernel],
            ["-initrd", image.Initramfs],
            ["-append", $"console=ttyS0 panic=-1 nohpet {image.CommandLine}"],
        ];
        return options.SelectMany(option => option);
    }

    private bool KeepsWaiting(TimeSpan silence)
    {
        cancellation.ThrowIfCancellationRequested();
        if (silence > LongestSilence)
        {
            throw new BoardException($"The guest has not been heard from for {LongestSilence.TotalSeconds} s.");
        }

        if (!isPlugged && Console.Contains(AsksForDevice, StringComparison.Ordinal))
        {
            isPlugged = true;
            monitor.AddDevice(Device);
        }

        return process.ExitCode is null;
    }
}
