using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.Reference;

/// <summary>What a sink says that it can do.</summary>
/// <param name="Capabilities">The extended ones, where it has them.</param>
/// <param name="Table">Its rate table, which is then the way to choose a rate; or empty.</param>
/// <param name="AuxBacklight">The backlight can be enabled over AUX.</param>
internal sealed record SinkOffer(ReceiverCapabilities Capabilities, List<LinkRate?> Table, bool AuxBacklight)
{
    /// <summary>Slowest first.</summary>
    public IReadOnlyList<LinkRate> Rates { get; } =
    [
        .. Table.Count > 0
            ? Table.OfType<LinkRate>().Distinct().OrderBy(rate => rate.Mbps)
            : LinkRate.Standard.Where(rate => rate.Mbps <= Capabilities.MaxRate.Mbps),
    ];

    /// <summary>Reads what the base capabilities lead to.</summary>
    public static SinkOffer Read(AuxMaster aux, ReceiverCapabilities offered, SourceSettings settings)
    {
        // A sink that is still waking may answer with zeros there, which the lower revision gives away.
        if (
            offered.HasExtended
            && settings.ExtendedCapabilities
            && ReceiverCapabilities.Parse(aux.Read(DpcdAddress.ExtendedCapabilities, ReceiverCapabilities.Length))
                is var extended
            && extended.Revision >= offered.Revision
        )
        {
            offered = extended;
        }

        byte[] edp = offered.HasDisplayControl ? aux.Read(DpcdAddress.EdpRevision, 2) : [0, 0];
        List<LinkRate?> table =
            edp[0] >= RateTable.FirstEdpRevision && settings.RateTable
                ? RateTable.Parse(aux.Read(DpcdAddress.SupportedRates, RateTable.Length))
                : [];
        return new SinkOffer(offered, table.Any(rate => rate is not null) ? table : [], (edp[1] & 0x04) != 0);
    }

    /// <summary>"2 x 2.7 Gb/s": its widest and fastest link.</summary>
    public override string ToString() =>
        $"{Capabilities.MaxLanes} x {(Table.Count > 0 ? Rates[^1] : Capabilities.MaxRate)}";
}
