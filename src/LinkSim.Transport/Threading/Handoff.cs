using System.Runtime.ExceptionServices;

namespace LinkSim.Transport.Threading;

/// <summary>
/// A fixed ring of reusable items between one producing and one consuming thread. It allocates nothing.
/// </summary>
internal sealed class Handoff<T>(int capacity, Func<T> create)
    where T : class
{
    private readonly T?[] items = new T?[capacity];
    private readonly object gate = new();
    private long filled,
        consumed;
    private bool closed;
    private ExceptionDispatchInfo? failure;

    /// <summary>The items published and not yet released.</summary>
    public int Count
    {
        get
        {
            lock (gate)
            {
                return (int)(filled - consumed);
            }
        }
    }

    /// <summary>The next item to fill, or null once the ring is closed. Waits while all are in use.</summary>
    public T? Claim()
    {
        lock (gate)
        {
            WaitForAtMost(capacity - 1);
            failure?.Throw();
            return closed ? null : items[filled % capacity] ??= create();
        }
    }

    /// <summary>Passes the claimed item on.</summary>
    public void Publish()
    {
        lock (gate)
        {
            filled++;
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Waits until the consumer has released everything.</summary>
    public void Drain()
    {
        lock (gate)
        {
            WaitForAtMost(0);
            failure?.Throw();
        }
    }

    /// <summary>The oldest published item, or null once the ring is closed.</summary>
    public T? Take()
    {
        lock (gate)
        {
            while (filled == consumed && !closed)
            {
                Monitor.Wait(gate);
            }

            failure?.Throw();
            return closed ? null : items[consumed % capacity];
        }
    }

    public void Release()
    {
        lock (gate)
        {
            consumed++;
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Ends both sides' waiting for good. If there is an <paramref name="error"/>, they throw it.</summary>
    public void Close(Exception? error = null)
    {
        lock (gate)
        {
            failure ??= closed || error is null ? null : ExceptionDispatchInfo.Capture(error);
            closed = true;
            Monitor.PulseAll(gate);
        }
    }

    private void WaitForAtMost(int count)
    {
        while (filled - consumed > count && !closed)
        {
            Monitor.Wait(gate);
        }
    }
}
