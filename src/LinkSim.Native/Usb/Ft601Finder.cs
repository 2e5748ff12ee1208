using System.Globalization;
using LinkSim.Protocol.Text;

namespace LinkSim.Native.Usb;

/// <summary>
/// An FT601, or the lack of any. With a <paramref name="Problem"/> it cannot be used; with <paramref name="Advice"/> it
/// can, but badly.
/// </summary>
internal sealed record Ft601Status(string? Serial, string? Place, string? Problem, string? Advice = null);

/// <summary>Finds FT601s, and says what is wrong with them and how to mend it.</summary>
internal static class Ft601Finder
{
    private const double DefaultPatienceSeconds = 5;

    /// <summary>How long a board may stay silent or take no data.</summary>
    public static TimeSpan Patience =>
        TimeSpan.FromSeconds(
            Environment.GetEnvironmentVariable("LINKSIM_USB_TIMEOUT") switch
            {
                null or "" => DefaultPatienceSeconds,
                var text when Quantity.TryParse(text, ("", 1), ("s", 1)) is >= 1 and <= 3600 and var seconds => seconds,
                var text => throw new InputException(
                    $"LINKSIM_USB_TIMEOUT must be from 1 to 3600 seconds, not {Words.Quote(text)}."
                ),
            }
        );

    /// <summary>It sends nothing to their FIFOs, since an FT601 may belong to something else.</summary>
    public static List<Ft601Status> List() =>
        WithAll(found =>
            found.Count == 0
                ? [new(null, null, NoneFound)]
                : found
                    .Select(each =>
                    {
                        string? problem = Claim(each);
                        try
                        {
                            problem ??= each.Device is { } device ? WrongConfiguration(device, each.Serial) : null;
                        }
                        catch (BoardException e)
                        {
                            problem = e.Message.TrimEnd('.');
                        }

                        return new Ft601Status(each.Serial, each.Place, problem, Advice(each));
                    })
                    .ToList()
        );

    /// <summary>Opens the FT601 with this serial number, or the only one.</summary>
    public static Ft601Board Open(string? serial, Action<string>? advise) =>
        WithAll(found =>
        {
            var (chosen, device) = Choose(found, serial);
            if (WrongConfiguration(device, chosen.Serial) is { } problem)
            {
                throw Unusable(problem);
            }

            if (Advice(chosen) is { } advice)
            {
                advise?.Invoke($"Note: {advice}.");
            }

            var board = new Ft601Board(device, Patience);
            found.Remove(chosen);
            return board;
        });

    /// <summary>Rewrites the chip's stored configuration if it is wrong, and returns what was wrong with it.</summary>
    public static string? Configure(string? serial) =>
        WithAll(found =>
        {
            UsbDevice device = Choose(found, serial).Device;
            byte[] configuration = Ft601.ReadConfiguration(device);
            string? faults = Ft601.Faults(configuration);
            if (faults is not null)
            {
                device.Control(Ft601.VendorWrite, Ft601.ConfigurationRequest, 0, Ft601.Corrected(configuration));
            }

            return faults;
        });

    public static string? Advice(FoundDevice found) =>
        found.IsSuperSpeed
            ? null
            : "it is on a USB 2 port or cable, which carries a tenth of the frames; move it to USB 3";

    private static string NoneFound =>
        LibUsb.IsInstalled
            ? string.Create(
                CultureInfo.InvariantCulture,
                $"no FT601 (USB id {Ft601.Vendor:x4}:{Ft601.Product:x4}) is connected; "
                    + $"plug the board in, or attach one from 'linksim serve usbip'"
            )
            : "libusb-1.0 is not installed; "
                + (
                    OperatingSystem.IsWindows() ? "put libusb-1.0.dll on the PATH"
                    : OperatingSystem.IsMacOS() ? "run 'brew install libusb'"
                    : "on Debian or Ubuntu, run 'apt install libusb-1.0-0'"
                );

    private static BoardException Unusable(string problem) => new($"The usb board cannot be used: {problem}.");

    private static T WithAll<T>(Func<List<FoundDevice>, T> use)
    {
        List<FoundDevice> found = LibUsb.IsInstalled ? UsbDevice.OpenAll(Ft601.Vendor, Ft601.Product, Patience) : [];
        try
        {
            return use(found);
        }
        finally
        {
            found.ForEach(each => each.Device?.Dispose());
        }
    }

    private static (FoundDevice Found, UsbDevice Device) Choose(List<FoundDevice> found, string? serial)
    {
        // One that cannot be opened does not tell its serial number, so it may be the one meant.
        FoundDevice[] matching =
        [
            .. found.Where(each => serial is null || serial.Equals(each.Serial, StringComparison.OrdinalIgnoreCase)),
        ];
        string names = Words.List(
            found.Select(each => each.Serial is null ? $"the one at {each.Place}" : $"usb:{each.Serial}")
        );
        FoundDevice chosen = matching switch
        {
            [var only] => only,
            [] => found.Find(each => each.Device is null)
                ?? throw Unusable(
                    found.Count == 0
                        ? NoneFound
                        : $"no FT601 has the serial number {Words.Quote(serial ?? "")}; choose {names}"
                ),
            _ => throw Unusable($"{matching.Length} FT601s are connected; choose {names}"),
        };
        return Claim(chosen) is var problem && problem is null && chosen.Device is { } device
            ? (chosen, device)
            : throw Unusable(problem ?? "it cannot be opened");
    }

    private static string? Claim(FoundDevice found) =>
        (found.Device?.Claim(Ft601.Interfaces) ?? found.Error) switch
        {
            0 => null,
            LibUsb.ErrorAccess when OperatingSystem.IsLinux() =>
                "you have no permission to open it; run 'linksim boards udev-rule | "
                    + "sudo tee /etc/udev/rules.d/70-linksim.rules' and plug it in again",
            LibUsb.ErrorBusy or LibUsb.ErrorAccess =>
                "it is busy; close the other program that has it, or unload its kernel driver",
            LibUsb.ErrorNotSupported when OperatingSystem.IsWindows() =>
                "libusb has no driver for it; bind both its interfaces to WinUSB, for instance with Zadig",
            var error => $"opening it failed with {LibUsb.ErrorName(error)}; plug it in again",
        };

    private static string? WrongConfiguration(IUsbDevice device, string? serial) =>
        Ft601.Faults(Ft601.ReadConfiguration(device)) is { } faults
            ? $"its FT601 is set up with {faults}; "
                + $"'linksim boards configure --board usb{(serial is null ? "" : $":{serial}")}' rewrites that"
            : null;
}
