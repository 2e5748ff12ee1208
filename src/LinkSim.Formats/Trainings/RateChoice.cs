using LinkSim.Formats.Traces;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.Trainings;

/// <summary>
/// The rate that the source has told the sink: a code in 100h or, while that is zero or unwritten, an index in 115h.
/// </summary>
internal sealed class RateChoice
{
    private readonly byte?[] table = new byte?[RateTable.Length];
    private byte? code,
        index;

    public bool IsMade => (code ?? index) is not null;

    /// <summary>The entry of the rate table, if that is how the rate was chosen.</summary>
    public int? Index => code is null or 0 ? index & 7 : null;

    /// <summary>Null if there is no choice, or its entry is not known.</summary>
    public int? Mbps =>
        Index is { } entry ? (entry < TableMbps?.Count ? TableMbps[entry] : null)
        : code is > 0 and { } set ? RateCode.Mbps(set)
        : null;

    /// <summary>Null until the table is known to its end.</summary>
    public IReadOnlyList<int>? TableMbps { get; private set; }

    public void Take(in AuxExchange exchange)
    {
        for (int i = 0; i < table.Length; i++)
        {
            Learn(DpcdAddress.SupportedRates + i, exchange.Read(DpcdAddress.SupportedRates + i));
        }

        Set(exchange.Wrote(DpcdAddress.LinkBwSet), exchange.Wrote(DpcdAddress.LinkRateSet));
    }

    public void Set(byte? linkBwSet, byte? linkRateSet) => (code, index) = (linkBwSet ?? code, linkRateSet ?? index);

    /// <summary>Takes a byte of the sink's DPCD, which matters if it is in the table.</summary>
    public void Learn(int address, byte? value)
    {
        if (value is null || (uint)(address - DpcdAddress.SupportedRates) >= table.Length)
        {
            return;
        }

        table[address - DpcdAddress.SupportedRates] = value;
        byte[] known = [.. table.TakeWhile(each => each is not null).OfType<byte>()];
        List<int> rates = RateTable.Mbps(known);
        TableMbps = known.Length == table.Length || rates.Count < known.Length / 2 ? rates : null;
    }

    /// <summary>Takes the rates as a driver lists them, unless the table itself is known.</summary>
    public void Learn(IReadOnlyList<int> listedMbps) =>
        TableMbps = table[0] is null ? listedMbps : TableMbps ?? listedMbps;

    public void Forget() => code = index = null;
}
