using System.CommandLine;
using System.CommandLine.Parsing;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Drivers;
using LinkSim.Lab.Sources;
using LinkSim.Lab.Watching;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;
using LinkSim.Vm.Qemu;
using LinkSim.Vm.Running;

namespace LinkSim.Host.Options;

/// <summary>
/// The command after <c>--</c> and its options, by which <c>test</c> and <c>soak</c> drive an outside source.
/// </summary>
internal sealed class SourceOptions
{
    private readonly Argument<string[]> words = new("COMMAND")
    {
        Description =
            "After --: a program linked to liblinksim or, on usb, a hook that makes the GPU set a mode [default: "
            + "the reference source]",
    };
    private readonly Option<string> timeout = CommonOptions.Text(
        "--timeout",
        "TIME",
        "Real time that the command gets for each run [default: 30s, or 1800s on rtl]"
    );
    private readonly Option<string> timeLimit = CommonOptions.Text(
        "--time-limit",
        "TIME",
        "Board time that a linked program or a guest gets for each run [default: 10s, or 60s for a guest]"
    );
    private readonly Option<string> settle = CommonOptions.Text(
        "--settle",
        "TIME",
        "Board time for which a GPU is watched after its hook has ended [default: 1s]"
    );
    private readonly Option<string> wired = CommonOptions.WiredOption();

    private readonly GuestChoice guest = new();

    private Option<string>[] Options => [timeout, timeLimit, settle, wired, .. guest.Options];

    /// <summary>Warns of all that was given, where nothing is run.</summary>
    public void WarnOfAll(ParseResult parsed, string when)
    {
        IdleOptions.Warn(parsed, Options, when);
        IdleOptions.Warn(parsed, Command(parsed).Take(1).Select(word => $"The command {Words.Quote(word)}"), when);
    }

    public void AddTo(Command command)
    {
        command.Add(words);
        Array.ForEach(Options, command.Add);
    }

    /// <summary>Warns of the options that do not apply to the source.</summary>
    public ISourceUnderTest Source(ParseResult parsed, BenchOptions options)
    {
        BoardTime Time(Option<string> option, string otherwise) =>
            DriverVariables.ParseTimeLimit(parsed.GetValue(option) ?? otherwise, option.Name);
        string usual = FormattableString.Invariant(
            $"{BoardCatalog.TraitsOf(options.Board).UsualRunTime.TotalSeconds}s"
        );
        var patience = TimeSpan.FromMilliseconds(Time(timeout, usual).Milliseconds);
        string[] line = Command(parsed);
        CheckCommand(parsed, line);
        if (guest.IsGiven(parsed))
        {
            IdleOptions.Warn(parsed, [timeout, settle, wired], "on a guest, which has only --time-limit");
            return new GuestUnderTest(guest.Read(parsed, line, parsed.GetValue(timeLimit)), QemuProgram.Find());
        }

        // A driver's test must not pass with the reference source in its place.
        guest.RefuseOthers(parsed);
        if (line.Length == 0)
        {
            IdleOptions.Warn(parsed, Options, "without a command after --");
            return new ReferenceUnderTest();
        }

        if (Watcher.HasNoSource(options))
        {
            IdleOptions.Warn(parsed, [settle, wired], "on a linked program, only on a GPU with --board usb");
            return new LibraryUnderTest(line, patience, Time(timeLimit, "10s"));
        }

        IdleOptions.Warn(parsed, [timeLimit], "on a GPU, only on a linked program");
        Pins pins = WiredPins.Parse(parsed.GetValue(wired) ?? "none");
        return new ConnectorUnderTest(line, patience, Time(settle, "1s"), pins);
    }

    public string[] Command(ParseResult parsed) => parsed.GetValue(words) ?? [];

    /// <summary>All that was given, to be given again.</summary>
    public IEnumerable<string> Arguments(ParseResult parsed) =>
        [
            .. Options.SelectMany(option => parsed.GetValue(option) is { } value ? new[] { option.Name, value } : []),
            .. Command(parsed) is [_, ..] words ? words.Prepend("--") : [],
        ];

    /// <summary>What tells this source from another, as a soak's database keeps it.</summary>
    public IEnumerable<string> Identity(ParseResult parsed) =>
        guest.IsGiven(parsed) ? Arguments(parsed) : Command(parsed);

    public static void CheckCommand(ParseResult parsed, string[] line)
    {
        bool hasDashes = parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash);
        if (line is [['-', ..] option, ..])
        {
            string nearest = Words.Nearest(option, parsed.CommandResult.Command.Options.Select(each => each.Name));
            throw new InputException($"There is no option {Words.Quote(option)}; the nearest is {nearest}.");
        }

        if (!hasDashes && line is [var word, ..])
        {
            throw new InputException(
                $"{Words.Quote(word)} is not the value of any option; if it is a command to run, put -- before it."
            );
        }

        // An unset variable must not test the reference source in a driver's place.
        if (hasDashes && string.IsNullOrWhiteSpace(line.FirstOrDefault()))
        {
            throw new InputException(
                "There is no command after --; give one, or leave out -- for the reference source."
            );
        }
    }
}
