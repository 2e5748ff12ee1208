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

    // FTDI's own Linux programs set this feature, and store it, to get round a fault of revision A.
    private const byte KeepSessionOnUnderrun = 0x02;

    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(1);

    // What the gateware needs.
    private static readonly Setting[] Wanted =
    [
        new(137, 0, "a 66 MHz clock, not 100"),
        new(138, 0, "multi-channel mode, not 245 FIFO mode"),
        new(139, 2, "other than one channel each way"),
        new(140, 0, "optional features on", FreeBits: KeepSessionOnUnderrun),
        new(141, 0, "optional features on"),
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

    /// <summary>Sends commands for the IN pipe. Any reads that they allow are of the length given.</summary>
    public static void Send(IUsbDevice device, TimeSpan patience, int length, params Opcode[] opcodes)
    {
        IUsbTransfer transfer = device.NewTransfer(CommandEndpoint, patience);
        foreach (var (counter, opcode) in opcodes.Index())
        {
            transfer.Submit(
                Command((uint)counter, InEndpoint, opcode, opcode is Opcode.Read or Opcode.Stream ? length : 0)
            );
            transfer.Wait();
        }
    }

    /// <summary>Stops and flushes the IN pipe, if the chip is there and listens.</summary>
    public static void TryStopStream(IUsbDevice device)
    {
        try
        {
            Send(device, StopPatience, 0, Opcode.Stop, Opcode.Flush);
        }
        catch (BoardException)
        {
            // Whoever next starts a stream clears any halt, tries again, and reports a failure.
        }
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
            Wanted
                .Where(each => configuration[each.Offset] != each.In(configuration))
                .Select(each => each.Fault)
                .Distinct(),
            "and"
        )
            is { Length: > 0 } faults
            ? faults
            : null;

    /// <summary>The same configuration, with only the settings that the gateware needs changed.</summary>
    public static byte[] Corrected(byte[] configuration)
    {
        byte[] corrected = [.. configuration];
        Array.ForEach(Wanted, each => corrected[each.Offset] = each.In(configuration));
        return corrected;
    }

    /// <summary>A byte of the configuration, and the words for any other value. Free bits may be either way.</summary>
    private sealed record Setting(int Offset, byte Value, string Fault, byte FreeBits = 0)
    {
        public byte In(byte[] configuration) => (byte)(Value | (configuration[Offset] & FreeBits));
    }
}
