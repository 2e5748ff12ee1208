using System.Diagnostics;
using System.Runtime.InteropServices;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Usb;

[TestClass]
public sealed class QemuTests
{
    private const string Qemu = "qemu-system-x86_64";

    public TestContext TestContext { get; set; }

    /// <summary>Boots Debian's kernel under software emulation, and runs <see cref="Guest"/> in it.</summary>
    [TestMethod]
    public void RealLibusbDrivesAServedBoardThroughTheLinuxUsbStack()
    {
        Surroundings.Slow();
        string rig = Environment.GetEnvironmentVariable("LINKSIM_USB_RIG");
        bool installed = Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, Qemu)));
        Surroundings.Need(installed ? null : $"QEMU ({Qemu}) is not installed.");
        Surroundings.Need(
            string.IsNullOrEmpty(rig)
                ? "Run tests/usb-rig/prepare FOLDER, and set LINKSIM_USB_RIG to that folder."
                : null
        );

        static string[] Share(string tag, string path) =>
            [
                "-virtfs",
                $"local,path={path.Replace(",", ",,", StringComparison.Ordinal)},mount_tag={tag},"
                    + "security_model=none,readonly=on,multidevs=remap",
            ];
        using Process qemu = Process.Start(
            new ProcessStartInfo(
                Qemu,
                [
                    "-accel",
                    "tcg",
                    "-cpu",
                    "Nehalem",
                    "-smp",
                    "1",
                    "-m",
                    "2048",
                    "-nodefaults",
                    "-nic",
                    "none",
                    "-display",
                    "none",
                    "-serial",
                    "stdio",
                    "-no-reboot",
                    "-kernel",
                    Path.Combine(rig, "kernel"),
                    "-initrd",
                    Path.Combine(rig, "initramfs"),
                    "-append",
                    "console=ttyS0 quiet loglevel=1 panic=-1",
                    .. Share("usr", "/usr"),
                    .. Share(
                        "dotnet",
                        Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."))
                    ),
                    .. Share("tests", AppContext.BaseDirectory),
                ]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        using var deadline = new Timer(_ => qemu.Kill(), null, TimeSpan.FromMinutes(20), Timeout.InfiniteTimeSpan);
        Outcome outcome = qemu.Finish();
        TestContext.WriteLine(outcome.Out);
        Assert.MatchesRegex(@"Guest: \d{3} passed, 0 failed", outcome.Expect(0).Out);
    }
}
