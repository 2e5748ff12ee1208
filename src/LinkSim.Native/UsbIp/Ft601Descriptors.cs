using System.Text;
using LinkSim.Native.Usb;

namespace LinkSim.Native.UsbIp;

/// <summary>The USB descriptors of a SuperSpeed FT601 with one channel.</summary>
internal static class Ft601Descriptors
{
    private const byte Bulk = 2,
        Interrupt = 3;

    /// <summary>Null for one that it does not have.</summary>
    public static byte[]? Get(int type, int index, string serial) =>
        (type, index) switch
        {
            (1, _) => [18, 1, 0x10, 0x03, 0, 0, 0, 9, .. Word(Ft601.Vendor), .. Word(Ft601.Product), 0, 0, 1, 2, 3, 1],
            (2, 0) => WithTotal(
                2,
                [
                    Ft601.Interfaces,
                    1,
                    0,
                    0xC0,
                    12,
                    .. Interface(0),
                    .. Endpoint(Ft601.CommandEndpoint, Bulk, Ft601.PacketBytes),
                    .. Endpoint(Ft601.NotificationEndpoint, Interrupt, 64),
                    .. Interface(1),
                    .. Endpoint(Ft601.OutEndpoint, Bulk, Ft601.PacketBytes),
                    .. Endpoint(Ft601.InEndpoint, Bulk, Ft601.PacketBytes),
                ],
                9
            ),
            (3, 0) => [4, 3, 0x09, 0x04],
            (3, 1) => Text("LinkSim"),
            (3, 2) => Text("Simulated FT601"),
            (3, 3) => Text(serial),

            // The USB 2 extension and the SuperSpeed capability.
            (15, _) => WithTotal(15, [2, 7, 16, 2, 2, 0, 0, 0, 10, 16, 3, 0, 0x0E, 0, 1, 10, 0xFF, 0x07], 5),
            _ => null,
        };

    private static byte[] Word(int value) => [(byte)value, (byte)(value >> 8)];

    private static byte[] WithTotal(byte type, byte[] rest, byte ownLength) =>
        [ownLength, type, .. Word(4 + rest.Length), .. rest];

    private static byte[] Text(string text) => [(byte)(2 + (2 * text.Length)), 3, .. Encoding.Unicode.GetBytes(text)];

    private static byte[] Interface(byte number) => [9, 4, number, 0, 2, 0xFF, 0xFF, 0xFF, 0];

    // With its SuperSpeed companion.
    private static byte[] Endpoint(byte address, byte kind, int packet) =>
        [
            7,
            5,
            address,
            kind,
            .. Word(packet),
            (byte)(kind == Interrupt ? 9 : 0),
            6,
            48,
            0,
            0,
            .. Word(kind == Interrupt ? packet : 0),
        ];
}
