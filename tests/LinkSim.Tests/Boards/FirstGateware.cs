using System.IO.Pipelines;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Tests.Boards;

/// <summary>Makes a board look like one of release 1: it owns to no later feature, and a Probe ends it.</summary>
internal sealed class FirstGateware : IBoard
{
    private const uint LaterFeatures = Welcome.PacketsBit | Welcome.ProbeBit;

    private readonly IBoard board;
    private readonly Pipe toHost = new(PipePair.Options);

    public FirstGateware(IBoard board)
    {
        this.board = board;
        var writer = new MessageWriter(toHost.Writer);
        _ = new MessageReader(board.Input).ReadAllAsync(message =>
        {
            ReadOnlySpan<byte> body = message.Payload[sizeof(long)..];
            if (message.Type == MessageType.Welcome)
            {
                Welcome welcome = message.Body<Welcome>();
                body = MemoryMarshal.AsBytes<Welcome>(
                    new[] { welcome with { Rates = welcome.Rates & ~LaterFeatures } }
                );
                writer.RestartSequence();
            }

            if (message.Type == MessageType.Probed)
            {
                toHost.Writer.Complete();
            }
            else if (message.Type != MessageType.Beacon)
            {
                writer.WriteTimed(message.Type, message.Time, body);
                writer.Flush();
            }
        });
    }

    public string Name => "usb";

    public IConnector Connector => null;

    public PipeReader Input => toHost.Reader;

    public PipeWriter Output => board.Output;

    public void Dispose() => board.Dispose();
}
