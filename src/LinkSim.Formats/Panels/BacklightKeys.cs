using LinkSim.Formats.Files;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;

namespace LinkSim.Formats.Panels;

/// <summary>The keys that offer backlight control over AUX.</summary>
internal sealed class BacklightKeys(Setting table)
{
    private const int UsualBits = 10;
    private const int UsualNits = 400;

    private readonly BacklightInterfaces? interfaces = table["backlight_control"] is { } named
        ? Interfaces(named, orPin: true)
        : null;
    private readonly Enable? enable = (Enable?)table["backlight_enable"]?.Choice("pin", "aux", "both");
    private readonly (int Min, int Max)? bits = table["backlight_bits"] is { } given ? ReadBits(given) : null;
    private readonly int? nits = table["backlight_nits"]?.Integer(LuminanceRange.LeastNits, LuminanceRange.MostNits);

    // Only a scenario has it.
    private readonly bool isPlainAux = table["aux_backlight"]?.Flag ?? false;

    private enum Enable
    {
        Pin,
        Aux,
        Both,
    }

    public static string[] Names => ["backlight_control", "backlight_enable", "backlight_bits", "backlight_nits"];

    /// <summary>A list of interfaces. "pin" is none of them.</summary>
    public static BacklightInterfaces Interfaces(Setting list, bool orPin)
    {
        string[] names = ["vesa", "luminance", "intel"];
        int bits = list.Items.Aggregate(0, (all, each) => all | (1 << each.Choice(orPin ? [.. names, "pin"] : names)));
        return (BacklightInterfaces)(bits & ((1 << names.Length) - 1));
    }

    public void ApplyTo(IDictionary<int, byte> dpcd)
    {
        if (isPlainAux)
        {
            OfferPlainAux(dpcd);
        }

        if (interfaces is null && enable is null && bits is null)
        {
            return;
        }

        BacklightOffer offer = BacklightOffer.Read(dpcd.At);
        offer = offer with
        {
            Interfaces = interfaces ?? offer.Interfaces,
            EnableByPin = enable is null ? offer.EnableByPin : enable != Enable.Aux,
            EnableByAux = enable is null ? offer.EnableByAux : enable != Enable.Pin,
        };
        bool lacksBits = offer.Has(BacklightInterfaces.Vesa) && offer.MaxBits == 0;
        if ((bits ?? (lacksBits ? (UsualBits, UsualBits) : null)) is var (min, max))
        {
            offer = offer with { Bits = max, MinBits = min, MaxBits = max, TwoBytes = max > 8 };

            // A choice of bit counts is there to reach a frequency.
            offer = offer with { FrequencyByAux = min < max };
        }

        offer.WriteTo(dpcd);
    }

    /// <summary>Drivers take the nits from the EDID, and without them i915 leaves Intel's interface alone.</summary>
    public byte[] ApplyTo(byte[] edid)
    {
        bool countsNits = ((interfaces ?? 0) & (BacklightInterfaces.Luminance | BacklightInterfaces.Intel)) != 0;
        return nits is not null || (countsNits && LuminanceRange.Of(edid) is null)
            ? LuminanceRange.WriteTo(edid, nits ?? UsualNits)
            : edid;
    }

    // Enabled over AUX, and dimmed there by a value of 16 bits unless the panel has bit counts of its own.
    private static void OfferPlainAux(IDictionary<int, byte> dpcd)
    {
        BacklightOffer own = BacklightOffer.Read(dpcd.At);
        int Bits(int address, int stated) => dpcd.ContainsKey(address) ? stated : BacklightOffer.MostBits;
        BacklightOffer offer = own with
        {
            Interfaces = own.Interfaces | BacklightInterfaces.Vesa,
            EnableByAux = true,
            TwoBytes = true,
            Bits = Bits(BacklightAddress.BitCount, own.Bits),
            MinBits = Bits(BacklightAddress.MinBitCount, own.MinBits),
            MaxBits = Bits(BacklightAddress.MaxBitCount, own.MaxBits),
        };
        offer.WriteTo(dpcd);
    }

    private static (int Min, int Max) ReadBits(Setting setting)
    {
        int[] counts = [.. setting.Items.Select(each => each.Integer(1, BacklightOffer.MostBits))];
        return counts.Length is 1 or 2 && counts[0] <= counts[^1]
            ? (counts[0], counts[^1])
            : throw setting.Error("must be a number of bits, or the least and the most, as in [8, 12]");
    }
}
