using System.Runtime.InteropServices;
using LinkSim.Native.Usb;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Usb;

[TestClass]
public sealed class UsbAdviceTests
{
    // The numbers are libusb.h's: ACCESS, NOT_FOUND, BUSY and NOT_SUPPORTED.
    [TestMethod]
    [DataRow("WINDOWS", -5, "Zadig.*Interface 0.*WinUSB")]
    [DataRow("WINDOWS", -12, "Zadig.*Interface 0.*WinUSB")]
    [DataRow("WINDOWS", -3, "close the other program that has it$")]
    [DataRow("OSX", -3, "close the other program that has it$")]
    [DataRow("OSX", -6, "close the other program that has it$")]
    [DataRow("OSX", -5, "^$")]
    [DataRow("LINUX", -3, "no permission.*udev-rule")]
    [DataRow("LINUX", -6, "busy.*kernel driver")]
    [DataRow("LINUX", -5, "^$")]
    public void EachSystemGetsItsOwnRemedy(string system, int error, string expected) =>
        Assert.MatchesRegex(expected, UsbAdvice.ForError(error, OSPlatform.Create(system)) ?? "");

    [TestMethod]
    [DataRow("WINDOWS", "libusb-1.0.dll")]
    [DataRow("OSX", "brew install libusb.*arm64")]
    [DataRow("LINUX", "apt install")]
    public void EachSystemIsToldWhereToGetLibusb(string system, string expected) =>
        Assert.MatchesRegex(expected, UsbAdvice.ForMissingLibrary(OSPlatform.Create(system)));

    [TestMethod]
    public void TheUdevRuleStillGivesAccessWhereThereIsNoPlugdevGroup()
    {
        string[] rules = Linksim.Run("boards", "udev-rule").Expect(0).Out.Split('\n');
        ILookup<bool, string> namesGroup = rules
            .Where(rule => rule.Contains("ATTR{idProduct}==\"601f\"", StringComparison.Ordinal))
            .ToLookup(rule => rule.Contains("GROUP=", StringComparison.Ordinal));
        Assert.Contains("TAG+=\"uaccess\"", string.Concat(namesGroup[false]));
        Assert.Contains("GROUP=\"plugdev\"", string.Concat(namesGroup[true]));
    }
}
