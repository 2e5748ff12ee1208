using System.Collections.Concurrent;
using System.Globalization;
using LinkSim.Formats.Dumps;
using LinkSim.Formats.Files;
using LinkSim.Formats.Panels;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim;

/// <summary>A laptop panel as its datasheet or its EDID describes it. Panels are immutable.</summary>
public sealed class Panel
{
    internal const string DefaultName = "N133DCE-GP2";
    internal const string ModernName = "LS140-MODERN";
    internal const string SplitName = "LS135-SPLIT";
    internal const int AssumedBpc = 8;

    private const string Folder = "panels/",
        Extension = ".toml";
    private const int MaxDumpMebibytes = 16;

    private static readonly ConcurrentDictionary<string, Panel> Loaded = new();

    internal Panel() { }

    /// <summary>The names of the panels that come with LinkSim.</summary>
    public static IReadOnlyList<string> BuiltInNames { get; } = EmbeddedText.TomlNames(typeof(Panel).Assembly, Folder);

    /// <summary>The model name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The lanes that are wired: 1, 2 or 4.</summary>
    public int Lanes { get; internal init; }

    /// <summary>The top link rate.</summary>
    public LinkRate MaxRate { get; internal init; }

    /// <summary>
    /// Bits per colour, from 6 to 16, and 8 if its EDID leaves them undefined. The link sends 10 at most.
    /// </summary>
    public int Bpc => StatedBpc ?? AssumedBpc;

    /// <summary>The EDID that the panel serves.</summary>
    public ReadOnlyMemory<byte> Edid { get; internal init; }

    /// <summary>
    /// What was wrong or missing in the EDID that it was made from, in one sentence each. A panel file warns only of
    /// MSO.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Its modes, the preferred one first, each at the depth that its link carries.</summary>
    public IReadOnlyList<VideoMode> VideoModes =>
        [.. Modes.Select(mode => new VideoMode(mode.Timing, SentBpc(mode.Timing)))];

    /// <summary>The built-in panels that are real ones, from their datasheets.</summary>
    internal static IReadOnlyList<string> DatasheetNames { get; } =
    [.. BuiltInNames.Where(name => name is not (ModernName or SplitName))];

    internal int? StatedBpc { get; init; }

    /// <summary>
    /// The panel file that it was read from, or one that gives the same panel. A trace carries it along.
    /// </summary>
    internal string FileText { get; init; } = "";

    internal string Description { get; init; } = "";

    /// <summary>The eDP 1.4 rate table, slowest first, or empty if it has none.</summary>
    internal IReadOnlyList<LinkRate> RateTable { get; init; } = [];

    /// <summary>As in DPCD 700h.</summary>
    internal int EdpRevision { get; init; }

    /// <summary>Which of BIST_EN and CABC_EN the connector has.</summary>
    internal Pins ExtraPins { get; init; }

    internal Segmentation Segments { get; init; } = Segmentation.None;

    /// <summary>What its file offers by keys. <see cref="Edid"/> has their part already.</summary>
    internal OfferSettings Offers { get; init; } = OfferSettings.None;

    /// <summary>As its EDID gives it.</summary>
    internal RefreshRange? RefreshRange => Protocol.Edid.RefreshRange.Of(Edid.Span);

    internal CompressionOffer? Compression => CompressionOffer.Read(DerivedDpcd.Of(this).At);

    /// <summary>Those of the whole panel, however many segments it has. The preferred mode comes first.</summary>
    internal IReadOnlyList<PanelMode> Modes { get; init; } = [];

    internal IReadOnlyDictionary<PowerStep, PowerLimit> Power { get; init; } = new Dictionary<PowerStep, PowerLimit>();

    internal BacklightLimits Backlight { get; init; }

    /// <summary>How long the panel really takes over t2, t3 and t7, where its file says so.</summary>
    internal IReadOnlyDictionary<PowerStep, BoardTime> Delays { get; init; } = new Dictionary<PowerStep, BoardTime>();

    /// <summary>Bytes that replace those of the derived DPCD, by address.</summary>
    internal IReadOnlyDictionary<int, byte> DpcdOverrides { get; init; } = new Dictionary<int, byte>();

    /// <summary>The log or dump that it was imported from shows compression switched on.</summary>
    internal bool DscWasEnabled { get; init; }

    /// <summary>
    /// Loads a built-in panel by its name, in any letter case, or else a panel file or a file that holds an EDID.
    /// </summary>
    /// <param name="nameOrPath">Where a file holds several EDIDs, <c>FILE#2</c> is the second.</param>
    /// <exception cref="InputException">There is no such panel, or its file is wrong.</exception>
    public static Panel Load(string nameOrPath)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        if (
            BuiltInNames.FirstOrDefault(name => name.Equals(nameOrPath.Trim(), StringComparison.OrdinalIgnoreCase)) is
            { } builtIn
        )
        {
            return Loaded.GetOrAdd(builtIn, name => PanelFile.Parse(BuiltInText(name), name + Extension));
        }

        return Path.Exists(DumpFile.Locate(nameOrPath).Path)
            ? FromFile(DumpFile.Read(nameOrPath, "panel file", MaxDumpMebibytes))
            : throw new InputException(
                $"There is no panel or file called {Words.Quote(nameOrPath)}; "
                    + $"choose {string.Join(", ", BuiltInNames)}, a panel file or an EDID."
            );
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal PowerLimit Limit(PowerStep step) => Power.GetValueOrDefault(step);

    /// <summary>The depth to send a mode at: the panel's, or less if only that fits its link.</summary>
    internal int SentBpc(VideoTiming timing) => PlainDepth(timing) ?? Math.Min(Bpc, LinkBudget.MaxBpc);

    /// <summary>No link carries the mode, or the panel's own does not and the real panel has DSC.</summary>
    internal bool NeedsCompression(VideoTiming timing) =>
        LinkBudget.NeedsCompression(timing, SentBpc(timing))
        || (PlainDepth(timing) is null && (DscWasEnabled || Compression is not null));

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
            : throw new InputException(
                FormattableString.Invariant($"{Name} has no mode at {wanted} Hz; choose {Words.List(rates)} Hz.")
            );
    }

    private int? PlainDepth(VideoTiming timing) =>
        LinkBudget.Depth(Segments.Segment(timing), Bpc, Segments.LinkOf(new LinkConfiguration(Lanes, MaxRate)));

    private static Panel FromFile(DumpFile file)
    {
        if (file.Edid() is { } edid)
        {
            return PanelDraft.Create(new PanelEvidence([file.Name], (edid.Bytes, file.Name), [.. file.EdidWarnings]));
        }

        return file.PanelText is { } text
            ? PanelFile.Parse(text, file.Path)
            : throw new InputException(
                file.IsEmpty
                    ? $"{Words.Quote(file.Path)} is empty, "
                        + "as the edid file of a connector is while nothing is connected."
                    : $"{Words.Quote(file.Path)} holds no EDID, and is not a panel file, "
                        + "which has a line 'format = 1'; "
                        + "for a DPCD dump, a kernel log or a device tree, use 'linksim panel import'."
            );
    }

    private static string BuiltInText(string name) =>
        EmbeddedText.Read(typeof(Panel).Assembly, Folder + name + Extension);
}
