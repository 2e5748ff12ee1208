using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Options;

/// <summary>Warns of options that have no effect. They are not refused, since scripts that give them work.</summary>
internal static class IdleOptions
{
    private static readonly string[] Unlogged =
    [
        "sweep",
        "test",
        "soak",
        "report",
        "panel",
        "scenario",
        "boards",
        "serve",
    ];

    // These shape the self refresh that source.psr asks for.
    private static readonly string[] PsrKeys =
    [
        "source.psr_version",
        "source.psr_link",
        "source.psr_wake",
        "source.psr_after",
        "source.psr_hold",
    ];

    // These act only once video is sent.
    private static readonly string[] VideoKeys =
    [
        "source.sleep",
        "source.sleep_after",
        "source.switch_to",
        "source.switch_after",
        "source.pwm",
        "source.duty",
        "source.t6",
        "source.t7",
        "source.t8",
        "source.t9",
        "source.aux_backlight",
        "source.tA",
        "source.tB",
        "source.tC",
        "source.tD",
        "source.tE",
        "source.tF",
        "source.brightness",
        "source.dim_to",
        "source.backlight",
        "source.psr",
        "source.vrr",
        "source.hdr",
        .. PsrKeys,
    ];

    // What a guest's VBT and agent carry out.
    private static readonly string[] GuestKeys =
    [
        "source.t8",
        "source.t9",
        "source.t10",
        "source.t12",
        "source.pwm",
        "source.duty",
        "source.brightness",
        "source.aux_backlight",
    ];

    private static readonly string[] DefaultAxes =
    [
        "source.swing",
        "source.pre_emphasis",
        "source.follow_requests",
        "source.fallback",
    ];

    private static readonly (string Key, string Needs)[] Dependent =
    [
        ("source.sleep", "source.sleep_after"),
        ("source.switch_after", "source.switch_to"),
        ("sink.events_from", "sink.event"),
        .. PsrKeys.Select(key => (key, "source.psr")),
    ];

    /// <summary>The warnings that follow from the command line alone.</summary>
    public static IEnumerable<string> Of(ParseResult parsed)
    {
        if (parsed.Action is HelpAction)
        {
            return [];
        }

        string command = TopCommand(parsed),
            last = parsed.CommandResult.Command.Name;
        return [.. OfFlags(parsed, command, last), .. OfSettings(parsed, command), .. OfAxes(parsed, command)];
    }

    /// <summary>Warns of those of the options that were given.</summary>
    /// <param name="parsed">A command line that is being carried out.</param>
    /// <param name="options">The options.</param>
    /// <param name="when">Goes on from "has no effect".</param>
    public static void Warn(ParseResult parsed, IEnumerable<Option> options, string when)
    {
        IEnumerable<Option> given = options.Where(option => parsed.GetResult(option) is { Implicit: false });
        Warn(parsed, given.Select(option => option.Name), when);
    }

    public static void Warn(ParseResult parsed, IEnumerable<string> names, string when)
    {
        foreach (string warning in Sentence(names, when))
        {
            parsed.InvocationConfiguration.Error.WriteLine($"linksim: warning: {warning}");
        }
    }

    private static IEnumerable<string> OfFlags(ParseResult parsed, string command, string last)
    {
        if (Has(parsed, "--verbose") && Unlogged.Contains(command))
        {
            yield return $"--verbose has no effect on {command}.";
        }

        if (Has(parsed, "--json") && last == "udev-rule")
        {
            yield return "--json has no effect on udev-rule.";
        }

        if (Has(parsed, "--toml") && Has(parsed, "--json"))
        {
            yield return "--toml has no effect with --json.";
        }

        if (Has(parsed, "--force") && !Has(parsed, "--out"))
        {
            yield return "--force has no effect without --out.";
        }
    }

    private static IEnumerable<string> OfSettings(ParseResult parsed, string command)
    {
        string[] keys = Keys(parsed, "--set");
        if (command == "watch")
        {
            return Sentence(keys.Where(SourceReader.IsSourceKey), "on watch, whose source is not LinkSim's");
        }

        if (parsed.Tokens.Any(token => token is { Type: TokenType.Option, Value: "--guest" }))
        {
            IEnumerable<string> idle = keys.Where(key =>
                SourceReader.IsOfReferenceSource(key) && !Among(GuestKeys, key)
            );
            return Sentence(idle, "on a guest, whose driver decides that for itself");
        }

        if (command == "test" && parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash))
        {
            IEnumerable<string> idle = keys.Where(SourceReader.IsOfReferenceSource);
            return Sentence(idle, "on a command, which decides that for itself");
        }

        if (command is "aux" or "sweep")
        {
            IEnumerable<string> given = keys.Concat(Keys(parsed, "--axis"));
            return Sentence(given.Where(key => Among(VideoKeys, key)), $"on {command}, which sends no video");
        }

        // A scenario or a plan may hold the key that is needed.
        if (command != "run" || Has(parsed, "--scenario"))
        {
            return [];
        }

        return Dependent
            .Where(each => Among(keys, each.Key) && !Among(keys, each.Needs))
            .Select(each => $"{each.Key} has no effect without {each.Needs}.");
    }

    private static IEnumerable<string> OfAxes(ParseResult parsed, string command)
    {
        if (command != "sweep")
        {
            return [];
        }

        string[] axes = Has(parsed, "--axis") ? Keys(parsed, "--axis") : DefaultAxes;
        IEnumerable<string> options = axes.Select(axis => $"--{axis.ToLowerInvariant()}")
            .Where(name => Has(parsed, name));
        IEnumerable<string> settings = Keys(parsed, "--set").Where(key => Among(axes, key));
        return Sentence(options.Concat(settings), "where the sweep sets it");
    }

    private static IEnumerable<string> Sentence(IEnumerable<string> names, string when)
    {
        string[] all = [.. names.Distinct().Select(Words.Printable)];
        string verb = all.Length == 1 ? "has" : "have";
        return all.Length == 0 ? [] : [$"{Words.List(all, "and")} {verb} no effect {when}."];
    }

    private static bool Among(string[] keys, string key) => keys.Contains(key, StringComparer.OrdinalIgnoreCase);

    private static bool Has(ParseResult parsed, string name) => Given(parsed, name) is not null;

    /// <summary>The keys of an option that takes KEY=VALUE.</summary>
    public static string[] Keys(ParseResult parsed, string name) =>
        [.. Given(parsed, name)?.Tokens.Select(token => token.Value.Split('=')[0].Trim()) ?? []];

    private static OptionResult? Given(ParseResult parsed, string name) =>
        parsed
            .CommandResult.Command.Options.Concat(parsed.RootCommandResult.Command.Options)
            .Where(option => option.Name == name)
            .Select(parsed.GetResult)
            .FirstOrDefault(result => result is { Implicit: false });

    public static string TopCommand(ParseResult parsed) =>
        parsed.RootCommandResult.Children.OfType<CommandResult>().FirstOrDefault()?.Command.Name ?? "";
}
