using System.Diagnostics;
using LinkSim.Protocol.Text;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Qemu;

namespace LinkSim.Vm.Running;

/// <summary>A guest that has booted. Between trials it stands still, in the agent's call for a job.</summary>
internal sealed class BootedGuest : IDisposable
{
    // DRM logs its driver, mode-setting and DisplayPort messages. Without a frame buffer console, only the agent or the
    // user's command sets a mode. The rest makes a boot quick, and the same each time.
    private const string UsualOptions =
        "quiet nokaslr mitigations=off cryptomgr.notests log_buf_len=4M printk.time=1 printk.devkmsg=on "
        + "drm.debug=0x106 drm_kms_helper.fbdev_emulation=0 drm_client_lib.fbdev_emulation=0";

    private static readonly TimeSpan LongestBoot = TimeSpan.FromMinutes(3);

    private BootedGuest(IMachine machine, Platform platform)
    {
        Machine = machine;
        Mailbox = new Mailbox(machine);
        Function = new ConfigurationSpace(platform, Mailbox.OpRegionAt);
    }

    public IMachine Machine { get; }

    public Mailbox Mailbox { get; }

    public ConfigurationSpace Function { get; }

    public int Trials { get; set; }

    /// <exception cref="InputException">The guest's kernel does not boot, or has no i915.</exception>
    /// <exception cref="BoardException">QEMU fails.</exception>
    public static BootedGuest Boot(QemuProgram qemu, GuestOptions options, CancellationToken cancellation)
    {
        string commandLine = $"{UsualOptions} {Mailbox.KernelOptions} {options.KernelOptions}";
        var image = new BootImage(options.Guest.Kernel, options.Guest.Initramfs, commandLine);
        var guest = new BootedGuest(new QemuMachine(qemu, image), options.Gpu);
        try
        {
            using var display = new BootDisplay(guest.Machine, options.Gpu, guest.Function);
            if (!guest.AwaitReady(display.Serve, cancellation))
            {
                throw new InputException($"The guest stopped while it was booting{Cause(guest.Machine.Console)}.");
            }

            return guest.Mailbox.Job.Outcome == AgentOutcome.NoDriver
                ? throw new InputException(
                    $"Linux {options.Guest.KernelVersion} in the guest has no i915 driver loaded."
                )
                : guest;
        }
        catch
        {
            guest.Dispose();
            throw;
        }
    }

    public static AgentCall? CallIn(BusAccess access) =>
        access is { Space: AddressSpace.Configuration, Address: Mailbox.Doorbell, Written: { } call }
            ? (AgentCall)call
            : null;

    /// <summary>Lets it run from the end of a trial until the agent asks for a job. False if it stops first.</summary>
    public bool AwaitReady(CancellationToken cancellation) => AwaitReady(_ => 0, cancellation);

    public void Dispose() => Machine.Dispose();

    private static string Cause(string console)
    {
        string[] lines = console.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        string? telling = lines.FirstOrDefault(line => line.Contains("Kernel panic", StringComparison.Ordinal))
            ?? lines.LastOrDefault(line => !line.StartsWith('['))
            ?? lines.LastOrDefault();
        return telling is null ? ", and printed nothing" : $": {Words.Printable(telling).TrimEnd('.')}";
    }

    private bool AwaitReady(Func<BusAccess, ulong> gpu, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        while (Machine.Await(cancellation) is { } access)
        {
            if (CallIn(access) == AgentCall.Ready)
            {
                return true;
            }

            if (clock.Elapsed > LongestBoot)
            {
                throw new BoardException($"The guest has not finished booting after {LongestBoot.TotalSeconds} s.");
            }

            Machine.Answer(access.Space == AddressSpace.Configuration ? Function.Serve(access) : gpu(access));
        }

        return false;
    }
}
