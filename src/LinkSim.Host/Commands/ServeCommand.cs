using System.CommandLine;
using System.Net;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Lab.Boards;
using LinkSim.Native.UsbIp;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Commands;

internal static class ServeCommand
{
    private const string Loopback = "127.0.0.1";

    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var port = CommonOptions.Text(
            "--port",
            "N",
            $"The TCP port; 0 takes a free one [default: {UsbIpServer.DefaultPort}]"
        );
        var listen = CommonOptions.Text(
            "--listen",
            "ADDRESS",
            $"The address. USB/IP has no authentication [default: {Loopback}]"
        );
        var serial = CommonOptions.Text("--serial", "TEXT", "The device's serial number [default: the board's name]");
        var usbip = new Command("usbip", "Offer a sim or rtl board as a USB device, for 'usbip attach'")
        {
            common.Board,
            port,
            listen,
            serial,
        };
        usbip.SetAction(parsed =>
        {
            string text = parsed.GetValue(listen) ?? Loopback;
            var address = new IPEndPoint(
                IPAddress.TryParse(text, out IPAddress? given)
                    ? given
                    : throw new InputException(
                        $"--listen must be an IP address, such as 127.0.0.1, not {Words.Quote(text)}."
                    ),
                (int)(CommonOptions.Integer(parsed, port, 0, IPEndPoint.MaxPort) ?? UsbIpServer.DefaultPort)
            );
            Ft601Identity identity = Identity(
                parsed.GetValue(common.Board) ?? BoardCatalog.DefaultName,
                parsed.GetValue(serial),
                terminal
            );
            using var server = new UsbIpServer(address, identity, terminal.Error.WriteLine);
            if (!IPAddress.IsLoopback(address.Address))
            {
                terminal.Error.WriteLine("Warning: anyone who can reach this port can use the board.");
            }

            string portOption =
                server.Address.Port == UsbIpServer.DefaultPort ? "" : $" --tcp-port {server.Address.Port}";
            terminal.Error.WriteLine(
                $"Serving usb:{identity.Serial} on {server.Address}; attach it with: "
                    + $"sudo usbip{portOption} attach -r {address.Address} -b {UsbIpServer.BusId}"
            );
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(
                    JsonDocuments.Create(json =>
                    {
                        json.WriteString("address", $"{address.Address}");
                        json.WriteNumber("port", server.Address.Port);
                        json.WriteString("busId", UsbIpServer.BusId);
                        json.WriteString("serial", identity.Serial);
                    })
                );
            }

            terminal.Interrupt.WaitHandle.WaitOne();
        });
        return new Command("serve", "Offer a board to other programs") { usbip };
    }

    private static Ft601Identity Identity(string board, string? serial, Terminal terminal)
    {
        if (BoardCatalog.TraitsOf(board).IsPhysical)
        {
            throw new InputException($"The board {Words.Quote(board)} cannot be served; choose sim or rtl.");
        }

        if (
            serial is not null
            && (serial.Length is 0 or > 16 || !serial.All(c => char.IsAsciiLetterOrDigit(c) || c == '-'))
        )
        {
            throw new InputException(
                $"--serial must be 1 to 16 letters, digits and hyphens, not {Words.Quote(serial)}."
            );
        }

        // A board that cannot be opened, or has yet to be built, shows now and not to the first importer.
        using var trial = BoardCatalog.Open(
            board,
            new BoardOptions(Progress: terminal.Error.WriteLine, Cancellation: terminal.Interrupt)
        );

        // Making a client greets the board.
        _ = new BoardClient(trial, new TraceFanOut());
        return new Ft601Identity(serial ?? trial.Name, () => BoardCatalog.Open(board));
    }
}
