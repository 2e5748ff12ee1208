using System.Runtime.InteropServices;

namespace LinkSim.Native.Usb;

/// <summary>
/// The few calls of libusb-1.0 that LinkSim needs. Only <see cref="UsbDevice"/> and its transfers use them.
/// </summary>
internal static unsafe partial class LibUsb
{
    public const int ErrorAccess = -3,
        ErrorNoDevice = -4,
        ErrorNotFound = -5,
        ErrorBusy = -6,
        ErrorNotSupported = -12;
    public const int SuperSpeed = 4;
    public const byte Bulk = 2;

    private const string Name = "libusb-1.0";

    private static readonly string[] Files =
        OperatingSystem.IsWindows() ? ["libusb-1.0.dll"]
        : OperatingSystem.IsMacOS()
            ? ["libusb-1.0.0.dylib", "/opt/homebrew/lib/libusb-1.0.0.dylib", "/usr/local/lib/libusb-1.0.0.dylib"]
        : ["libusb-1.0.so.0"];

    private static readonly nint Library = Load();

    // An explicit static constructor makes sure that the resolver is in place before any call.
    static LibUsb() =>
        NativeLibrary.SetDllImportResolver(typeof(LibUsb).Assembly, (name, _, _) => name == Name ? Library : 0);

    public enum TransferStatus
    {
        Completed,
        Error,
        TimedOut,
        Cancelled,
        Stall,
        NoDevice,
        Overflow,
    }

    public static bool IsInstalled => Library != 0;

    public static string ErrorName(int error) => Marshal.PtrToStringUTF8(libusb_error_name(error)) ?? $"{error}";

    [LibraryImport(Name)]
    public static partial int libusb_init(out Context context);

    [LibraryImport(Name)]
    public static partial nint libusb_get_device_list(Context context, out nint* list);

    [LibraryImport(Name)]
    public static partial void libusb_free_device_list(nint* list, int unreference);

    [LibraryImport(Name)]
    public static partial int libusb_get_device_descriptor(nint device, byte* descriptor);

    [LibraryImport(Name)]
    public static partial byte libusb_get_bus_number(nint device);

    [LibraryImport(Name)]
    public static partial byte libusb_get_device_address(nint device);

    [LibraryImport(Name)]
    public static partial int libusb_get_device_speed(nint device);

    [LibraryImport(Name)]
    public static partial int libusb_open(nint device, out Handle handle);

    [LibraryImport(Name)]
    public static partial int libusb_get_string_descriptor_ascii(Handle handle, byte index, byte* text, int length);

    [LibraryImport(Name)]
    public static partial int libusb_claim_interface(Handle handle, int number);

    [LibraryImport(Name)]
    public static partial int libusb_release_interface(Handle handle, int number);

    [LibraryImport(Name)]
    public static partial int libusb_clear_halt(Handle handle, byte endpoint);

    [LibraryImport(Name)]
    public static partial int libusb_control_transfer(
        Handle handle,
        byte type,
        byte request,
        ushort value,
        ushort index,
        byte* data,
        ushort length,
        uint timeout
    );

    [LibraryImport(Name)]
    public static partial Transfer* libusb_alloc_transfer(int isochronousPackets);

    [LibraryImport(Name)]
    public static partial void libusb_free_transfer(Transfer* transfer);

    [LibraryImport(Name)]
    public static partial int libusb_submit_transfer(Transfer* transfer);

    [LibraryImport(Name)]
    public static partial int libusb_cancel_transfer(Transfer* transfer);

    [LibraryImport(Name)]
    public static partial int libusb_handle_events_completed(nint context, int* completed);

    [LibraryImport(Name)]
    private static partial void libusb_exit(nint context);

    [LibraryImport(Name)]
    private static partial void libusb_close(nint handle);

    [LibraryImport(Name)]
    private static partial nint libusb_error_name(int error);

    private static nint Load()
    {
        string[] candidates = Environment.GetEnvironmentVariable("LINKSIM_LIBUSB") is { Length: > 0 } chosen
            ? [chosen]
            : Files;
        return candidates
            .Select(file => NativeLibrary.TryLoad(file, typeof(LibUsb).Assembly, null, out nint library) ? library : 0)
            .FirstOrDefault(library => library != 0);
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct Transfer
    {
        public nint Device;
        public byte Flags,
            Endpoint,
            Type;
        public uint TimeoutMilliseconds;
        public TransferStatus Status;
        public int Length,
            ActualLength;
        public delegate* unmanaged<Transfer*, void> Callback;
        public int* Completed;
        public void* Buffer;
        public int IsochronousPackets;
    }

    public sealed class Context() : SafeHandle(0, ownsHandle: true)
    {
        public override bool IsInvalid => handle == 0;

        protected override bool ReleaseHandle()
        {
            libusb_exit(handle);
            return true;
        }
    }

    /// <summary>An open device, which keeps its context alive.</summary>
    public sealed class Handle() : SafeHandle(0, ownsHandle: true)
    {
        private Context? owner;

        public override bool IsInvalid => handle == 0;

        public nint Owner => owner?.DangerousGetHandle() ?? 0;

        public void BelongTo(Context context)
        {
            bool added = false;
            context.DangerousAddRef(ref added);
            owner = context;
        }

        protected override bool ReleaseHandle()
        {
            libusb_close(handle);
            owner?.DangerousRelease();
            return true;
        }
    }
}
