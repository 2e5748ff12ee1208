using System.Buffers;
using System.Runtime.InteropServices;
using static LinkSim.Native.Usb.LibUsb;

namespace LinkSim.Native.Usb;

/// <summary>
/// An asynchronous bulk transfer. Whichever thread waits for one handles libusb's events, so no thread is kept for
/// that.
/// </summary>
internal sealed unsafe class UsbTransfer : IUsbTransfer, IDisposable
{
    public const string Unplugged = "The board was unplugged, or its USB connection was lost.";

    private static int live;

    private readonly Handle device;
    private readonly Transfer* transfer;
    private readonly Lock gate = new();
    private MemoryHandle pinned;
    private bool inFlight,
        cancelled;

    public UsbTransfer(Handle device, byte endpoint, TimeSpan? timeout)
    {
        this.device = device;
        transfer = libusb_alloc_transfer(0);
        if (transfer == null)
        {
            throw new BoardException("libusb has no memory for a transfer.");
        }

        *transfer = new Transfer
        {
            Device = device.DangerousGetHandle(),
            Endpoint = endpoint,
            Type = Bulk,
            TimeoutMilliseconds = (uint)(timeout?.TotalMilliseconds ?? 0),
            Callback = &OnCompleted,
            Completed = (int*)NativeMemory.AllocZeroed(sizeof(int)),
        };
        Interlocked.Increment(ref live);
    }

    /// <summary>How many have been made and not yet freed.</summary>
    public static int Live => live;

    public void Submit(Memory<byte> buffer)
    {
        lock (gate)
        {
            pinned = cancelled
                ? throw new BoardException("The USB connection to the board has been closed.")
                : buffer.Pin();
            transfer->Buffer = pinned.Pointer;
            transfer->Length = buffer.Length;
            *transfer->Completed = 0;
            int result = libusb_submit_transfer(transfer);
            inFlight = result == 0;
            if (!inFlight)
            {
                pinned.Dispose();
                UsbDevice.Check(result);
            }
        }
    }

    public int Wait()
    {
        Finish();
        return transfer->Status switch
        {
            TransferStatus.Completed => transfer->ActualLength,
            TransferStatus.NoDevice => throw new BoardException(Unplugged),
            TransferStatus.Stall => throw new BoardException(
                $"The board stalled USB endpoint {transfer->Endpoint:X2}h."
            ),
            TransferStatus.TimedOut => throw new BoardException(
                $"The board took no data over USB for {transfer->TimeoutMilliseconds / 1000} s; "
                    + "check that the FPGA holds LinkSim's gateware."
            ),
            var status => throw new BoardException(
                $"A USB transfer to or from the board failed ({status}); it may have been unplugged."
            ),
        };
    }

    public void Cancel()
    {
        lock (gate)
        {
            cancelled = true;
            if (inFlight)
            {
                _ = libusb_cancel_transfer(transfer);
            }
        }
    }

    /// <summary>Waits for it to end, so cancel it first.</summary>
    public void Dispose()
    {
        Finish();
        NativeMemory.Free(transfer->Completed);
        libusb_free_transfer(transfer);
        Interlocked.Decrement(ref live);
    }

    [UnmanagedCallersOnly]
    private static void OnCompleted(Transfer* done) => Volatile.Write(ref *done->Completed, 1);

    private void Finish()
    {
        while (inFlight && Volatile.Read(ref *transfer->Completed) == 0)
        {
            // A signal interrupts it, and it is simply called again.
            _ = libusb_handle_events_completed(device.Owner, transfer->Completed);
        }

        lock (gate)
        {
            inFlight = false;
            pinned.Dispose();
        }
    }
}
