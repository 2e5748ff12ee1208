namespace LinkSim.Transport.Threading;

/// <summary>Lets one thread block on a pipe's reads or flushes without allocating a task for each.</summary>
internal sealed class BlockingWait
{
    private readonly object gate = new();
    private readonly Action wake;
    private bool completed;

    public BlockingWait()
    {
        wake = () =>
        {
            lock (gate)
            {
                completed = true;
                Monitor.Pulse(gate);
            }
        };
    }

    /// <summary>
    /// Waits for the result, calling <paramref name="onSilence"/> after every <paramref name="silence"/> without one.
    /// </summary>
    public T For<T>(ValueTask<T> task, TimeSpan silence = default, Action? onSilence = null)
    {
        var awaiter = task.ConfigureAwait(false).GetAwaiter();
        if (!awaiter.IsCompleted)
        {
            completed = false;
            awaiter.UnsafeOnCompleted(wake);
            while (!Completes(onSilence is null ? Timeout.InfiniteTimeSpan : silence))
            {
                onSilence?.Invoke();
            }
        }

        return awaiter.GetResult();
    }

    private bool Completes(TimeSpan timeout)
    {
        lock (gate)
        {
            if (!completed)
            {
                Monitor.Wait(gate, timeout);
            }

            return completed;
        }
    }
}
