namespace LinkSim.Transport.Threading;

internal static class Worker
{
    /// <summary>
    /// Starts a stage on its own thread. <paramref name="finished"/> always runs last, with what it threw, if anything.
    /// </summary>
    public static Thread Start(string name, Action work, Action<Exception?> finished)
    {
        var thread = new Thread(() =>
        {
            Exception? failure = null;
            try
            {
                work();
            }
            catch (Exception e)
            {
                failure = e;
            }

            finished(failure);
        })
        {
            Name = name,
            IsBackground = true,
        };
        thread.Start();
        return thread;
    }

    /// <summary>
    /// Does the work for each index from 0 on, on so many threads, until one fails or it is cancelled. A failure is
    /// thrown here.
    /// </summary>
    public static void ForEach(string name, int count, int threads, Action<int> work, CancellationToken cancellation)
    {
        int next = -1;
        Exception? failure = null;
        Thread[] workers =
        [
            .. Enumerable
                .Range(0, threads)
                .Select(_ =>
                    Start(
                        name,
                        () =>
                        {
                            while (failure is null && !cancellation.IsCancellationRequested)
                            {
                                int index = Interlocked.Increment(ref next);
                                if (index >= count)
                                {
                                    break;
                                }

                                work(index);
                            }
                        },
                        error => failure ??= error
                    )
                ),
        ];
        Array.ForEach(workers, worker => worker.Join());
        if (failure is not null)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failure);
        }
    }
}
