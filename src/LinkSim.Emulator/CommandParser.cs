using System.IO.Pipelines;
using System.Runtime.InteropServices;
using LinkSim.Emulator.Parts;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;
using LinkSim.Transport.Threading;

namespace LinkSim.Emulator;

/// <summary>
/// Checks the host's messages, puts store data in place at once, and queues everything else in order.
/// </summary>
internal sealed class CommandParser(
    PipeReader input,
    LineStore store,
    Handoff<Command> commands,
    EventWriter events,
    UsbBus? bus
)
{
    private byte nextSequence;
    private uint taken,
        credited;

    /// <summary>Without a bus, store data costs no board time and the size of the window hardly matters.</summary>
    public static uint WindowBytes(UsbBus? bus) => bus is null ? 2 << 20 : WireFormat.GatewareWindowBytes;

    /// <summary>
    /// Runs on the thread that flushes the pipe, so that pixels reach the store while they are still in its cache.
    /// </summary>
    public async Task RunAsync()
    {
        try
        {
            await new MessageReader(input)
            {
                OnDamage = () => Refuse(WireError.Damaged),
                OnLastingDamage = () => Queue(MessageType.Beacon, []),
            }
                .ReadAllAsync(Take)
                .ConfigureAwait(false);
            commands.Close();
        }
        catch (Exception e)
        {
            commands.Close(e);
        }

        await input.CompleteAsync().ConfigureAwait(false);
    }

    private static WireError? Check(MessageType type, ReadOnlySpan<uint> words) =>
        (type, words.Length) switch
        {

            (MessageType.Hello, >= 2)
            or
            (MessageType.Write, >= 2)
            or
            (MessageType.Wait, 2)
            or (MessageType.Sample or MessageType.Ping, 0) => null,
            (MessageType.Probe, 1) => null,
            (MessageType.StoreWrite, >= 2) => InStore(words[0], 4 * ((uint)words.Length - 1)) ? null : WireError.Range,
            (MessageType.StoreRead, 2) => InStore(words[0], words[1]) ? null : WireError.Range,
            (MessageType.Show, 2) => InStore(words[1], WireFormat.StoreAlignment) ? null : WireError.Range,
            (MessageType.Aux, 6) => words[0] is > 0 and <= AuxBytes.Capacity ? null : WireError.Range,
            _ => WireError.Malformed,
        };

    private static bool InStore(uint address, uint length) =>
        (address | length) % WireFormat.StoreAlignment == 0
        && length is > 0 and <= WireFormat.MaxDataBytes
        && (long)address + length <= LineStore.Size;

    private void Take(Message message)
    {
        if (message.Sequence != nextSequence && message.Type != MessageType.Hello)
        {
            Refuse(WireError.Sequence);
        }

        nextSequence = (byte)(message.Sequence + 1);
        if (Check(message.Type, MemoryMarshal.Cast<byte, uint>(message.Payload)) is { } error)
        {
            Refuse(error);
        }
        else if (message.Type == MessageType.StoreWrite)
        {
            Store(MemoryMarshal.Read<uint>(message.Payload), message.Payload[sizeof(uint)..]);
        }
        else if (message.Type == MessageType.Ping)
        {
            Credit();
        }
        else
        {
            Queue(message.Type, message.Payload);
        }
    }

    private void Store(uint address, ReadOnlySpan<byte> data)
    {
        store.Write(address, data);
        taken += (uint)data.Length;
        if (taken - credited >= WindowBytes(bus) / 4)
        {
            Credit();
        }
    }

    private void Credit() => events.Reply(MessageType.Credit, events.Latest, credited = taken);

    private void Refuse(WireError error) =>
        Queue(MessageType.Error, MemoryMarshal.AsBytes(new ReadOnlySpan<WireError>(in error)));

    private void Queue(MessageType type, ReadOnlySpan<byte> payload)
    {
        if (commands.Claim() is { } command)
        {
            command.Set(type, payload);
            commands.Publish();
        }

        if (type == MessageType.Hello)
        {
            // No credit for what follows may overtake the Welcome. Behind a bus this is the sequencer's own thread.
            if (bus is null)
            {
                commands.Drain();
            }

            taken = credited = 0;
        }
    }
}
