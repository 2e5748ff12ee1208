using System.CommandLine;
using System.Globalization;
using LinkSim.Formats.Files;
using LinkSim.Formats.Traces;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Native.Rtl;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Folders;
using Microsoft.Extensions.Logging;

namespace LinkSim.Host.Options;

/// <summary>
/// The options that several commands share. Values are taken as text, so that a bad one gets a message of our own.
/// </summary>
internal sealed class CommonOptions(Terminal terminal)
{
    private const double MaxWaveformMilliseconds = 5,
        DefaultWaveformMilliseconds = 0.1,
        MaxHours = 10_000;

    private Scenario? scenario;

    public Option<bool> Json { get; } =
        new("--json") { Description = "Print one JSON object and nothing else", Recursive = true };

    public Option<bool> Verbose { get; } =
        new("--verbose", "-v") { Description = "Log AUX traffic and changes of state", Recursive = true };

    public Option<string> Panel { get; } =
        Text(
            "--panel",
            "NAME|FILE",
            $"A built-in panel, a panel file or an EDID [default: {LinkSim.Panel.DefaultName}]"
        );

    public Option<string> Refresh { get; } =
        Text("--refresh", "HZ", "One of the panel's refresh rates [default: its first mode]");

    public Option<string> Lanes { get; } = Text("--lanes", "1|2|4", "The lanes to use [default: all the panel's]");

    public Option<string> Rate { get; } =
        Text("--rate", "GBPS|rbr|hbr|hbr2|hbr3", "The link rate [default: the panel's top rate]");

    public Option<string> Bpc { get; } = Text("--bpc", "6|8|10", "Bits per colour [default: the panel's]");

    public Option<string> Board { get; } =
        Text("--board", "sim|rtl|usb[:SERIAL]", $"The board [default: {BoardCatalog.DefaultName}]");

    public Option<string> Scenario { get; } =
        Text(
            "--scenario",
            "NAME|FILE",
            "Faults of the channel, the sink or the source; 'scenario list' has the built-in ones"
        );

    public Option<string[]> Set { get; } =
        new("--set")
        {
            HelpName = "KEY=VALUE",
            Description = "Any scenario key, as in channel.loss=12dB. Repeatable",
            Validators =
            {
                result =>
                {
                    var complaints = result.Tokens.Select(each => DecimalComma.Complaint(each.Value));
                    foreach (string complaint in complaints.OfType<string>())
                    {
                        result.AddError(complaint);
                    }
                },
            },
        };

    public Option<string> Seed { get; } = Text("--seed", "N", "The seed of noise, bit errors and chance [default: 0]");

    public Option<string> Out { get; } =
        Text("--out", "DIR", "Save the result, the trace, the last frame and the reports here");

    public Option<string> Waveform { get; } =
        Text("--waveform", "FILE", "On the rtl board, write a VCD file for GTKWave");

    public Option<string> WaveformSpan { get; } =
        Text(
            "--waveform-span",
            "FROM..TO",
            "The board time to write, as in 47ms..47.2ms [default: the link's first 0.1 ms]"
        );

    public Option<string> UsbRate { get; } =
        Text("--usb-rate", "MB/S", "On the sim board, limit uploads as USB would; an FT601 carries 230 to 400");

    public static Option<string> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<string> WiredOption() =>
        Text(
            "--wired",
            "none|all|PIN,...",
            $"The pins that the source drives: {string.Join(", ", WiredPins.Names(WiredPins.All))} "
                + "[default: none, as on a DisplayPort cable]"
        );

    public static long? Integer(
        ParseResult parsed,
        Option<string> option,
        long min,
        long max,
        string? choices = null
    ) =>
        parsed.GetValue(option) switch
        {
            null => null,
            var text
                when long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value)
                    && value >= min
                    && value <= max => value,
            var text => throw new InputException(
                $"{option.Name} must be {choices ?? $"a whole number from {min} to {max}"}, not {Words.Quote(text)}."
            ),
        };

    public static TimeSpan? LongTime(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } text ? null
        : Quantity.TryLongTime(text) is > 0 and <= MaxHours * 3.6e6 and var milliseconds
            ? TimeSpan.FromMilliseconds(milliseconds)
        : throw new InputException(
            $"{option.Name} must be a time with its unit, as in 500ms, 30s, 10min or 8h, "
                + $"and at most {MaxHours}h; not {Words.Quote(text)}."
        );

    public static int? LaneCount(ParseResult parsed, Option<string> option) =>
        (int?)Integer(parsed, option, 1, LinkConfiguration.MaxLanes, "1, 2 or 4");

    public static LinkRate? LinkRateOf(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? LinkRate.Parse(text) : null;

    /// <summary>Null if neither option is given.</summary>
    public Picture? PictureOf(ParseResult parsed, Option<string> pattern, Option<string> image) =>
        (parsed.GetValue(pattern), parsed.GetValue(image)) switch
        {
            (null, null) => null,
            ({ } name, null) => Picture.Pattern(name, SeedOf(parsed)),
            (null, { } path) => Picture.Load(path),
            _ => throw new InputException("Give either --pattern or --image, not both."),
        };

    public Panel LoadPanel(ParseResult parsed, Option<string>? option = null)
    {
        var panel = LinkSim.Panel.Load(
            parsed.GetValue(option ?? Panel) ?? ScenarioOf(parsed).PanelName ?? LinkSim.Panel.DefaultName
        );
        terminal.Warn(panel.Warnings);
        IdleSinkKeys.Warn(parsed, panel, ScenarioOf(parsed));
        return panel;
    }

    public long SeedOf(ParseResult parsed) =>
        Integer(parsed, Seed, long.MinValue, long.MaxValue, "a whole number") ?? 0;

    public BenchOptions ForBench(ParseResult parsed, ILogger? logger, ITraceSink? observer, LinkRate? rate = null) =>
        new()
        {
            Board = parsed.GetValue(Board) ?? BoardCatalog.DefaultName,
            RefreshHz = parsed.GetValue(Refresh) is { } refresh
                ? Quantity.TryParse(refresh, ("", 1), ("Hz", 1))
                    ?? throw new InputException(
                        $"--refresh must be a number of hertz, such as 60, not {Words.Quote(refresh)}."
                    )
                : null,
            Lanes = LaneCount(parsed, Lanes),
            Rate = rate ?? LinkRateOf(parsed, Rate),
            Bpc = (int?)Integer(parsed, Bpc, 6, 10, "6, 8 or 10"),
            Scenario = ScenarioOf(parsed),
            Seed = SeedOf(parsed),
            OutputFolder = parsed.GetValue(Out),
            Logger = logger,
            Observer = observer,
            BoardOptions = BoardOptionsOf(parsed),
        };

    public BoardOptions BoardOptionsOf(ParseResult parsed) =>
        new(WaveformOf(parsed), terminal.Error.WriteLine, UsbRateOf(parsed), terminal.Interrupt)
        {
            Plug = terminal.Plug,
            Cable = terminal.Cable,
        };

    // Read once, since it may be a pipe.
    public Scenario ScenarioOf(ParseResult parsed) =>
        scenario ??= (parsed.GetValue(Set) ?? []).Aggregate(
            parsed.GetValue(Scenario) is { } name ? Lab.Scenario.Load(name) : Lab.Scenario.Ideal,
            (sofar, assignment) => sofar.With(assignment)
        );

    private double? UsbRateOf(ParseResult parsed) =>
        parsed.GetValue(UsbRate) switch
        {
            null => null,
            var text when Quantity.TryParse(text, ("", 1e6), ("MB/s", 1e6)) is >= 1e6 and <= 4e9 and var rate => rate,
            var text => throw new InputException($"--usb-rate must be from 1 to 4000 MB/s, not {Words.Quote(text)}."),
        };

    private Waveform? WaveformOf(ParseResult parsed) =>
        (parsed.GetValue(Waveform), parsed.GetValue(WaveformSpan)) switch
        {
            (null, null) => null,
            (null, _) => throw new InputException("--waveform-span needs --waveform FILE."),
            (var path, _) when OutputChanges.Current?.IsInput(path) == true => throw new InputException(
                $"{Words.Quote(path)} is an input of this command; choose another file for --waveform."
            ),
            (var path, null) => new Waveform(path, null, BoardTime.FromMilliseconds(DefaultWaveformMilliseconds)),
            (var path, var span)
                when span.Split("..").Select(Quantity.TryMilliseconds).ToArray()
                    is [>= 0 and < 1e9 and var from, { } to]
                    && to - from is > 0 and <= MaxWaveformMilliseconds => new Waveform(
                path,
                BoardTime.FromMilliseconds(from),
                BoardTime.FromMilliseconds(to - from)
            ),
            (_, var span) => throw new InputException(
                $"--waveform-span must be two times at most {MaxWaveformMilliseconds} ms apart, "
                    + $"as in 47ms..47.2ms, not {Words.Quote(span)}."
            ),
        };
}
