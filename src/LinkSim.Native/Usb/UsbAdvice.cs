using System.Runtime.InteropServices;

namespace LinkSim.Native.Usb;

/// <summary>What to do on each operating system when libusb is missing, or cannot have an FT601.</summary>
internal static class UsbAdvice
{
    public static OSPlatform ThisSystem =>
        OperatingSystem.IsWindows() ? OSPlatform.Windows
        : OperatingSystem.IsMacOS() ? OSPlatform.OSX
        : OSPlatform.Linux;

    public static string ForMissingLibrary(OSPlatform system)
    {
        string remedy =
            system == OSPlatform.Windows ? "put libusb-1.0.dll from libusb.info beside linksim or on the PATH"
            : system == OSPlatform.OSX ? "run 'brew install libusb'; it and linksim must both be arm64 or both x64"
            : "on Debian or Ubuntu, run 'apt install libusb-1.0-0'";
        return $"libusb-1.0 is not installed; {remedy}";
    }

    /// <summary>For an error from opening a device or claiming it. Null if nothing is known about that one.</summary>
    public static string? ForError(int error, OSPlatform system) =>
        error switch
        {
            LibUsb.ErrorAccess when system == OSPlatform.Linux =>
                "you have no permission to open it; run 'linksim boards udev-rule | "
                    + "sudo tee /etc/udev/rules.d/70-linksim.rules' and plug it in again",
            LibUsb.ErrorBusy when system == OSPlatform.Linux =>
                "it is busy; close the other program that has it, or unload its kernel driver",

            // Windows and macOS refuse access to a device that another program has open.
            LibUsb.ErrorBusy or LibUsb.ErrorAccess => "it is busy; close the other program that has it",

            // Windows sees a composite device with one function. Under FTDI's driver libusb finds no interface in it.
            LibUsb.ErrorNotFound or LibUsb.ErrorNotSupported when system == OSPlatform.Windows =>
                "libusb cannot use its driver; in Zadig, choose Options > List All Devices, "
                    + "and give the FT601's Interface 0 (MI_00) the WinUSB driver",
            _ => null,
        };
}
