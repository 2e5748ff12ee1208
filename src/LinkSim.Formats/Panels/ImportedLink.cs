using LinkSim.Formats.Dumps.Finds;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.Panels;

/// <summary>
/// A sink's link, as far as its DPCD is known. Each value comes with the words for where it was read.
/// </summary>
internal sealed class ImportedLink
{
    private const string Driver = "the driver's messages";

    private readonly DpcdImage dpcd;
    private readonly List<string> warnings = [];

    public ImportedLink(DpcdImage dpcd, ToldLink told)
    {
        this.dpcd = dpcd;
        Overrides = new SortedDictionary<int, byte>(dpcd.All.ToDictionary());
        if (dpcd.Capability(DpcdAddress.MaxLaneCount) is { } lanes)
        {
            Lanes = LinkConfiguration.IsLaneCount(lanes & 0x1F)
                ? (lanes & 0x1F, Place(DpcdAddress.MaxLaneCount))
                : throw new InputException(
                    $"DPCD 002h is {lanes:X2}h, which means {lanes & 0x1F} lanes, "
                        + "so the capabilities were not read from a working sink."
                );
        }

        ReadRates();
        Lanes ??= told.Lanes is { } count && LinkConfiguration.IsLaneCount(count) ? (count, Driver) : null;
        MaxRate ??= told.Rate is { } rate ? (rate, Driver) : null;
        CompleteCapabilities();
        CompleteFeatures();
    }

    public (int Value, string Place)? Lanes { get; }

    public (LinkRate Value, string Place)? MaxRate { get; private set; }

    public IReadOnlyList<LinkRate> Table { get; private set; } = [];

    /// <summary>The bytes to serve.</summary>
    public SortedDictionary<int, byte> Overrides { get; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Where a byte of <see cref="Overrides"/> comes from.</summary>
    public string Origin(int address) =>
        address == BacklightAddress.BitCount ? $"assumed: as at {BacklightAddress.MaxBitCount:X}h"
        : address < ReceiverCapabilities.Length && dpcd[address] is null
            ? $"assumed: as at {DpcdAddress.ExtendedCapabilities + address:X}h"
        : "read";

    private string Place(int address)
    {
        bool isBase = dpcd.Capability(address) == dpcd[address];
        return $"DPCD {(isBase ? address : DpcdAddress.ExtendedCapabilities + address):X3}h";
    }

    private void ReadRates()
    {
        byte[] table =
        [
            .. Enumerable
                .Range(DpcdAddress.SupportedRates, RateTable.Length)
                .Select(address => dpcd[address])
                .TakeWhile(value => value is not null)
                .Select(value => value ?? 0),
        ];
        List<LinkRate?> entries =
            dpcd[DpcdAddress.EdpRevision] < RateTable.FirstEdpRevision ? [] : RateTable.Parse(table);
        if (entries.Count < RateTable.Entries && entries.Count > 0 && table.Length < 2 * (entries.Count + 1))
        {
            warnings.Add("The rate table at DPCD 010h is cut short, so faster rates may be missing.");
        }

        if (entries.Contains(null))
        {
            warnings.Add(
                "The rate table at DPCD 010h has rates that LinkSim cannot run at; they are served, but not used."
            );
        }

        Table = [.. entries.OfType<LinkRate>().Distinct().OrderBy(rate => rate.Mbps)];
        byte? code = dpcd.Capability(DpcdAddress.MaxLinkRate);
        if (Table.Count > 0)
        {
            MaxRate = (Table[^1], "the rate table at DPCD 010h");
        }
        else if (code >= LinkRate.Rbr.Code)
        {
            MaxRate = (LinkRate.Standard.Last(rate => rate.Code <= code), Place(DpcdAddress.MaxLinkRate));
            if (MaxRate.Value.Value.Code != code)
            {
                warnings.Add(
                    $"The top rate in the DPCD, {code:X2}h, is not a standard one; {MaxRate.Value.Value} is used."
                );
            }
        }
        else if (code is not null)
        {
            warnings.Add(
                $"The top rate in the DPCD is {code:X2}h and no rate table was read from 010h, so the rate is derived."
            );
            Overrides.Remove(DpcdAddress.MaxLinkRate);
            Overrides.Remove(DpcdAddress.ExtendedCapabilities + DpcdAddress.MaxLinkRate);
        }
    }

    // A source may have changed the backlight's bit count, and to leave it at zero would play a fault.
    private void CompleteFeatures()
    {
        foreach (var (address, value) in dpcd.Gleaned)
        {
            Overrides[address] = value;
        }

        Overrides.Put(BacklightAddress.BitCount, Overrides.At(BacklightAddress.MaxBitCount));
    }

    // With only the extended copy known, the one at 000h is taken to be the same, and to announce it.
    private void CompleteCapabilities()
    {
        for (int address = 0; address < ReceiverCapabilities.Length; address++)
        {
            if (Overrides.TryGetValue(DpcdAddress.ExtendedCapabilities + address, out byte value))
            {
                Overrides.TryAdd(address, (byte)(address == DpcdAddress.TrainingInterval ? value | 0x80 : value));
            }
        }

        if (
            dpcd[DpcdAddress.TrainingInterval] >= 0x80
            && dpcd[DpcdAddress.ExtendedCapabilities + DpcdAddress.MaxLinkRate] is null
        )
        {
            warnings.Add(
                "The sink announces extended capabilities at DPCD 2200h, which were not read; "
                    + "they are taken to equal those at 000h."
            );
        }

        if (
            dpcd[DpcdAddress.Revision] is not null
            && dpcd[DpcdAddress.MaxLaneCount] is not null
            && dpcd.Capability(DpcdAddress.TrainingInterval) is null
        )
        {
            warnings.Add("The capabilities at DPCD 000h are cut short before 00Eh; the rest of them are derived.");
        }
    }
}
