using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using LinkSim.Lab.Boards;
using LinkSim.Native.Usb;
using LinkSim.Native.UsbIp;
using LinkSim.Tests.Support;
using LinkSim.Tests.Wire;

namespace LinkSim.Tests.Usb;

[TestClass]
public sealed class UsbIpServerTests
{
    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void NothingIsSentUntilAReadIsRequested(string board)
    {
        Surroundings.NeedBoard(board);
        using UsbIpServer server = Serve(board, []);
        using NetworkStream importer = Import(server, 0);
        byte[] hello = WireReaderTests.Encode(1, 0, [9, 0, 0, 0, 1, 0, 0, 0]);
        importer.Write([
            .. Header(1, 1, 1, 2, 0, 4096),
            .. Header(1, 2, 0, 2, 0, hello.Length),
            .. hello,
            .. Header(1, 3, 1, 2, 0, 4096),
            .. Header(2, 4, 0, 0, 1, 0),
        ]);
        Assert.AreEqual((2, 0, hello.Length), Reply(importer));
        Assert.AreEqual((4, -104, 0), Reply(importer));
        importer.Write([.. Header(1, 5, 0, 1, 0, 20), .. Ft601.Command(0, 0x82, Ft601.Opcode.Read, 4096)]);
        Assert.AreEqual((5, 0, 20), Reply(importer));
        Assert.AreEqual((3, 0, 44), Reply(importer));
    }

    [TestMethod]
    [DataRow(1, 2, int.MaxValue, "over the limit")]
    [DataRow(1, 99, 0, "no such endpoint")]
    [DataRow(7, 0, 0, "command 7 is unknown")]
    public void ABadRequestEndsOnlyThatImport(int command, int endpoint, int length, string reason)
    {
        BlockingCollection<string> log = [];
        using UsbIpServer server = Serve("sim", log);
        using NetworkStream importer = Import(server, 0),
            second = Import(server, 2);
        importer.Write(Header(command, 1, 0, endpoint, 0, length));
        Assert.Contains(
            reason,
            log.GetConsumingEnumerable().First(line => line.StartsWith("Detached", StringComparison.Ordinal))
        );
        Import(server, 0).Dispose();
    }

    [TestMethod]
    public void ItListensOnTheLoopbackAndExplainsABadChoice()
    {
        using var serving = Linksim.Start(["serve", "usbip", "--port", "0"]);
        string line = serving.StandardError.ReadLine();
        serving.Kill();
        Assert.StartsWith("Serving usb:sim on 127.0.0.1:", line);

        using UsbIpServer server = Serve("sim", []);
        Linksim.Run("serve", "usbip", "--port", $"{server.Address.Port}").ExpectRefusal($"{server.Address}", "--port");
        Linksim.Run("serve", "usbip", "--board", "usb").ExpectRefusal("'usb'", "sim or rtl");
        Linksim.Run("serve", "usbip", "--listen", "here").ExpectRefusal("'here'", "IP address");
    }

    private static UsbIpServer Serve(string board, BlockingCollection<string> log) =>
        new(new IPEndPoint(IPAddress.Loopback, 0), new Ft601Identity("T", () => BoardCatalog.Open(board)), log.Add);

    private static NetworkStream Import(UsbIpServer server, int status)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveTimeout = 300_000 };
        socket.Connect(server.Address);
        var stream = new NetworkStream(socket, ownsSocket: true);
        stream.Write([0x01, 0x11, 0x80, 0x03, 0, 0, 0, 0, .. "1-1"u8, .. new byte[29]]);
        var reply = new byte[status == 0 ? 320 : 8];
        stream.ReadExactly(reply);
        Assert.AreEqual(status, reply[7]);
        return stream;
    }

    private static byte[] Header(int command, int sequence, int isIn, int endpoint, int flags, int length) =>
        [
            .. new[] { command, sequence, 0, isIn, endpoint, flags, length, 0, 0, 0, 0, 0 }.SelectMany(word =>
                BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(word))
            ),
        ];

    private static (int Sequence, int Status, int Length) Reply(Stream stream)
    {
        var header = new byte[48];
        stream.ReadExactly(header);
        int Word(int offset) => BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(offset));
        return (Word(4), Word(20), Word(24));
    }
}
