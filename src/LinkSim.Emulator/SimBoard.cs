using System.IO.Pipelines;
using LinkSim.Emulator.Parts;
using LinkSim.Transport;
using LinkSim.Transport.Threading;

namespace LinkSim.Emulator;

/// <summary>
/// The software board. Like the gateware it has a parser that fills the line store, a sequencer that carries out
/// commands. The parser runs on the host's thread, and the sequencer, with the link behind it, on its own. Its clock
/// moves only while a command makes it wait.
/// </summary>
internal sealed class SimBoard : IBoard
{
    private const int QueuedCommands = 512;

    private readonly PipePair pipes = new();
    private readonly Handoff<Command> commands = new(QueuedCommands, () => new Command());
    private readonly UsbBus? bus;
    private readonly StuckBus? stuckBus;
    private readonly Sequencer sequencer;
    private readonly Task parsing;
    private readonly Thread sequencerThread;

    /// <param name="usbBytesPerSecond">Makes what the host sends take board time, as it would over USB.</param>
    /// <param name="faults">What is wrong with the board itself.</param>
    public SimBoard(double? usbBytesPerSecond = null, BoardFaults faults = default)
    {
        bus = usbBytesPerSecond is { } rate
            ? new UsbBus(rate, pipes, () => commands.Count < QueuedCommands - (UsbBus.PacketBytes / 4))
            : null;
        if ((faults.UsbLow | faults.UsbHigh) != 0)
        {
            stuckBus = new StuckBus(Input, Output, faults);
        }

        var store = new LineStore(faults);
        var events = new EventWriter(pipes.ToHost.Writer, bus);
        var parser = new CommandParser(pipes.ToBoard.Reader, store, commands, events, bus);
        sequencer = new Sequencer(commands, store, events, bus, faults);
        parsing = parser.RunAsync();
        sequencerThread = Worker.Start("sim sequencer", sequencer.Run, failure =>
        {
            commands.Close();
            events.Complete(
                failure is null ? null : new BoardException($"The sim board stopped: {failure.Message}", failure)
            );
        });
    }

    public string Name => "sim";

    public IConnector Connector => sequencer;

    public PipeReader Input => stuckBus?.Input ?? bus ?? pipes.ToHost.Reader;

    public PipeWriter Output => stuckBus?.Output ?? bus?.HostOutput ?? pipes.ToBoard.Writer;

    public void Dispose()
    {
        sequencer.Stop();
        commands.Close();
        bus?.Stop();
        sequencerThread.Join();
        pipes.ToBoard.Writer.Complete();
        parsing.Wait();
        Input.Complete();
    }
}
