using System.IO.Pipelines;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Tests.Usb;

/// <summary>A device that answers each message as a test says.</summary>
internal sealed class ScriptedBoard : IBoard
{
    private readonly PipePair pipes = new();

    public ScriptedBoard(Action<Message, MessageWriter> answer)
    {
        var writer = new MessageWriter(pipes.ToHost.Writer);
        _ = new MessageReader(pipes.ToBoard.Reader).ReadAllAsync(message =>
        {
            answer(message, writer);
            writer.Flush();
        });
    }

    public string Name => "usb";

    public IConnector Connector => null;

    public TimeSpan? Patience => TimeSpan.FromMilliseconds(300);

    public PipeReader Input => pipes.ToHost.Reader;

    public PipeWriter Output => pipes.ToBoard.Writer;

    public static void Greet(Message message, MessageWriter writer, uint version)
    {
        if (message.Type == MessageType.Hello)
        {
            writer.WriteTimed(
                MessageType.Welcome,
                default,
                MemoryMarshal.AsBytes<Welcome>([new(MemoryMarshal.Read<uint>(message.Payload), version, 0, 0, 0, 0)])
            );
        }
    }

    public void Dispose() => Output.Complete();
}
