using System.Diagnostics;
using LinkSim.Native.Usb;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Usb;

/// <summary>
/// Plugs and unplugs with the stock usbip program. Only for the guest, whose one server is on its loopback.
/// </summary>
internal static class UsbIpTool
{
    private static bool Present => Directory.GetDirectories("/sys/bus/usb/devices", "?-?:1.1").Length > 0;

    public static Outcome Run(string program, params string[] args) =>
        Process
            .Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true })
            .Finish();

    public static void Attach(int port = 3240)
    {
        Run("usbip", "--tcp-port", $"{port}", "attach", "-r", "127.0.0.1", "-b", "1-1").Expect(0);
        Until(() => Present);
    }

    public static void Detach()
    {
        // The first SuperSpeed port is the one in use: "ss  0015 006 ...".
        string[] port = File.ReadLines("/sys/devices/platform/vhci_hcd.0/status")
            .First(line => line.StartsWith("ss", StringComparison.Ordinal))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Run("usbip", "detach", "-p", $"{int.Parse(port[1], null)}").Expect(0);
        Until(() => !Present);
    }

    public static void Until(Func<bool> condition)
    {
        for (int tries = 0; !condition(); tries++)
        {
            Assert.IsLessThan(1200, tries, "Waited too long.");
            Thread.Sleep(100);
        }
    }

    /// <summary>No transfer, no open device, and no thread of the transport's or of libusb's.</summary>
    public static void AssertNothingIsLeft()
    {
        static IEnumerable<string> Each(string folder, Func<string, string> read) =>
            Directory
                .GetFileSystemEntries(folder)
                .Select(entry =>
                {
                    try
                    {
                        return read(entry) ?? "";
                    }
                    catch (IOException)
                    {
                        return "";
                    }
                });
        Assert.AreEqual(0, UsbTransfer.Live);
        Assert.IsEmpty(
            Each("/proc/self/fd", file => new FileInfo(file).LinkTarget)
                .Where(target => target.StartsWith("/dev/bus/usb", StringComparison.Ordinal))
        );
        Until(() =>
            !Each("/proc/self/task", task => File.ReadAllText($"{task}/comm"))
                .Any(name => name.Trim() is "usb in" or "usb out" or "libusb_event")
        );
    }
}
