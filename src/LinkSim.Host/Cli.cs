using System.CommandLine;
using LinkSim.Host.Commands;
using LinkSim.Host.Options;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Folders;

namespace LinkSim.Host;

/// <summary>Parses a command line, runs it, and turns failures into one sentence and an exit code.</summary>
internal static class Cli
{
    public static int Run(string[] args, Terminal terminal)
    {
        Terminal guarded = terminal.Guarded();
        int code = RunGuarded(args, guarded);
        guarded.Out.Flush();
        guarded.Error.Flush();
        if (guarded.Failure is not { } failure)
        {
            return code;
        }

        guarded.Error.WriteLine($"linksim: {failure}");
        return ExitCode.BadInput;
    }

    private static int RunGuarded(string[] args, Terminal terminal)
    {
        var options = new CommonOptions(terminal);
        var root = new RootCommand("Simulates an eDP link between a source and a laptop panel.")
        {
            options.Json,
            options.Verbose,
            RunCommand.Create(options, terminal),
            SweepCommand.Create(options, terminal),
            PanelCommand.Create(options, terminal),
            ScenarioCommand.Create(options, terminal),
            AuxCommand.Create(options, terminal),
            DecodeCommand.Create(options, terminal),
            CheckCommand.Create(options, terminal),
            WatchCommand.Create(options, terminal),
            TestCommand.Create(options, terminal),
            SoakCommand.Create(options, terminal),
            VmCommand.Create(options, terminal),
            ReportCommand.Create(options, terminal),
            BoardsCommand.Create(options, terminal),
            ServeCommand.Create(options, terminal),
        };
        ParseResult parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        try
        {
            if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            {
                throw new InputException(
                    $"{Words.Printable(UsageError(parsed)).TrimEnd('.')}; see '{CommandPath(parsed)} --help'."
                );
            }

            return Invoke(parsed, terminal);
        }
        catch (OperationCanceledException)
        {
            return ExitCode.Interrupted;
        }
        catch (LinkSimException e)
        {
            int code = e switch
            {
                InputException => ExitCode.BadInput,
                BoardException => ExitCode.BoardFailed,
                _ => ExitCode.Failed,
            };
            terminal.Error.WriteLine($"linksim: {e.Message}");
            if (args.Contains(options.Json.Name))
            {
                terminal.Out.WriteLine(
                    JsonDocuments.Create(json =>
                    {
                        json.WriteString("error", e.Message);
                        json.WriteNumber("exitCode", code);
                    })
                );
            }

            return code;
        }
    }

    /// <summary>A command that is refused, or ended before it has results, leaves every folder as it was.</summary>
    private static int Invoke(ParseResult parsed, Terminal terminal)
    {
        var changes = new OutputChanges(isCommand: true);
        changes.Protect(NamedInputs.Of(parsed));
        terminal.Warn(IdleOptions.Of(parsed));
        try
        {
            return changes.Around(() =>
                parsed.Invoke(
                    new InvocationConfiguration
                    {
                        Output = terminal.Out,
                        Error = terminal.Error,
                        EnableDefaultExceptionHandler = false,
                        ProcessTerminationTimeout = null,
                    }
                )
            );
        }
        catch (Exception e) when (e is InputException or OperationCanceledException || !changes.HasWritten())
        {
            changes.Undo();
            throw;
        }
        finally
        {
            changes.Commit();
        }
    }

    private static string UsageError(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string[] commands = [.. command.Subcommands.Select(each => each.Name)];
        string[] options = [.. command.Options.Select(each => each.Name), "--json", "--verbose"];
        return parsed.UnmatchedTokens switch
        {
            [['-', ..] option, ..] =>
                $"There is no option {Words.Quote(option)}; the nearest is {Words.Nearest(option, options)}",
            [var word, ..] when commands.Length > 0 =>
                $"There is no command {Words.Quote(word)}; choose {Words.List(commands)}",
            [] when command.Action is null => $"A command is missing; choose {Words.List(commands)}",
            _ => parsed.Errors[0].Message,
        };
    }

    private static string CommandPath(ParseResult parsed)
    {
        string path = "";
        var result = parsed.CommandResult;
        while (result.Parent is System.CommandLine.Parsing.CommandResult parent)
        {
            path = $" {result.Command.Name}{path}";
            result = parent;
        }

        return $"linksim{path}";
    }
}
