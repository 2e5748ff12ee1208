using System.Collections.Concurrent;
using System.Globalization;
using LinkSim.Protocol;
using LinkSim.Protocol.Panels;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim;

/// <summary>A laptop panel as its datasheet describes it. Panels are immutable.</summary>
public sealed class Panel
{
    internal const string DefaultName = "N133DCE-GP2";

    private const string Extension = ".toml";

    private static readonly ConcurrentDictionary<string, Panel> Loaded = new();

    internal Panel()
    {
    }

    /// <summary>The names of the panels that come with LinkSim.</summary>
    public static IReadOnlyList<string> BuiltInNames { get; } =
        [.. typeof(Panel).Assembly.GetManifestResourceNames().Select(name => name[..^Extension.Length]).Order(StringComparer.Ordinal)];

    /// <summary>The model name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The lanes that are wired: 1, 2 or 4.</summary>
    public int Lanes { get; internal init; }

    /// <summary>The top link rate.</summary>
    public LinkRate MaxRate { get; internal init; }

    /// <summary>Bits per colour.</summary>
    public int Bpc { get; internal init; }

    /// <summary>The EDID that the panel serves.</summary>
    public ReadOnlyMemory<byte> Edid { get; internal init; }

    /// <summary>The panel file that it was read from, which a trace carries along.</summary>
    internal string FileText { get; init; } = "";

    internal string Description { get; init; } = "";

    /// <summary>The eDP 1.4 rate table, slowest first, or empty if it has none.</summary>
    internal IReadOnlyList<LinkRate> RateTable { get; init; } = [];

    /// <summary>As in DPCD 700h.</summary>
    internal int EdpRevision { get; init; }

    /// <summary>Which of BIST_EN and CABC_EN the connector has.</summary>
    internal Pins ExtraPins { get; init; }

    /// <summary>The preferred mode comes first.</summary>
    internal IReadOnlyList<PanelMode> Modes { get; init; } = [];

    internal IReadOnlyDictionary<PowerStep, PowerLimit> Power { get; init; } = new Dictionary<PowerStep, PowerLimit>();

    internal BacklightLimits Backlight { get; init; }

    /// <summary>How long the panel really takes over t2, t3 and t7, where its file says so.</summary>
    internal IReadOnlyDictionary<PowerStep, BoardTime> Delays { get; init; } = new Dictionary<PowerStep, BoardTime>();

    /// <summary>Bytes that replace those of the derived DPCD, by address.</summary>
    internal IReadOnlyDictionary<int, byte> DpcdOverrides { get; init; } = new Dictionary<int, byte>();

    /// <summary>Loads a built-in panel by its name, in any letter case, or else a panel file.</summary>
    /// <exception cref="InputException">There is no such panel, or its file is wrong.</exception>
    public static Panel Load(string nameOrPath)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        if (BuiltInNames.FirstOrDefault(name => name.Equals(nameOrPath.Trim(), StringComparison.OrdinalIgnoreCase)) is { } builtIn)
        {
            return Loaded.GetOrAdd(builtIn, name => PanelFile.Parse(BuiltInText(name), name + Extension));
        }

        return Path.Exists(nameOrPath)
            ? PanelFile.Parse(InputFile.ReadText(nameOrPath, "panel file", PanelFile.MaxMebibytes), nameOrPath)
            : throw new InputException($"There is no panel or file called {Words.Quote(nameOrPath)}; choose {string.Join(", ", BuiltInNames)} or a panel file.");
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal PowerLimit Limit(PowerStep step) => Power.GetValueOrDefault(step);

    /// <summary>The preferred mode, or the one within half a hertz of <paramref name="refreshHz"/>.</summary>
    internal PanelMode Mode(double? refreshHz)
    {
        if (refreshHz is not { } wanted)
        {
            return Modes[0];
        }

        PanelMode nearest = Modes.MinBy(mode => Math.Abs(mode.RefreshHz - wanted)) ?? Modes[0];
        var rates = Modes.Select(mode => mode.RefreshHz.ToString("0.##", CultureInfo.InvariantCulture)).Distinct();
        return Math.Abs(nearest.RefreshHz - wanted) <= 0.5
            ? nearest
            : throw new InputException(FormattableString.Invariant($"{Name} has no mode at {wanted} Hz; choose {Words.List(rates)} Hz."));
    }

    private static string BuiltInText(string name)
    {
        using var reader = new StreamReader(typeof(Panel).Assembly.GetManifestResourceStream(name + Extension) ?? Stream.Null);
        return reader.ReadToEnd();
    }
}
