using System.Text;
using LinkSim.Protocol.Text;
using static LinkSim.Native.Usb.LibUsb;

namespace LinkSim.Native.Usb;

/// <summary>
/// A device that was found. Unless there is an <paramref name="Error"/> from opening or claiming it,
/// <paramref name="Device"/> is open.
/// </summary>
internal sealed record FoundDevice(string Place, bool IsSuperSpeed, string? Serial, int Error, UsbDevice? Device);

/// <summary>An open USB device, through libusb.</summary>
internal sealed unsafe class UsbDevice(Handle handle, TimeSpan patience) : IUsbDevice
{
    private readonly List<UsbTransfer> transfers = [];
    private int claimed;

    /// <summary>Opens every device with these ids. The caller disposes them.</summary>
    public static List<FoundDevice> OpenAll(ushort vendor, ushort product, TimeSpan patience)
    {
        var found = new List<FoundDevice>();

        // A machine without USB support has no devices, which is all that a user needs to hear.
        if (libusb_init(out Context context) != 0)
        {
            return found;
        }

        using (context)
        {
            nint count = libusb_get_device_list(context, out nint* list);
            byte* descriptor = stackalloc byte[18];
            for (int i = 0; i < count; i++)
            {
                if (
                    libusb_get_device_descriptor(list[i], descriptor) == 0
                    && ((ushort*)descriptor)[4] == vendor
                    && ((ushort*)descriptor)[5] == product
                )
                {
                    found.Add(Open(context, list[i], descriptor[16], patience));
                }
            }

            libusb_free_device_list(count < 0 ? null : list, 1);
        }

        return found;
    }

    /// <summary>Claims the first so many interfaces, and returns libusb's error or 0.</summary>
    public int Claim(int interfaces)
    {
        while (claimed < interfaces)
        {
            int error = libusb_claim_interface(handle, claimed);
            if (error != 0)
            {
                return error;
            }

            claimed++;
        }

        return 0;
    }

    /// <summary>
    /// Asks for a string only if no other program has the device, since a request can upset one that is at work.
    /// Returns libusb's error from claiming it, or 0.
    /// </summary>
    public int ReadStringIfFree(byte index, out string? text)
    {
        const int MaxLength = 128;
        text = null;
        if (Claim(1) is var error and not 0)
        {
            return error;
        }

        byte* bytes = stackalloc byte[MaxLength];
        int length = libusb_get_string_descriptor_ascii(handle, index, bytes, MaxLength);
        Release();
        text = length > 0 ? Words.Printable(Encoding.ASCII.GetString(bytes, length)) : null;
        return 0;
    }

    public int Control(byte type, byte request, ushort value, Span<byte> data)
    {
        fixed (byte* start = data)
        {
            return Check(
                libusb_control_transfer(
                    handle,
                    type,
                    request,
                    value,
                    0,
                    start,
                    (ushort)data.Length,
                    (uint)patience.TotalMilliseconds
                )
            );
        }
    }

    public void ClearHalt(byte endpoint) => Check(libusb_clear_halt(handle, endpoint));

    public IUsbTransfer NewTransfer(byte endpoint, TimeSpan? timeout)
    {
        transfers.Add(new UsbTransfer(handle, endpoint, timeout));
        return transfers[^1];
    }

    public void Cancel() => transfers.ForEach(transfer => transfer.Cancel());

    /// <summary>No other thread may be using it.</summary>
    public void Dispose()
    {
        Cancel();
        transfers.ForEach(transfer => transfer.Dispose());
        transfers.Clear();
        Release();
        handle.Dispose();
    }

    internal static int Check(int result) =>
        result >= 0
            ? result
            : throw new BoardException(
                result == ErrorNoDevice
                    ? UsbTransfer.Unplugged
                    : $"A USB request to the board failed with {ErrorName(result)}."
            );

    private static FoundDevice Open(Context context, nint device, byte serialIndex, TimeSpan patience)
    {
        byte bus = libusb_get_bus_number(device),
            address = libusb_get_device_address(device);
        var found = new FoundDevice(
            $"bus {bus} device {address}",
            libusb_get_device_speed(device) >= SuperSpeed,
            LinuxSerial(bus, address),
            0,
            null
        );
        if (libusb_open(device, out Handle handle) is var error and not 0)
        {
            return found with { Error = error };
        }

        handle.BelongTo(context);
        var opened = new UsbDevice(handle, patience);
        string? serial = found.Serial;
        if (serial is null && opened.ReadStringIfFree(serialIndex, out serial) is var refusal and not 0)
        {
            opened.Dispose();
            return found with { Error = refusal };
        }

        return found with
        {
            Serial = serial,
            Device = opened,
        };
    }

    /// <summary>Linux keeps the serial number that it read at plugging-in, so the device need not be asked.</summary>
    private static string? LinuxSerial(byte bus, byte address)
    {
        const int UsbMajor = 189,
            AddressesPerBus = 128;
        string file = $"/sys/dev/char/{UsbMajor}:{((bus - 1) * AddressesPerBus) + address - 1}/serial";
        try
        {
            return OperatingSystem.IsLinux() ? Words.Printable(File.ReadAllText(file).TrimEnd('\n')) : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private void Release()
    {
        while (claimed > 0)
        {
            claimed--;
            _ = libusb_release_interface(handle, claimed);
        }
    }
}
