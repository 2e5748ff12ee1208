using System.IO.Hashing;
using System.Runtime.InteropServices;
using LinkSim.Formats.Panels;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Boards;

/// <summary>Turns a panel and a scenario into the tables and delays that make a board's sink play them.</summary>
internal static partial class SinkTables
{
    private const uint ReplyMicroseconds = 20;

    public delegate LaneBehaviour LockModel(LinkRate rate, int lane, DriveLevel level);

    /// <summary>A perfect cable: everything locks, and nothing more is asked for.</summary>
    public static LockModel Ideal { get; } = (_, _, level) => new(LinkStatus.Locked, level);

    public static void Load(BoardClient client, Panel panel, Scenario scenario, long seed)
    {
        SinkSettings sink = scenario.Sink;
        ServedSink served = ServedSink.Of(panel, sink);
        byte[] edid = served.Edid;
        uint Delay(PowerStep step, double typicalMilliseconds) =>
            (uint)
                (
                    sink.Delays.TryGetValue(step, out BoardTime given)
                    || scenario.Source.Delays.TryGetValue(step, out given)
                    || panel.Delays.TryGetValue(step, out given)
                        ? given
                        : BoardTime.FromMilliseconds(panel.Limit(step).Milliseconds.Clamp(typicalMilliseconds))
                ).Microseconds;

        // A hash, because Random's first numbers follow a pattern from one seed to the next.
        uint Draw(int index) => (uint)(XxHash64.HashToUInt64(BitConverter.GetBytes(index), seed) >> 32);
        PanelLink link = served.Link;
        List<LinkRate?> table = DerivedDpcd.TableOf(served.Dpcd);
        if (!client.Capabilities.HasEdp14 && (table.Count > 0 || sink.NeedsEdp14))
        {
            throw new BoardException(
                "The board's gateware is too old for a rate table, fails_on or events_from; "
                    + "load the gateware that came with this LinkSim."
            );
        }

        CheckFeatures(client.Capabilities, panel, sink, served);
        LoadDpcd(client, served.Dpcd);
        client.Write(
            Register.RateCodes,
            MemoryMarshal.Cast<byte, uint>([
                .. Enumerable
                    .Range(0, RateTable.Entries)
                    .Select(entry => (byte)(table.ElementAtOrDefault(entry)?.Code ?? 0)),
            ])
        );
        LockModel model = Model(
            scenario,
            [.. sink.Locks.Where((each, index) => Draw(1 + index) < Math.ScaleB(each.Chance, 32))]
        );
        LoadLocks(client, new LinkConfiguration(link.Lanes, link.MaxRate), model, table.OfType<LinkRate>());
        client.Write(Register.EdidTable, MemoryMarshal.Cast<byte, uint>(edid));
        client.Write(Register.AuxFaultTable, [.. served.AuxFaults.SelectMany(fault => fault.ToWords())]);
        client.Write(Register.ScriptTable, [.. sink.Script.SelectMany(step => step.ToWords())]);
        LoadFeatures(client, panel, sink, served);
        client.Write(Register.Wiring, scenario.Channel.Wiring);
        client.Write(Register.ErrorSeed, Draw(0));
        client.Write(
            Register.SinkOptions,
            (uint)OptionsOf(panel),
            // Datasheets give only limits, so unless something says more, the panel takes a typical time within them.
            Delay(PowerStep.T2, 20),
            Delay(PowerStep.T3, 40),
            Delay(PowerStep.T7, 10),
            (uint)sink.WakeDelay.Microseconds,
            ReplyMicroseconds,
            (uint)edid.Length
        );
    }

    public static SinkOptions OptionsOf(Panel panel) =>
        ((panel.ExtraPins & Pins.BistEn) != 0 ? SinkOptions.HasBist : 0)
        | ((panel.ExtraPins & Pins.CabcEn) != 0 ? SinkOptions.HasCabc : 0)
        | (panel.Segments.Count == 2 ? SinkOptions.TwoSegments : 0)
        | (panel.Segments.Count == 4 ? SinkOptions.FourSegments : 0);

    public static void LoadDpcd(BoardClient client, IReadOnlyDictionary<int, byte> values)
    {
        var table = new uint[WireFormat.DpcdEntries];
        foreach (
            DpcdRegister register in DpcdMap.Registers.Where(register =>
                register.IsIn(address => values.GetValueOrDefault(address))
            )
        )
        {
            table
                .AsSpan(WireFormat.DpcdIndex(register.Address), register.Length)
                .Fill((uint)((register.Writable << 8) | (register.ClearedByOne << 16)));
        }

        // The backlight obeys AUX only on a panel that says so.
        table[DpcdAddress.DisplayControl] &=
            (values.GetValueOrDefault(DpcdAddress.EdpGeneralCap) & 0x04) != 0 ? uint.MaxValue : ~0x100u;
        foreach (var (address, value) in values)
        {
            table[WireFormat.DpcdIndex(address)] |= value;
        }

        client.Write(Register.DpcdTable, table);
    }

    /// <summary>
    /// Lanes and rates beyond <paramref name="most"/> never lock, nor do rates that are neither standard nor
    /// <paramref name="listed"/>.
    /// </summary>
    public static void LoadLocks(
        BoardClient client,
        LinkConfiguration most,
        LockModel model,
        IEnumerable<LinkRate>? listed = null
    )
    {
        foreach (
            LinkRate rate in LinkRate
                .Standard.Union([most.Rate, .. listed ?? []])
                .Where(rate => rate.Mbps <= most.Rate.Mbps)
        )
        {
            var entries = new uint[16 * most.Lanes];
            for (int i = 0; i < entries.Length; i++)
            {
                entries[i] = model(rate, i / 16, DriveLevel.FromRequest(i)).Entry;
            }

            client.Write(Register.LockTable + (uint)WireFormat.LockIndex(rate, 0, 0, 0), entries);
        }
    }

    private static LockModel Model(Scenario scenario, LockOverride[] overrides) =>
        (rate, lane, level) => scenario.Behaviour(rate, lane, level, overrides);

    /// <summary>The sink will play neither its script nor its AUX faults again.</summary>
    public static void ClearFaults(BoardClient client, SinkSettings sink)
    {
        client.Write(Register.AuxFaultTable, new uint[sink.AuxFaults.Count * AuxFault.Words]);
        client.Write(Register.ScriptTable, new uint[sink.Script.Count * ScriptStep.Words]);
    }
}
