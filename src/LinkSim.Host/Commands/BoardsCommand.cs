using System.CommandLine;
using LinkSim.Formats.Files;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Lab.Boards;
using LinkSim.Native.Usb;

namespace LinkSim.Host.Commands;

internal static class BoardsCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var command = new Command("boards", "List the boards that can be used, and what the others lack")
        {
            Rates(common, terminal),
            Configure(common, terminal),
            UdevRule(terminal),
        };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(
                    JsonDocuments.Create(json => json.WriteObjects("boards", BoardCatalog.List(), board =>
                        {
                            json.WriteString("name", board.Name);
                            json.WriteString("description", board.Description);
                            json.WriteBoolean("available", board.Problem is null);
                            json.WriteString("problem", board.Problem);
                            json.WriteString("advice", board.Advice);
                        }))
                );
                return;
            }

            TextTable.Write(
                terminal.Out,
                BoardCatalog
                    .List()
                    .Select(board =>
                        new[]
                        {
                            board.Name,
                            board.Description,
                            board.Problem is not null ? $"not ready: {board.Problem}"
                            : board.Advice is null ? "ready"
                            : $"ready, but {board.Advice}",
                        }
                    )
            );
        });
        return command;
    }

    private static Command Rates(CommonOptions common, Terminal terminal)
    {
        var board = CommonOptions.Text("--board", "sim|rtl|usb[:SERIAL]", "The board to ask [default: sim]");
        var command = new Command("rates", "Ask a board which link rates it can do") { board };
        command.SetAction(parsed =>
        {
            using var opened = BoardCatalog.Open(
                parsed.GetValue(board) ?? BoardCatalog.DefaultName,
                new BoardOptions(Progress: terminal.Error.WriteLine, Cancellation: terminal.Interrupt)
            );
            List<LinkRate> rates = [.. new BoardClient(opened, new TraceFanOut()).Capabilities.LinkRates];
            terminal.Out.WriteLine(
                !parsed.GetValue(common.Json)
                    ? string.Join(Environment.NewLine, rates)
                    : JsonDocuments.Create(json =>
                    {
                        json.WriteString("board", opened.Name);
                        json.WriteStartArray("ratesMbps");
                        rates.ForEach(rate => json.WriteNumberValue(rate.Mbps));
                        json.WriteEndArray();
                    })
            );
        });
        return command;
    }

    private static Command Configure(CommonOptions common, Terminal terminal)
    {
        var board = CommonOptions.Text("--board", "usb[:SERIAL]", "The board [default: the only FT601]");
        var command = new Command(
            "configure",
            "Rewrite an FT601's stored configuration to the one that the gateware needs"
        )
        {
            board,
        };
        command.SetAction(parsed =>
        {
            var (kind, serial) = BoardCatalog.Parse(parsed.GetValue(board) ?? "usb");
            string? faults =
                kind == "usb"
                    ? Ft601Finder.Configure(serial)
                    : throw new InputException(
                        $"The {kind} board has no FT601 to configure; choose usb or usb:SERIAL."
                    );
            terminal.Out.WriteLine(
                parsed.GetValue(common.Json)
                    ? JsonDocuments.Create(json => json.WriteBoolean("changed", faults is not null))
                : faults is null ? "The FT601's configuration is right already."
                : $"Rewritten: it had {faults}. Plug the board in again if it does not come back by itself."
            );
        });
        return command;
    }

    private static Command UdevRule(Terminal terminal)
    {
        var command = new Command("udev-rule", "Print the udev rule that lets Linux users open an FT601");
        command.SetAction(_ =>
        {
            terminal.Out.Write(EmbeddedText.Read(typeof(BoardsCommand).Assembly, "70-linksim.rules"));
        });
        return command;
    }
}
