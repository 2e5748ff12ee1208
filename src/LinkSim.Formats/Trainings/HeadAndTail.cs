namespace LinkSim.Formats.Trainings;

/// <summary>Keeps the first and the last items of a sequence of any length, and counts those in between.</summary>
internal sealed class HeadAndTail<T>(int first, int last)
{
    public List<T> Head { get; } = [];

    public Queue<T> Tail { get; } = new();

    public long Dropped { get; private set; }

    public void Add(T item)
    {
        if (Head.Count < first)
        {
            Head.Add(item);
            return;
        }

        Tail.Enqueue(item);
        if (Tail.Count > last)
        {
            Tail.Dequeue();
            Dropped++;
        }
    }
}
