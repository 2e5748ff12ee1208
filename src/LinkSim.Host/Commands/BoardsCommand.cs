using System.CommandLine;
using System.CommandLine.Parsing;
using LinkSim.Formats.Files;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Lab.Boards;
using LinkSim.Lab.SelfTest;
using LinkSim.Native.Usb;

namespace LinkSim.Host.Commands;

internal static class BoardsCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var asked = CommonOptions.Text(
            "--board",
            "sim|rtl|usb[:SERIAL]",
            "Ask this board which gateware it runs, and list only it"
        );
        var command = new Command("boards", "List the boards that can be used, and what the others lack")
        {
            asked,
            SelfTest(common, terminal),
            Rates(common, terminal),
            Configure(common, terminal),
            UdevRule(terminal),
        };
        command.SetAction(parsed =>
        {
            IEnumerable<BoardStatus> boards = parsed.GetValue(asked) is { } name
                ? [BoardCatalog.Ask(name, OptionsOf(terminal))]
                : BoardCatalog.List();
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(JsonDocuments.Create(json => json.WriteObjects("boards", boards, board =>
                        {
                            json.WriteString("name", board.Name);
                            json.WriteString("description", board.Description);
                            json.WriteBoolean("available", board.Problem is null);
                            json.WriteString("problem", board.Problem);
                            json.WriteString("advice", board.Advice);
                            json.WriteString("gateware", board.Gateware?.ToString());
                        })));
                return;
            }

            TextTable.Write(
                terminal.Out,
                boards.Select(board =>
                    new[]
                    {
                        board.Name,
                        board.Gateware is { } id ? $"{board.Description}, id {id}" : board.Description,
                        board.Problem is not null ? $"not ready: {board.Problem}"
                        : board.Advice is null ? "ready"
                        : $"ready, but {board.Advice}",
                    }
                )
            );
        });
        return command;
    }

    private static BoardOptions OptionsOf(Terminal terminal) =>
        new(Progress: terminal.Error.WriteLine, Cancellation: terminal.Interrupt) { Cable = terminal.Cable };

    private static Command SelfTest(CommonOptions common, Terminal terminal)
    {
        var board = CommonOptions.Text("--board", "sim|rtl|usb[:SERIAL]", "The board to test [default: sim]");
        var command = new Command("selftest", "Check a board from the host outwards, with nothing on its connector")
        {
            board,
        };
        command.SetAction(parsed =>
        {
            using var opened = BoardCatalog.Open(
                NameOf(parsed, board) ?? BoardCatalog.DefaultName,
                OptionsOf(terminal)
            );
            SelfTestResult result = new SelfTestRun(opened, terminal.Interrupt).Run();
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(SelfTestView.Json(result));
            }
            else
            {
                SelfTestView.Write(terminal.Out, result);
            }

            return result.Failure is null ? ExitCode.Passed : ExitCode.BoardFailed;
        });
        return command;
    }

    // In "boards --board usb selftest" the option is the outer command's, but it is meant for the inner one.
    private static string? NameOf(ParseResult parsed, Option<string> board) =>
        parsed.GetValue(board)
        ?? (parsed.CommandResult.Parent as CommandResult)
            ?.Children.OfType<OptionResult>()
            .FirstOrDefault(given => given.Option.Name == board.Name)
            ?.GetValueOrDefault<string>();

    private static Command Rates(CommonOptions common, Terminal terminal)
    {
        var board = CommonOptions.Text("--board", "sim|rtl|usb[:SERIAL]", "The board to ask [default: sim]");
        var command = new Command("rates", "Ask a board which link rates it can do") { board };
        command.SetAction(parsed =>
        {
            using var opened = BoardCatalog.Open(
                NameOf(parsed, board) ?? BoardCatalog.DefaultName,
                OptionsOf(terminal)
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
            var (kind, serial) = BoardCatalog.Parse(NameOf(parsed, board) ?? "usb");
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
