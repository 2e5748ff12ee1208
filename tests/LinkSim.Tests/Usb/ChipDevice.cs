using System.Collections.Concurrent;
using LinkSim.Native.Usb;
using LinkSim.Native.UsbIp;

namespace LinkSim.Tests.Usb;

/// <summary>
/// A simulated FT601 as a host sees it, with no kernel between. It stays plugged in while hosts come and go.
/// </summary>
internal sealed class ChipDevice : IUsbDevice
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly ConcurrentDictionary<uint, Transfer> submitted = [];
    private readonly ConcurrentBag<Transfer> transfers = [];
    private readonly Ft601Chip chip;
    private uint sequence;

    public ChipDevice(Ft601Identity identity) =>
        chip = new Ft601Chip(identity, (urb, _, data) => submitted[urb.Sequence].Complete(urb, data), _ => { });

    /// <summary>The lengths of the reads that have ended.</summary>
    public BlockingCollection<int> Reads { get; } = [];

    public int Control(byte type, byte request, ushort value, Span<byte> data)
    {
        byte[] buffer = data.ToArray();
        var transfer = new Transfer(this, (byte)(type & 0x80), [type, request, (byte)value, 0, 0, 0, 0, 0]);
        transfer.Submit(buffer);
        int length = transfer.Wait();
        buffer.CopyTo(data);
        return length;
    }

    public void ClearHalt(byte endpoint) => Control(0x02, 1, 0, []);

    public IUsbTransfer NewTransfer(byte endpoint, TimeSpan? timeout)
    {
        var transfer = new Transfer(this, endpoint, []);
        transfers.Add(transfer);
        return transfer;
    }

    public void Cancel() => Array.ForEach([.. transfers], transfer => transfer.Cancel());

    public void Dispose() => Cancel();

    public void Unplug() => chip.Dispose();

    private sealed class Transfer(ChipDevice device, byte endpoint, byte[] setup) : IUsbTransfer
    {
        private readonly Lock gate = new();
        private TaskCompletionSource<int> done = new();
        private Memory<byte> memory;
        private uint number;
        private bool cancelled;

        public void Submit(Memory<byte> buffer)
        {
            lock (gate)
            {
                done = cancelled ? throw new BoardException("Cancelled.") : new();
                memory = buffer;
                number = Interlocked.Increment(ref device.sequence);
                device.submitted[number] = this;
                device.chip.Submit(new Urb(number, endpoint, buffer.Length, setup, buffer.ToArray()));
            }
        }

        public int Wait() => done.Task.WaitAsync(Patience).GetAwaiter().GetResult();

        public void Complete(Urb urb, ReadOnlyMemory<byte> data)
        {
            data.CopyTo(memory);
            if (endpoint == Ft601.InEndpoint)
            {
                device.Reads.Add(data.Length);
            }

            done.SetResult(endpoint >= 0x80 ? data.Length : urb.Length);
        }

        public void Cancel()
        {
            lock (gate)
            {
                cancelled = true;
                device.chip.Unlink(number, _ => done.TrySetException(new BoardException("Cancelled.")));
            }
        }
    }
}
