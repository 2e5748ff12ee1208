using LinkSim.Formats.Files;
using LinkSim.Formats.Panels;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>The <c>[sink]</c> of a scenario.</summary>
/// <param name="Link">Makes the link to offer out of the panel's.</param>
/// <param name="FailsOn">The lock table's bits for the patterns under which every lane loses clock recovery.</param>
/// <param name="Delays">For t2, t3 and t7.</param>
/// <param name="Edid">Makes the EDID to serve out of the panel's.</param>
/// <param name="Dpcd">Bytes that replace the panel's.</param>
/// <param name="AuxBacklight">It offers backlight control over AUX.</param>
/// <param name="WakeDelay">How long it ignores AUX when asleep.</param>
/// <param name="AuxFaults">The board's AUX fault table.</param>
/// <param name="Locks">Later ones win.</param>
/// <param name="Script">The board's script table.</param>
internal sealed record SinkSettings(
    Func<Panel, PanelLink> Link,
    LockEntry FailsOn,
    IReadOnlyDictionary<PowerStep, BoardTime> Delays,
    Func<byte[], byte[]> Edid,
    IReadOnlyDictionary<int, byte> Dpcd,
    bool AuxBacklight,
    BoardTime WakeDelay,
    IReadOnlyList<AuxFault> AuxFaults,
    IReadOnlyList<LockOverride> Locks,
    IReadOnlyList<ScriptStep> Script
)
{
    public static string[] Keys =>
        [
            "lanes",
            "max_rate",
            "rates",
            "fails_on",
            "t2",
            "t3",
            "t7",
            "hpd",
            "edid",
            "dpcd",
            "aux_backlight",
            "wake",
            "aux",
            "lock",
            "event",
            "events_from",
            "once",
            "latch",
            .. OfferSettings.Keys,
            .. SinkFaultReader.Keys,
        ];

    public IReadOnlyList<SinkEvent> Events { get; private init; } = [];

    public bool EventsFromTraining => Script.Any(step => step.Action == ScriptAction.AwaitLink);

    /// <summary>Once its events and AUX faults have all been played, a power cycle does not bring them back.</summary>
    public bool PlaysOnce { get; private init; }

    public bool AltersEdid { get; private init; }

    /// <summary>Some link, level or pattern is sure not to lock.</summary>
    public bool RefusesLinks =>
        FailsOn != 0
        || Locks.Any(each =>
            each.Chance >= 1 && (each.FailsOn != 0 || each.Reach is { } reach && reach != LinkStatus.Locked)
        );

    public bool NeedsEdp14 =>
        Locks.Select(each => each.FailsOn).Append(FailsOn).Any(bits => bits != 0) || EventsFromTraining;

    /// <summary>What it adds to the panel, or takes away. <see cref="ServedSink"/> has the outcome.</summary>
    public OfferSettings Offers { get; private init; } = OfferSettings.None;

    public IReadOnlyList<Latch> Latches { get; private init; } = [];

    public SelfRefreshFaults PsrFaults { get; private init; }

    public LatchCondition PsrFaultCondition { get; private init; }

    public BacklightFaults BacklightFaults { get; private init; }

    public static SinkSettings Read(Setting? table) => Read(table, new SinkLatches(table?["latch"]));

    private static SinkSettings Read(Setting? table, SinkLatches latches) =>
        new(
            Link: ReadLink(table),
            FailsOn: table?["fails_on"].FailureBits() ?? LockEntry.None,
            Delays: new[] { PowerStep.T2, PowerStep.T3, PowerStep.T7 }.ReadDelays(table),
            Edid: table?["edid"] is { } edid ? ReadEdid(edid) : bytes => bytes,
            Dpcd: PanelFile.ReadDpcd(table?["dpcd"]),
            AuxBacklight: table?["aux_backlight"]?.Flag ?? false,
            WakeDelay: table?["wake"]?.Duration() ?? BoardTime.FromMicroseconds(300),
            AuxFaults: table?["aux"] is { Items.Count: > AuxFault.MaxEntries } many
                ? throw many.Error($"has {many.Items.Count} faults, over the board's limit of {AuxFault.MaxEntries}")
                : [.. (table?["aux"]?.Items ?? []).Select(fault => AuxFaultReader.Read(fault, latches))],
            Locks: [.. (table?["lock"]?.Items ?? []).Select(LockOverride.Read)],
            Script: SinkEventReader.Script(
                table?["event"],
                withoutHpd: table?["hpd"]?.Choice("wired", "absent") == 1,
                fromTraining: table?["events_from"]?.Choice("power-on", "training") == 1
            )
        )
        {
            Events = SinkEventReader.Events(table?["event"]),
            Offers = OfferSettings.Read(table ?? Setting.Empty),
            Latches = latches.Entries,
            PsrFaults = SinkFaultReader.SelfRefresh(table),
            PsrFaultCondition = latches.Condition(table?["psr_faults_while"], table?["psr_faults_until"]),
            BacklightFaults = SinkFaultReader.Backlight(table),
            PlaysOnce = table?["once"]?.Flag ?? false,
            AltersEdid = table?["edid"] is { } served && !served.Text.Equals("own", StringComparison.OrdinalIgnoreCase),
        };

    private static Func<Panel, PanelLink> ReadLink(Setting? table)
    {
        int? lanes = table?["lanes"]?.LaneCount();
        LinkRate? top = table?["max_rate"]?.Rate() ?? (table?["rates"]?.Items is [.., var last] ? last.Rate() : null);
        List<LinkRate>? rates = table is null || top is null ? null : PanelFile.ReadRateTable(table, top.Value);
        return panel => new PanelLink(lanes ?? panel.Lanes, top ?? panel.MaxRate, rates ?? panel.RateTable);
    }

    private static Func<byte[], byte[]> ReadEdid(Setting setting)
    {
        if (setting.Text.Length >= EdidBlocks.BlockLength)
        {
            byte[] given = PanelFile.ReadEdid(setting);
            return _ => given;
        }

        // A bad header keeps its checksum right, so that each fault comes alone.
        return setting.Choice("own", "absent", "bad-checksum", "four-blocks", "bad-header") switch
        {
            0 => edid => edid,
            1 => _ => [],
            2 => edid => [.. edid[..127], (byte)~edid[127], .. edid[128..]],
            3 => FourBlocks,
            _ => edid => [edid[0], (byte)(edid[1] - 1), .. edid[2..127], (byte)(edid[127] + 1), .. edid[128..]],
        };
    }

    /// <summary>
    /// The base block, and three blocks of a manufacturer's own (tag FFh) that differ from each other.
    /// </summary>
    private static byte[] FourBlocks(byte[] edid)
    {
        IEnumerable<byte[]> extensions = Enumerable
            .Range(1, 3)
            .Select(block => (byte[])[0xFF, .. Enumerable.Range(1, 126).Select(i => (byte)(block * i))]);
        return
        [
            .. extensions
                .Prepend([.. edid[..EdidBlocks.ExtensionCountOffset], 3])
                .SelectMany(block => block.Append((byte)-block.Sum(value => value))),
        ];
    }
}
