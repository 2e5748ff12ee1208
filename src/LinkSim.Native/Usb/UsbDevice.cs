using System.Text;
using static LinkSim.Native.Usb.LibUsb;

namespace LinkSim.Native.Usb;

/// <summary>
/// A device that was found. Unless there is an <paramref name="Error"/> from opening it, <paramref name="Device"/> is
/// open.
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
        while (claimed > 0)
        {
            claimed--;
            _ = libusb_release_interface(handle, claimed);
        }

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
        var found = new FoundDevice(
            $"bus {libusb_get_bus_number(device)} device {libusb_get_device_address(device)}",
            libusb_get_device_speed(device) >= SuperSpeed,
            null,
            0,
            null
        );
        if (libusb_open(device, out Handle handle) is var error and not 0)
        {
            return found with { Error = error };
        }

        handle.BelongTo(context);
        byte* text = stackalloc byte[128];
        int length = libusb_get_string_descriptor_ascii(handle, serialIndex, text, 128);
        return found with
        {
            Serial = length > 0 ? Protocol.Text.Words.Printable(Encoding.ASCII.GetString(text, length)) : null,
            Device = new UsbDevice(handle, patience),
        };
    }
}
