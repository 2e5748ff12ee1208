using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Panels;

/// <summary>
/// Makes a panel out of evidence, by way of a panel file that marks each value as read, derived or assumed.
/// </summary>
internal sealed class PanelDraft
{
    private const int AssumedBpc = Panel.AssumedBpc;

    private const string GenericPower = """
        [power]
        t1 = { min = "0.5ms", max = "10ms" }
        t2 = { max = "200ms" }
        t3 = { max = "200ms" }
        t7 = { max = "50ms" }
        t10 = { max = "500ms" }
        t11 = { max = "10ms" }
        t12 = { min = "500ms" }
        """;

    // With reduced blanking, at 60 Hz. The last fits the smallest link.
    private static readonly VideoTiming[] AssumedModes =
    [
        new(
            PixelClockKhz: 138_500,
            Horizontal: new(Active: 1920, Total: 2080, FrontPorch: 48, Sync: 32, SyncPositive: true),
            Vertical: new(Active: 1080, Total: 1111, FrontPorch: 3, Sync: 5, SyncPositive: false)
        ),
        new(
            PixelClockKhz: 72_000,
            Horizontal: new(Active: 1366, Total: 1500, FrontPorch: 14, Sync: 56, SyncPositive: true),
            Vertical: new(Active: 768, Total: 800, FrontPorch: 1, Sync: 3, SyncPositive: true)
        ),
        new(
            PixelClockKhz: 35_500,
            Horizontal: new(Active: 800, Total: 960, FrontPorch: 48, Sync: 32, SyncPositive: true),
            Vertical: new(Active: 600, Total: 618, FrontPorch: 3, Sync: 4, SyncPositive: false)
        ),
    ];

    private readonly PanelEvidence evidence;
    private readonly ImportedLink read;
    private readonly ImportedSegments split;
    private readonly ImportedCompression compression;
    private readonly EdidIdentity? identity;
    private readonly IReadOnlyList<VideoTiming> edidModes,
        modes;
    private readonly LinkConfiguration link;
    private readonly int bpc;
    private readonly TomlText text = new();

    private PanelDraft(PanelEvidence evidence)
    {
        this.evidence = evidence;
        read = new ImportedLink(evidence.Dpcd, evidence.Told);
        identity = evidence.Edid is { } edid ? EdidIdentity.Of(edid.Bytes) : null;
        bpc = identity?.Bpc ?? AssumedBpc;
        edidModes = evidence.Edid is { } same ? new EdidTimings(same.Bytes).All : [];
        split = new ImportedSegments(evidence, edidModes, read.Lanes?.Value);
        LinkConfiguration most = Link(LinkBudget.Largest);
        VideoTiming assumed = AssumedModes.FirstOrDefault(
            mode => LinkBudget.Depth(mode, bpc, most) >= Math.Min(bpc, AssumedBpc),
            AssumedModes[^1]
        );
        modes = split.Modes.Count > 0 ? [.. split.Modes.Select(mode => mode.Timing)] : [assumed];

        // With half of the link known, the other half must still carry the modes.
        LinkConfiguration[] choices =
        [
            Link(LinkBudget.Smallest(modes, bpc)),
            .. LinkRate.Standard.SelectMany(rate => new[] { Link(new(2, rate)), Link(new(4, rate)) }),
        ];
        link = choices.MaxBy(choice => modes.Sum(mode => LinkBudget.Depth(mode, bpc, choice) ?? 0));
        compression = new ImportedCompression(evidence.Dpcd, modes, bpc, link);
    }

    public static Panel Create(PanelEvidence evidence) => new PanelDraft(evidence).Write();

    // Segmented panels mostly have four lanes.
    private LinkConfiguration Link(LinkConfiguration otherwise) =>
        new(
            read.Lanes?.Value ?? (split.Segments.IsSplit ? LinkConfiguration.MaxLanes : otherwise.Lanes),
            read.MaxRate?.Value ?? otherwise.Rate
        );

    private Panel Write()
    {
        List<string> warnings =
        [
            .. evidence.Warnings,
            .. evidence.Edid is { } edid ? EdidFaults.Of(edid.Bytes) : [],
            .. read.Warnings,
            .. Gaps(),
            .. Unmodelled(),
        ];
        text.Comment(
            $"Imported from {string.Join(", ", evidence.Files)}. The format is described in docs/reference/panels.md."
        );
        text.Comment("Each value is marked as read from there, derived from what was read, or assumed.");
        warnings.ForEach(warning => text.Comment($"Warning: {warning}"));
        text.Line($"format = {PanelFile.Format}");
        WriteIdentity();
        WriteLink();
        WriteFeatures();
        WriteModes();
        WritePower();
        if (read.Overrides.Count > 0)
        {
            text.Line();
            string dropped = evidence.Dpcd.DroppedAny
                ? " Settings and status were left out, since they show one moment of one link."
                : "";
            text.Comment($"Other registers are derived.{dropped}");
            text.Dpcd(read.Overrides, read.Origin);
        }

        return PanelFile.Parse(text.ToString(), evidence.Files[0], warnings);
    }

    private IEnumerable<string> Gaps()
    {
        if (edidModes.Count == 0)
        {
            string origin = evidence.Modes is { } found ? $"read from {found.Place}" : "assumed";
            string which =
                modes.Count == 1
                    ? $"the mode, {modes[0]}, is {origin}"
                    : $"the modes, {Words.List(modes.Select(mode => $"{mode}"), "and")}, are {origin}";
            yield return identity is null
                ? $"No EDID was found, so the panel serves a stand-in, {AssumedBpc} bpc is assumed, and {which}."
                : $"The EDID has no usable detailed timing, so {which}.";
        }

        if (identity is { Bpc: null })
        {
            yield return $"The EDID leaves the depth undefined, so {AssumedBpc} bpc is assumed.";
        }

        int? depth = LinkBudget.Depth(modes[0], bpc, link);
        int full = Math.Min(bpc, LinkBudget.MaxBpc);
        if (depth != full && !(depth is null && CanCompress(modes[0])))
        {
            string cause = LinkBudget.NeedsCompression(modes[0], depth + 2 ?? LinkBudget.Least(bpc))
                ? "would need compression"
                : $"does not fit {link}";
            yield return depth is null
                ? $"{modes[0]} {cause}, and cannot be run at {LinkBudget.Least(bpc)} bpc."
                : $"{modes[0]} {cause} at {full} bpc, so it is sent at {depth} bpc.";
        }
    }

    private bool CanCompress(VideoTiming mode) =>
        compression.Offer is { } offer && PictureParameters.Choose(mode, AssumedBpc, link, offer) is not null;

    private IEnumerable<string> Unmodelled()
    {
        if (UnmodelledFeatures.InDpcd(read.Overrides) is { Count: > 0 } offers)
        {
            yield return $"Not modelled, and so not offered to a source: {Words.List(offers, "and")}.";
        }

        if (split.Warning is { } warning)
        {
            yield return warning;
        }
    }

    private void WriteIdentity()
    {
        const string FromEdid = "read from the EDID";
        text.Value(
            "name",
            TomlText.Quoted(identity?.Name ?? identity?.Code ?? "Imported panel"),
            identity is null ? "assumed" : FromEdid
        );
        if (
            identity is not null
            && $"{(identity.Name is null ? "" : identity.Code)} {identity.Notes}".Trim() is { Length: > 0 } description
        )
        {
            text.Value("description", TomlText.Quoted(description), FromEdid);
        }

        text.Value(
            "bpc",
            identity is { Bpc: null } ? TomlText.Quoted(PanelFile.UndefinedBpc) : $"{bpc}",
            identity is null ? "assumed"
                : identity.Bpc is null ? $"{FromEdid}; {AssumedBpc} is assumed"
                : FromEdid
        );
    }

    private void WriteLink()
    {
        const string Derived = "derived: the smallest usual link that carries the modes";
        text.Value("lanes", $"{link.Lanes}", read.Lanes is { } lanes ? $"read from {lanes.Place}" : Derived);
        text.Value(
            "max_rate",
            TomlText.Gbps(link.Rate),
            read.MaxRate is { } rate ? $"read from {rate.Place}" : Derived
        );
        if (read.Table.Count > 0)
        {
            text.Value("rates", $"[{string.Join(", ", read.Table.Select(TomlText.Gbps))}]", "read from DPCD 010h");
        }

        byte? revision = evidence.Dpcd[DpcdAddress.EdpRevision];
        int usual =
            read.Table.Count > 0 || link.Rate == LinkRate.Hbr3 || HasFeatureOfEdp14()
                ? RateTable.FirstEdpRevision
                : PanelFile.DefaultEdpRevision;
        text.Value(
            "edp",
            TomlText.Quoted(PanelFile.EdpRevisions[Math.Min(revision ?? usual, PanelFile.EdpRevisions.Length - 1)]),
            revision is null ? "assumed"
                : revision < PanelFile.EdpRevisions.Length ? "read from DPCD 700h"
                : "derived: the latest that LinkSim knows, since DPCD 700h names a later one"
        );
    }

    private bool HasFeatureOfEdp14() =>
        split.Segments.IsSplit
        || compression.Offer is not null
        || evidence.Dpcd[DpcdAddress.PsrSupport] > SelfRefreshOffer.Psr1;

    private void WriteFeatures()
    {
        split.Write(text);
        compression.Write(text);
        if (evidence.Dpcd.EnablesDsc)
        {
            text.Value("dsc_enabled", "true", "read from DPCD 160h");
        }

        // Keys would round the real panel off to one of LinkSim's, so its own bytes make these offers.
        if (SelfRefreshOffer.Read(read.Overrides.At) is { } selfRefresh)
        {
            text.Comment($"Its [dpcd] offers {selfRefresh}.");
        }

        if (BacklightOffer.Read(read.Overrides.At) is { Interfaces: not BacklightInterfaces.None } backlight)
        {
            text.Comment($"Its [dpcd] offers a backlight {backlight}.");
        }

        if (CompressionOffer.Read(read.Overrides.At) is { SliceBits: not 0 } decoder)
        {
            text.Comment($"Its [dpcd] offers {decoder}.");
        }
    }

    private void WriteModes()
    {
        text.Line();
        text.Comment(
            evidence.Edid is { } edid
                ? $"read from {edid.File}, and served unrepaired"
                : "derived: a stand-in that holds the modes below"
        );
        text.Edid(evidence.Edid?.Bytes ?? StandInEdid.For([.. modes.Select(split.Segments.Segment)], bpc));
        text.Line();
        if (edidModes.Count == 0)
        {
            text.Comment(
                evidence.Modes is { } found ? $"read from {found.Place}" : "assumed: a usual mode that the link carries"
            );
            foreach (PanelMode mode in split.Modes.DefaultIfEmpty(PanelMode.Exactly(modes[0])))
            {
                text.Mode(mode);
            }

            return;
        }

        text.Comment("The modes are read from the EDID, unless this file is given some of its own:");
        foreach (VideoTiming mode in modes.Distinct())
        {
            text.Comment($"  {mode}, {mode.PixelClockKhz} kHz, totals {mode.Horizontal.Total}x{mode.Vertical.Total}");
        }

        if (RefreshRange.Of(evidence.Edid?.Bytes) is { } range)
        {
            text.Comment($"The EDID gives a refresh range of {range}.");
        }
    }

    private void WritePower()
    {
        text.Line();
        text.Comment("assumed: limits that are usual for eDP. The panel's datasheet has its own.");
        text.Line(GenericPower);
        if (evidence.Delays is not { } delays)
        {
            return;
        }

        // They include the maker's margins, so as limits they would fail sources that suit the panel.
        text.Comment($"read from {delays.Place}: {(delays.AreVbts ? "the VBT's" : "the driver's")} delays.");
        text.Comment("This laptop waits so long. To hold a source to that, put these in place of the limits above.");
        foreach (var (step, milliseconds) in delays.Milliseconds)
        {
            string end = step == PowerStep.T3 ? "max" : "min";
            text.Comment(FormattableString.Invariant($"{step.Name()} = {{ {end} = \"{milliseconds}ms\" }}"));
        }
    }
}
