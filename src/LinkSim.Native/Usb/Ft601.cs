using System.Buffers.Binary;
using LinkSim.Protocol.Text;

namespace LinkSim.Native.Usb;

/// <summary>The FT601's USB protocol, as open drivers have worked it out. FTDI has not published it.</summary>
internal static class Ft601
{
    public const ushort Vendor = 0x0403,
        Product = 0x601F;
    public const int Interfaces = 2;
    public const byte CommandEndpoint = 0x01,
        OutEndpoint = 0x02,
        NotificationEndpoint = 0x81,
        InEndpoint = 0x82;
    public const int PacketBytes = 1024;
    public const byte ConfigurationRequest = 0xCF,
        VendorRead = 0xC0,
        VendorWrite = 0x40;
    public const int ConfigurationBytes = 152,
        CommandBytes = 20;

    // What the gateware needs: offset, value, and the words for any other.
    private static readonly (int Offset, byte Value, string Fault)[] Wanted =
    [
        (137, 0, "a 66 MHz clock, not 100"),
        (138, 0, "multi-channel mode, not 245 FIFO mode"),
        (139, 2, "other than one channel each way"),
        (140, 0, "optional features on"),
        (141, 0, "optional features on"),
    ];

    /// <summary>The chip sends nothing on an IN endpoint until it is told to.</summary>
    public enum Opcode : byte
    {
        Stop,

        /// <summary>Allows one read of the length given.</summary>
        Read,

        /// <summary>Allows any number of them.</summary>
        Stream,
        Flush,
    }

    public static byte[] Command(uint counter, byte endpoint, Opcode opcode, int length)
    {
        var command = new byte[CommandBytes];
        BinaryPrimitives.WriteUInt32LittleEndian(command, counter);
        (command[4], command[5]) = (endpoint, (byte)opcode);
        BinaryPrimitives.WriteInt32LittleEndian(command.AsSpan(8), length);
        return command;
    }

    public static byte[] ReadConfiguration(IUsbDevice device)
    {
        var configuration = new byte[ConfigurationBytes];
        int length = device.Control(VendorRead, ConfigurationRequest, 1, configuration);
        return length == ConfigurationBytes
            ? configuration
            : throw new BoardException(
                $"The FT601 gave {length} bytes of its configuration, not {ConfigurationBytes}."
            );
    }

    /// <summary>What is wrong with a configuration, or null.</summary>
    public static string? Faults(byte[] configuration) =>
        Words.List(
            Wanted.Where(each => configuration[each.Offset] != each.Value).Select(each => each.Fault).Distinct(),
            "and"
        )
            is { Length: > 0 } faults
            ? faults
            : null;

    /// <summary>The same configuration, with only the settings that the gateware needs changed.</summary>
    public static byte[] Corrected(byte[] configuration)
    {
        byte[] corrected = [.. configuration];
        Array.ForEach(Wanted, each => corrected[each.Offset] = each.Value);
        return corrected;
    }
}
