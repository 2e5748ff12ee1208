using static System.Buffers.Binary.BinaryPrimitives;

namespace LinkSim.Vm.Qemu;

/// <summary>
/// The protocol of QEMU's experimental <c>x-pci-proxy-dev</c>, which passes each access to a PCI device to another
/// process. A message is a command, 4 bytes of padding, the body's length in 8 bytes, and the body, all little-endian.
/// </summary>
internal sealed class ProxyDevice(Wire wire)
{
    private const int HeadLength = 16;
    private const int LongestBody = 256;

    private enum Command
    {
        MemoryMap = 0,
        Answer = 1,
        ConfigurationWrite = 2,
        ConfigurationRead = 3,
        MemoryWrite = 4,
        MemoryRead = 5,
        InterruptDescriptors = 6,
        Reset = 7,
    }

    /// <summary>The next access, or null if QEMU has gone.</summary>
    /// <exception cref="BoardException">It speaks another version of the protocol.</exception>
    public BusAccess? Await()
    {
        Span<byte> head = stackalloc byte[HeadLength];
        Span<byte> body = stackalloc byte[LongestBody];
        while (wire.Fill(head))
        {
            var command = (Command)ReadInt32LittleEndian(head);
            ulong length = ReadUInt64LittleEndian(head[8..]);
            if (!Enum.IsDefined(command) || length > LongestBody)
            {
                throw new BoardException("This QEMU's proxy device speaks an unknown protocol; use QEMU 7.2 or 10.0.");
            }

            if (wire.Fill(body[..(int)length]) && Decode(command, body) is { } access)
            {
                return access;
            }

            if (command == Command.Reset)
            {
                Answer(0);
            }
        }

        return null;
    }

    public void Answer(ulong value)
    {
        Span<byte> message = stackalloc byte[HeadLength + sizeof(ulong)];
        WriteInt64LittleEndian(message, (long)Command.Answer);
        WriteUInt64LittleEndian(message[8..], sizeof(ulong));
        WriteUInt64LittleEndian(message[HeadLength..], value);
        wire.Send(message);
    }

    private static BusAccess? Decode(Command command, ReadOnlySpan<byte> body) =>
        command switch
        {
            Command.ConfigurationRead or Command.ConfigurationWrite => new BusAccess(
                AddressSpace.Configuration,
                Address: ReadUInt32LittleEndian(body),
                Size: ReadInt32LittleEndian(body[8..]),
                Written: command == Command.ConfigurationWrite ? ReadUInt32LittleEndian(body[4..]) : null
            ),
            Command.MemoryRead or Command.MemoryWrite => new BusAccess(
                AddressSpace.Memory,
                Address: ReadUInt64LittleEndian(body),
                Size: ReadInt32LittleEndian(body[16..]),
                Written: command == Command.MemoryWrite ? ReadUInt64LittleEndian(body[8..]) : null
            ),
            _ => null,
        };
}
