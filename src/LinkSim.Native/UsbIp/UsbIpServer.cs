using System.Net;
using System.Net.Sockets;
using System.Text;
using LinkSim.Native.Usb;
using LinkSim.Transport.Threading;

namespace LinkSim.Native.UsbIp;

/// <summary>
/// Offers a simulated FT601 over USB/IP, to one importer at a time. Each import is a fresh plugging-in, with a fresh
/// board. The protocol has no authentication.
/// </summary>
internal sealed class UsbIpServer : IDisposable
{
    public const int DefaultPort = 3240;
    public const string BusId = "1-1";

    private const int ListDevices = 0x05,
        Import = 0x03,
        Busy = 2,
        NoSuchDevice = 4;
    private const int BusIdBytes = 32,
        GreetingMilliseconds = 3000,
        SendMilliseconds = 30_000;

    private readonly Socket listener;
    private readonly Ft601Identity identity;
    private readonly Action<string> log;
    private readonly Thread acceptor;
    private (Socket Socket, Thread Thread)? importer;
    private volatile bool disposed;

    /// <exception cref="InputException">It cannot listen there.</exception>
    public UsbIpServer(IPEndPoint address, Ft601Identity identity, Action<string> log)
    {
        this.identity = identity;
        this.log = log;
        listener = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            listener.Bind(address);
            listener.Listen(8);
        }
        catch (SocketException e)
        {
            listener.Dispose();
            throw new InputException(
                $"Cannot listen on {address}: {e.Message}; choose another with --port or --listen.",
                e
            );
        }

        Address = listener.LocalEndPoint as IPEndPoint ?? address;
        acceptor = Worker.Start("usbip accept", Accept, _ => { });
    }

    public IPEndPoint Address { get; }

    public void Dispose()
    {
        disposed = true;
        listener.Dispose();
        acceptor.Join();
        importer?.Socket.Dispose();
        importer?.Thread.Join();
    }

    private static byte[] Header(int operation, int status) => [0x01, 0x11, 0, (byte)operation, 0, 0, 0, (byte)status];

    private static byte[] Padded(string text, int length) =>
        [.. Encoding.ASCII.GetBytes(text), .. new byte[length - text.Length]];

    // The path and bus id; bus 1, device 2, SuperSpeed; the ids and release; the class; one configuration, which is
    // set.
    private static byte[] DeviceRecord() =>
        [
            .. Padded("/linksim/ft601", 256),
            .. Padded(BusId, BusIdBytes),
            0,
            0,
            0,
            1,
            0,
            0,
            0,
            2,
            0,
            0,
            0,
            5,
            Ft601.Vendor >> 8,
            Ft601.Vendor & 0xFF,
            Ft601.Product >> 8,
            Ft601.Product & 0xFF,
            0,
            0,
            0,
            0,
            0,
            1,
            1,
            Ft601.Interfaces,
        ];

    private void Accept()
    {
        while (!disposed)
        {
            Socket? socket = null;
            try
            {
                socket = listener.Accept();
                (socket.NoDelay, socket.SendTimeout) = (true, SendMilliseconds);
                socket = Greet(socket) ? null : socket;
            }
            catch (Exception e)
                when (e is IOException or SocketException or ObjectDisposedException or OperationCanceledException)
            {
                // One caller's trouble is not the server's.
            }
            finally
            {
                socket?.Dispose();
            }
        }
    }

    /// <summary>Answers a caller's request, and returns whether it has become the importer.</summary>
    private bool Greet(Socket socket)
    {
        using var stream = new NetworkStream(socket);
        using var deadline = new CancellationTokenSource(GreetingMilliseconds);
        byte[] Read(int length)
        {
            var bytes = new byte[length];
            stream.ReadExactlyAsync(bytes, deadline.Token).AsTask().GetAwaiter().GetResult();
            return bytes;
        }

        byte[] request = Read(8);
        if (request is [0x01, 0x11, 0x80, ListDevices, ..])
        {
            stream.Write([
                .. Header(ListDevices, 0),
                0,
                0,
                0,
                1,
                .. DeviceRecord(),
                0xFF,
                0xFF,
                0xFF,
                0,
                0xFF,
                0xFF,
                0xFF,
                0,
            ]);
        }

        if (request is not [0x01, 0x11, 0x80, Import, ..])
        {
            return false;
        }

        // An importer that has only just detached gets a moment to be cleared away.
        int status =
            Encoding.ASCII.GetString(Read(BusIdBytes)).Split('\0')[0] != BusId ? NoSuchDevice
            : importer?.Thread.Join(500) == false ? Busy
            : 0;
        stream.Write([.. Header(Import, status), .. status == 0 ? DeviceRecord() : []]);
        if (status == 0)
        {
            log($"Attached by {socket.RemoteEndPoint}");
            importer = (socket, Worker.Start("usbip import", new UsbIpImport(socket, identity).Serve, error =>
                {
                    socket.Dispose();
                    log(error is null ? "Detached" : $"Detached: {error.Message}");
                }));
        }

        return status == 0;
    }
}
