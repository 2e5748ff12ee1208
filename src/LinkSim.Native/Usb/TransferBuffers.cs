using System.Buffers;
using System.Collections.Concurrent;
using System.IO.Pipelines;

namespace LinkSim.Native.Usb;

/// <summary>
/// The buffers of IN transfers, and the pool of the pipe that they feed. A pipe lends out one buffer at a time, while
/// several transfers are in flight; so a filled buffer is slipped to the pipe as the next one that it rents.
/// </summary>
internal sealed class TransferBuffers(int size) : MemoryPool<byte>
{
    private readonly ConcurrentBag<Buffer> free = [];
    private IMemoryOwner<byte>? offered;

    public override int MaxBufferSize => size;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1) =>
        Interlocked.Exchange(ref offered, null) ?? (free.TryTake(out Buffer? buffer) ? buffer : new Buffer(this));

    /// <summary>
    /// Gives the pipe the start of a buffer, and the buffer itself. A few bytes are copied instead, so that they do not
    /// tie it up.
    /// </summary>
    public void Give(PipeWriter pipe, IMemoryOwner<byte> filled, int length)
    {
        bool whole = length > size / 16;
        offered = whole ? filled : null;
        Span<byte> room = pipe.GetSpan(whole ? size : length);
        offered = null;
        if (!room.Overlaps(filled.Memory.Span))
        {
            filled.Memory.Span[..length].CopyTo(room);
            filled.Dispose();
        }

        pipe.Advance(length);
    }

    protected override void Dispose(bool disposing) => free.Clear();

    private sealed class Buffer(TransferBuffers pool) : IMemoryOwner<byte>
    {
        public Memory<byte> Memory { get; } = GC.AllocateUninitializedArray<byte>(pool.MaxBufferSize, pinned: true);

        public void Dispose() => pool.free.Add(this);
    }
}
