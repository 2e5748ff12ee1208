using System.Collections.Concurrent;

namespace LinkSim.Soak.Running;

internal static class Lookahead
{
    // Items differ in length, so the other threads need room to go on past a long one.
    private const int ItemsPerThread = 8;

    /// <summary>
    /// Works on the coming items on so many threads, and gives the results and failures in the items' order. What is
    /// under way when the caller stops is cancelled and waited for.
    /// </summary>
    public static IEnumerable<TResult> Map<TItem, TResult>(
        IEnumerable<TItem> items,
        int threads,
        Func<TItem, CancellationToken, TResult> work,
        CancellationToken cancellation
    )
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var waiting = new BlockingCollection<Task<TResult>>();
        var coming = new Queue<Task<TResult>>();
        Thread[] workers = [.. Enumerable.Range(0, threads).Select(_ => new Thread(RunWaiting) { Name = "soak" })];
        Array.ForEach(workers, worker => worker.Start());
        try
        {
            foreach (TItem item in items)
            {
                var task = new Task<TResult>(() =>
                {
                    ending.Token.ThrowIfCancellationRequested();
                    return work(item, ending.Token);
                });
                coming.Enqueue(task);
                waiting.Add(task, CancellationToken.None);
                if (coming.Count == threads * ItemsPerThread)
                {
                    yield return coming.Dequeue().GetAwaiter().GetResult();
                }
            }

            while (coming.TryDequeue(out Task<TResult>? task))
            {
                yield return task.GetAwaiter().GetResult();
            }
        }
        finally
        {
            ending.Cancel();
            waiting.CompleteAdding();
            Array.ForEach(workers, worker => worker.Join());
        }

        void RunWaiting()
        {
            foreach (Task<TResult> task in waiting.GetConsumingEnumerable(CancellationToken.None))
            {
                task.RunSynchronously(TaskScheduler.Default);
            }
        }
    }
}
