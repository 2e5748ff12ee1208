using System.Buffers;
using System.IO.Pipelines;
using LinkSim.Protocol.Wire;
using LinkSim.Transport.Threading;

namespace LinkSim.Transport;

/// <summary>Reads messages from a pipe.</summary>
internal sealed class MessageReader(PipeReader pipe)
{
    private readonly BlockingWait wait = new();
    private readonly byte[] scratch = new byte[WireFormat.MaxMessageBytes];
    private ReadOnlySequence<byte> buffer;
    private bool holdsBuffer,
        ended,
        damaged;

    /// <summary>Called once for each run of damage, as soon as it is found.</summary>
    public Action? OnDamage { get; init; }

    /// <summary>Called by <see cref="ReadAllAsync"/> whenever all that has arrived ends in a run of damage.</summary>
    public Action? OnLastingDamage { get; init; }

    /// <summary>Called after every <see cref="Silence"/> of real time in which nothing arrived.</summary>
    public Action? OnSilence { get; init; }

    public TimeSpan Silence { get; init; }

    /// <summary>Waits for the next message. Returns false at the end of the stream.</summary>
    public bool TryRead(out Message message)
    {
        while (!TryTake(out message))
        {
            if (ended)
            {
                return false;
            }

            Accept(wait.For(pipe.ReadAsync(), Silence, OnSilence));
        }

        return true;
    }

    /// <summary>Hands over each message on whichever thread the pipe delivers it, until the stream ends.</summary>
    public async Task ReadAllAsync(Action<Message> take)
    {
        while (!ended)
        {
            Accept(await pipe.ReadAsync().ConfigureAwait(false));
            while (TryTake(out Message message))
            {
                take(message);
            }

            if (damaged)
            {
                OnLastingDamage?.Invoke();
            }
        }
    }

    private void Accept(ReadResult result)
    {
        buffer = result.Buffer;
        ended = result.IsCompleted || result.IsCanceled;
        holdsBuffer = true;
    }

    private bool TryTake(out Message message)
    {
        message = default;
        if (!holdsBuffer)
        {
            return false;
        }

        bool reported = damaged,
            found = MessageParser.TryRead(ref buffer, scratch, out message, ref damaged);
        if (damaged && !reported)
        {
            OnDamage?.Invoke();
        }

        damaged &= !found;
        if (!found)
        {
            holdsBuffer = false;
            pipe.AdvanceTo(buffer.Start, buffer.End);
        }

        return found;
    }
}
