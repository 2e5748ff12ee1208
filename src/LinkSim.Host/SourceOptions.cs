using System.CommandLine;
using System.CommandLine.Parsing;
using LinkSim.Host.Commands;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Drivers;
using LinkSim.Lab.Suite;
using LinkSim.Lab.Watching;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim.Host;

/// <summary>The command after <c>--</c> and its options, by which <c>test</c> and <c>soak</c> drive an outside source.</summary>
internal sealed class SourceOptions
{
    private readonly Argument<string[]> words = new("COMMAND") { Description = "After --: a program linked to liblinksim or, on usb, a hook that makes the GPU set a mode [default: the reference source]" };
    private readonly Option<string> timeout = CommonOptions.Text("--timeout", "TIME", "Real time that the command gets for each run [default: 30s, or 1800s on rtl]");
    private readonly Option<string> timeLimit = CommonOptions.Text("--time-limit", "TIME", "Board time that a linked program gets for each run [default: 10s]");
    private readonly Option<string> settle = CommonOptions.Text("--settle", "TIME", "Board time for which a GPU is watched after its hook has ended [default: 1s]");
    private readonly Option<string> wired = WatchCommand.WiredOption();

    private Option<string>[] Options => [timeout, timeLimit, settle, wired];

    public void AddTo(Command command)
    {
        command.Add(words);
        Array.ForEach(Options, command.Add);
    }

    /// <summary>Null for the reference source.</summary>
    public ISourceUnderTest? Source(ParseResult parsed, BenchOptions options)
    {
        BoardTime Time(Option<string> option, string otherwise) => DriverVariables.ParseTimeLimit(parsed.GetValue(option) ?? otherwise, option.Name);
        var patience = TimeSpan.FromMilliseconds(Time(timeout, BoardCatalog.Parse(options.Board).Kind == "rtl" ? "1800s" : "30s").Milliseconds);
        return parsed.GetValue(words) switch
        {
            null or [] => null,
            [['-', ..] option, ..] => throw new InputException(
                $"There is no option {Words.Quote(option)}; the nearest is {Words.Nearest(option, parsed.CommandResult.Command.Options.Select(each => each.Name))}."),
            [var word, ..] when !parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash) => throw new InputException(
                $"{Words.Quote(word)} is not the value of any option; if it is a command to run, put -- before it."),
            var line when Watcher.HasNoSource(options) => new LibraryUnderTest(line, patience, Time(timeLimit, "10s")),
            var line => new ConnectorUnderTest(line, patience, Time(settle, "1s"), WiredPins.Parse(parsed.GetValue(wired) ?? "none")),
        };
    }

    public string[] Command(ParseResult parsed) => parsed.GetValue(words) ?? [];

    /// <summary>All that was given, to be given again.</summary>
    public IEnumerable<string> Arguments(ParseResult parsed) => [.. Options.SelectMany(option => parsed.GetValue(option) is { } value ? new[] { option.Name, value } : []), "--", .. Command(parsed)];
}
