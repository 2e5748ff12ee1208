using System.IO.Pipelines;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Benchmarks;

/// <summary>A pipe that throws a host's messages away, reading only enough of them to keep the host going.</summary>
internal sealed class DiscardingBoard : IBoard
{
    private const uint Window = 1 << 21;

    private readonly PipePair pipes = new();
    private readonly MessageWriter writer;
    private readonly Task discarding;
    private uint taken;

    public DiscardingBoard()
    {
        writer = new MessageWriter(pipes.ToHost.Writer);
        discarding = Discard();
    }

    public string Name => "discarding";

    public IConnector? Connector => null;

    public PipeReader Input => pipes.ToHost.Reader;

    public PipeWriter Output => pipes.ToBoard.Writer;

    public void Dispose()
    {
        Output.Complete();
        discarding.GetAwaiter().GetResult();
    }

    private async Task Discard()
    {
        for (ReadResult result = default; !result.IsCompleted; pipes.ToBoard.Reader.AdvanceTo(result.Buffer.End))
        {
            result = await pipes.ToBoard.Reader.ReadAsync().ConfigureAwait(false);
            foreach (ReadOnlyMemory<byte> segment in result.Buffer)
            {
                Answer(segment.Span);
            }

            Send(MessageType.Credit, taken);
            writer.Flush();
        }
    }

    // A host writes each message in one piece.
    private void Answer(ReadOnlySpan<byte> segment)
    {
        for (int length; !segment.IsEmpty; segment = segment[Math.Max(length, 4)..])
        {
            length = segment[0] == 0 ? 0 : WireFormat.MessageLength(segment);
            Message message = length > 0 ? new Message(segment[..length]) : default;
            switch (message.Type)
            {
                case MessageType.Hello:
                    Send(
                        MessageType.Welcome,
                        new Welcome(
                            MemoryMarshal.Read<uint>(message.Payload),
                            WireFormat.Version,
                            ~Welcome.UnreadyBit,
                            1 << 30,
                            Window,
                            0
                        )
                    );
                    break;
                case MessageType.StoreWrite:
                    taken += (uint)message.Payload.Length - sizeof(uint);
                    break;
                case MessageType.Wait:
                    Send(MessageType.Done, WaitCondition.FrameTaken);
                    break;
            }
        }
    }

    private void Send<T>(MessageType type, T body)
        where T : struct => writer.WriteTimed(type, default, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in body)));
}
