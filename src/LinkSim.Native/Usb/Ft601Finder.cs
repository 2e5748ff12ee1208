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
            if (Advice(chosen) is { } advice)
            {
                advise?.Invoke($"Note: {advice}.");
            }

            Ft601Board board = Start(device, chosen.Serial);
            found.Remove(chosen);
            return board;
        });

    /// <summary>Takes a claimed device over, unless it throws.</summary>
    public static Ft601Board Start(IUsbDevice device, string? serial)
    {
        // A killed host leaves the chip streaming, and revision A hangs on a control request during a read.
        Ft601.TryStopStream(device);
        return WrongConfiguration(device, serial) is { } problem
            ? throw Unusable(problem)
            : new Ft601Board(device, Patience);
    }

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
            : UsbAdvice.ForMissingLibrary(UsbAdvice.ThisSystem);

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
        // One that cannot be opened, or is busy, may not tell its serial number, so it may be the one meant.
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
            [] => found.Find(each => each.Serial is null && each.Error != 0)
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
            var error => UsbAdvice.ForError(error, UsbAdvice.ThisSystem)
                ?? $"opening it failed with {LibUsb.ErrorName(error)}; plug it in again",
        };

    private static string? WrongConfiguration(IUsbDevice device, string? serial) =>
        Ft601.Faults(Ft601.ReadConfiguration(device)) is { } faults
            ? $"its FT601 is set up with {faults}; "
                + $"'linksim boards configure --board usb{(serial is null ? "" : $":{serial}")}' rewrites that"
            : null;
}
