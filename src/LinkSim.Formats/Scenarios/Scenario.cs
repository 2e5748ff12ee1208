using LinkSim.Formats.Files;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab;

/// <summary>How the channel, the sink and the source depart from the ideal. Scenarios are immutable.</summary>
public sealed class Scenario
{
    private const int Format = 1,
        MaxMebibytes = 1;
    private const string Extension = ".toml",
        BuiltInFolder = "scenarios/",
        SuiteFolder = "suite/";

    private static readonly (string Table, string[] Keys)[] Parts =
    [
        ("channel", ChannelSettings.Keys),
        ("sink", SinkSettings.Keys),
        ("source", SourceReader.Keys),
    ];

    private readonly Setting file;

    private Scenario(string? title, string text, Setting file, IReadOnlyList<string> settings)
    {
        this.file = file;
        Title = title;
        FileText = text;
        Settings = settings;
        foreach (var (name, setting) in file.Table)
        {
            CheckKey(name, setting);
        }

        Description = Words.Printable(file["description"]?.Text ?? "");
        PanelName = file["panel"] is { } panel ? Panel.BuiltInNames[panel.Choice([.. Panel.BuiltInNames])] : null;
        RefreshHz = file["refresh"]?.Measure(Quantity.TryHertz, 1, 1e6, "a refresh rate, such as \"48Hz\"");
        Channel = ChannelSettings.Read(file["channel"]);
        Sink = SinkSettings.Read(file["sink"]);
        Source = SourceReader.Read(file["source"]);
        Test = file["test"] is { } test ? TestCondition.Read(test) : null;
    }

    /// <summary>A perfect cable, a well-behaved panel and a good source.</summary>
    public static Scenario Ideal { get; } = new(null, $"format = {Format}\n", Setting.Empty, []);

    /// <summary>The names of the scenarios that come with LinkSim.</summary>
    public static IReadOnlyList<string> BuiltInNames { get; } =
        EmbeddedText.TomlNames(typeof(Scenario).Assembly, BuiltInFolder);

    /// <summary>
    /// The names of the scenarios that <c>linksim test</c> runs. Each begins with its group and a dot.
    /// </summary>
    internal static IReadOnlyList<string> SuiteNames { get; } =
        EmbeddedText.TomlNames(typeof(Scenario).Assembly, SuiteFolder);

    /// <summary>Every dotted key that <see cref="With(string, string)"/> takes.</summary>
    internal static IEnumerable<string> Keys =>
        Parts.SelectMany(part => part.Keys.Select(key => $"{part.Table}.{key}"));

    /// <summary>Its name and the settings laid over it; null for the ideal one.</summary>
    internal string? Title { get; }

    internal string FileText { get; }

    /// <summary>What has been laid over its file, each as KEY=VALUE.</summary>
    internal IReadOnlyList<string> Settings { get; }

    /// <summary>
    /// Its <c>[channel]</c>, <c>[sink]</c> and <c>[source]</c>, with all that has been laid over them.
    /// </summary>
    internal IEnumerable<Setting> Tables => Parts.Select(part => file[part.Table]).OfType<Setting>();

    internal string Description { get; }

    /// <summary>The panel that it is meant for, unless another is asked for.</summary>
    internal string? PanelName { get; }

    /// <summary>The mode to send on that panel, unless another is asked for.</summary>
    internal double? RefreshHz { get; }

    internal ChannelSettings Channel { get; }

    internal SinkSettings Sink { get; }

    internal SourceSettings Source { get; }

    /// <summary>What a source must do to pass, if the scenario is a test.</summary>
    internal TestCondition? Test { get; }

    /// <summary>Loads a built-in scenario by its name, in any letter case, or else a scenario file.</summary>
    /// <exception cref="InputException">There is no such scenario, or its file is wrong.</exception>
    public static Scenario Load(string nameOrPath)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        if (
            BuiltInNames
                .Concat(SuiteNames)
                .FirstOrDefault(name => name.Equals(nameOrPath.Trim(), StringComparison.OrdinalIgnoreCase)) is
            { } builtIn
        )
        {
            string folder = SuiteNames.Contains(builtIn) ? SuiteFolder : BuiltInFolder;
            return Parse(
                EmbeddedText.Read(typeof(Scenario).Assembly, folder + builtIn + Extension),
                builtIn,
                builtIn + Extension
            );
        }

        return Path.Exists(nameOrPath)
            ? Parse(
                InputFile.ReadText(nameOrPath, "scenario file", MaxMebibytes),
                Path.GetFileName(nameOrPath),
                nameOrPath
            )
            : throw new InputException(
                $"There is no scenario or file called {Words.Quote(nameOrPath)}; "
                    + $"the nearest is {Words.Nearest(nameOrPath, BuiltInNames.Concat(SuiteNames))}, "
                    + "and 'linksim scenario list' and 'linksim test --list' have them all."
            );
    }

    /// <summary>This scenario with one key set, as by <c>--set</c>.</summary>
    /// <param name="key">Such as <c>channel.loss</c>.</param>
    /// <param name="value">Such as <c>12dB</c>.</param>
    /// <exception cref="InputException">The key is unknown, or the value does not suit it.</exception>
    public Scenario With(string key, string value)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(value);
        string assignment = $"{key.Trim()}={value.Trim()}";
        if (key.Trim().Split('.')[0].ToLowerInvariant() is "base" or "test")
        {
            throw new InputException(
                $"--set {Words.Quote(assignment)}: base and test can be set only in a scenario file."
            );
        }

        return new Scenario(
            $"{Title} {Words.Printable(assignment)}".Trim(),
            FileText,
            file.With(Setting.Assignment(key.Trim(), value, $"--set {Words.Quote(assignment)}")),
            [.. Settings, assignment]
        );
    }

    /// <summary>Its name and the settings laid over it.</summary>
    public override string ToString() => Title ?? "ideal";

    internal static Scenario Parse(string text, string name, string source)
    {
        Setting parsed = Setting.Parse(text, source);
        parsed.RequireFormat(Format);
        Setting under = parsed["base"] is { } builtIn
            ? Load(BuiltInNames[builtIn.Choice([.. BuiltInNames])]).file
            : Setting.Empty;
        return new Scenario(Words.Printable(name), text, under.With(parsed), []);
    }

    /// <summary>What a lane does over this channel, where these of the sink's overrides are in force.</summary>
    internal LaneBehaviour Behaviour(LinkRate rate, int lane, DriveLevel level, IEnumerable<LockOverride> overrides)
    {
        LaneBehaviour given = LossModel.At(Channel.LossDecibels[lane], rate, level);
        given = given with { BitErrorRate = given.BitErrorRate + Channel.BitErrorRates[lane] };
        foreach (LockOverride each in overrides)
        {
            given = each.Apply(given, rate, lane, level);
        }

        return given with
        {
            Reach = given.Reach | Sink.FailsOn,
        };
    }

    /// <summary>This scenario with a KEY=VALUE laid over it.</summary>
    internal Scenario With(string assignment) =>
        assignment.Split('=', 2) is [var key, var value]
            ? With(key, value)
            : throw new InputException(
                $"--set must be KEY=VALUE, as in channel.loss=12dB, not {Words.Quote(assignment)}."
            );

    /// <summary>
    /// The known key, or one of <paramref name="undotted"/>, that was most likely meant. A key's table may be wrong or
    /// missing.
    /// </summary>
    internal static string NearestKey(string given, IEnumerable<string> undotted)
    {
        static string Last(string key) => key.Split('.')[^1];
        string[] known = [.. given.Contains('.', StringComparison.Ordinal) ? [] : undotted, .. Keys];
        string last = Words.Nearest(Last(given), known.Select(Last));
        return Words.Nearest(given, known.Where(key => Last(key) == last));
    }

    private static void CheckKey(string name, Setting setting)
    {
        string[] top =
        [
            "format",
            "description",
            "panel",
            "refresh",
            "base",
            "test",
            .. Parts.Select(part => part.Table),
        ];
        string[]? keys = Array.Find(Parts, part => part.Table.Equals(name, StringComparison.OrdinalIgnoreCase)).Keys;
        Setting? unknown =
            keys is not null
                ? setting
                    .Table.FirstOrDefault(child => !keys.Contains(child.Key, StringComparer.OrdinalIgnoreCase))
                    .Value
            : top.Contains(name, StringComparer.OrdinalIgnoreCase) ? null
            : setting;
        if (unknown is not null)
        {
            throw unknown.Error($"is not a known key; the nearest is {NearestKey(unknown.Path, top)}");
        }
    }
}
