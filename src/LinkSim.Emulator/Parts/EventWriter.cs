using System.IO.Pipelines;
using System.Runtime.InteropServices;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Emulator.Parts;

/// <summary>
/// The board's way to the host, shared by its threads. Events travel with the next reply, or when enough have piled up.
/// </summary>
internal sealed class EventWriter(PipeWriter pipe, UsbBus? bus)
{
    private const int FlushBytes = 1 << 16;

    private readonly MessageWriter writer = new(pipe);
    private readonly Lock gate = new();
    private bool completed;

    /// <summary>The time on the last message, or a later one that the board has reached.</summary>
    public BoardTime Latest { get; set; }

    public void Event<T>(MessageType type, BoardTime time, in T body)
        where T : struct => Write(type, time, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in body)), flush: false);

    public void Reply<T>(MessageType type, BoardTime time, in T body)
        where T : struct => Write(type, time, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in body)), flush: true);

    public void Write(MessageType type, BoardTime time, ReadOnlySpan<byte> body, bool flush)
    {
        lock (gate)
        {
            if (completed)
            {
                return;
            }

            if (type == MessageType.Welcome)
            {
                writer.RestartSequence();
            }

            Latest = time;
            writer.WriteTimed(type, time, body);
            if (!flush && writer.UnflushedBytes <= FlushBytes)
            {
                return;
            }

            if (bus is null)
            {
                writer.Flush();
            }
            else
            {
                bus.Answer(writer);
            }
        }
    }

    public void Complete(Exception? failure)
    {
        lock (gate)
        {
            completed = true;
            pipe.Complete(failure);
        }
    }
}
