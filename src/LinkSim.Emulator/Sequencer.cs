using System.Runtime.InteropServices;
using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;
using LinkSim.Transport.Threading;

namespace LinkSim.Emulator;

/// <summary>Carries out the queued commands, one after another.</summary>
internal sealed class Sequencer(
    Handoff<Command> commands,
    LineStore store,
    EventWriter events,
    UsbBus? bus,
    BoardFaults faults
) : IConnector
{
    private readonly byte[] scratch = new byte[WireFormat.MaxDataBytes];
    private readonly BoardProbe probe = new(faults);
    private volatile Circuit circuit = new(store, events, bus, faults);
    private volatile bool stopped;

    public void Plug(ICodeSource source) => circuit.Plug(source);

    public void Plug(IOutsideSource source) => circuit.Plug(source);

    /// <summary>Cuts short whatever is running, from any thread.</summary>
    public void Stop()
    {
        stopped = true;
        circuit.Stop();
    }

    public void Run()
    {
        while (!stopped && AwaitCommand() && commands.Take() is { } command)
        {
            Execute(command);
            commands.Release();
        }
    }

    // Behind a bus, the link runs on while a command is on its way.
    private bool AwaitCommand()
    {
        while (bus is not null && commands.Count == 0)
        {
            if (!bus.Resume(needed: true) || bus.TimeToArrival is not { } time)
            {
                return false;
            }

            circuit.Wait(time);
        }

        return true;
    }

    private void Execute(Command command)
    {
        ReadOnlySpan<uint> words = command.Words;
        switch (command.Type)
        {
            case MessageType.Hello:
                circuit = new Circuit(store, events, bus, faults);
                uint rates = (uint)LinkRate.All.Sum(rate => 1 << rate.Code) | Welcome.Edp14Bit | Welcome.PacketsBit;
                rates |= Welcome.ProbeBit | (probe.StartedLate ? Welcome.UnreadyBit : 0);
                Reply(
                    MessageType.Welcome,
                    new Welcome(
                        words[0],
                        WireFormat.Version,
                        rates,
                        LineStore.Size,
                        CommandParser.WindowBytes(bus),
                        (uint)(bus?.BytesPerSecond ?? 0)
                    )
                );
                break;
            case MessageType.Write:
                for (int i = 1; i < words.Length && words[0] <= ushort.MaxValue; i++)
                {
                    circuit.Write((Register)(words[0] + i - 1), words[i]);
                }

                break;
            case MessageType.StoreRead:
                events.Write(
                    MessageType.StoreData,
                    circuit.Now,
                    store.Read(words[0], scratch.AsSpan(0, (int)words[1])),
                    flush: true
                );
                break;
            case MessageType.Show when !circuit.TryShow(words[0], words[1]):
                Reply(MessageType.Error, WireError.Range);
                break;
            case MessageType.Wait:
                Reply(MessageType.Done, circuit.Wait(BoardTime.FromMicroseconds(words[0]), (WaitCondition)words[1]));
                break;
            case MessageType.Aux:
                Reply(MessageType.AuxDone, Transact(MemoryMarshal.Read<AuxBytes>(command.Payload)));
                break;
            case MessageType.Sample:
                Reply(MessageType.Counters, circuit.Sink.Counters);
                break;
            case MessageType.Probe:
                circuit.Wait(BoardTime.FromMicroseconds(ProbeReport.Microseconds));
                LinkRate rate = circuit.Registers.Transmitter.Configuration?.Rate ?? LinkRate.Rbr;
                Reply(MessageType.Probed, probe.Report((ProbeActions)words[0], rate));
                break;
            case MessageType.Beacon:
                events.Write(MessageType.Beacon, circuit.Now, MemoryMarshal.AsBytes(BeaconPattern.Words), flush: true);
                break;
            case MessageType.Error:
                Reply(MessageType.Error, words[0]);
                break;
        }
    }

    private AuxBytes Transact(AuxBytes request)
    {
        BoardTime timeout = BoardTime.FromMicroseconds((ushort)circuit.Registers[Register.AuxTimeout]);
        BoardTime delay = BoardTime.FromMicroseconds((ushort)circuit.Registers[Register.ReplyDelay]);
        circuit.Wait(AuxRequest.Duration(request.Length));
        bool heard = (circuit.Registers.SinkOptions & SinkOptions.ConnectorAux) == 0;
        if (heard)
        {
            events.Event(MessageType.AuxRequest, circuit.Now, request);
        }

        if (!heard || circuit.Sink.Answer(request.ToArray()) is not { } answer || delay >= timeout)
        {
            circuit.Wait(timeout);
            return default;
        }

        var reply = new AuxBytes(answer);
        circuit.Wait(delay + AuxRequest.Duration(reply.Length));
        events.Event(MessageType.AuxReply, circuit.Now, reply);
        return reply;
    }

    private void Reply<T>(MessageType type, in T body)
        where T : struct => events.Reply(type, circuit.Now, body);
}
