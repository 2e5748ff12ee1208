using LinkSim.Protocol.Dpcd;

namespace LinkSim.Protocol.Backlight;

/// <summary>DPCD 721h bits 1:0: what sets the level.</summary>
internal enum VesaMode
{
    Pin = 0,
    Preset = 1,
    Aux = 2,
    Product = 3,
}

/// <summary>What VESA's registers at 721h to 728h come to, given what 702h and 703h offer.</summary>
/// <param name="dpcd">The registers as they stand.</param>
/// <param name="keptBits">How many bits of the level a faulty panel keeps.</param>
internal readonly struct VesaLevel(Func<int, byte> dpcd, int? keptBits)
{
    // In 702h.
    private const int TwoBytesBit = 0x04;
    private const int ProductBit = 0x08;
    private const int OffersFrequencyBit = 0x20;

    // In 703h.
    private const int AlignmentMask = 0x06;
    private const int AlignedHigh = 0x02;

    // In 721h.
    private const int ModeMask = 0x03;
    private const int UsesFrequencyBit = 0x08;

    private const int CountMask = 0x1F;
    private const double ClockHertz = 27e6;

    /// <summary>A panel that does not offer the product stays with its pin.</summary>
    public VesaMode Mode =>
        (VesaMode)(dpcd(DpcdAddress.BacklightMode) & ModeMask) switch
        {
            VesaMode.Product when !Offers(ProductBit) => VesaMode.Pin,
            var mode => mode,
        };

    /// <summary>From 0 to 1. Bits beyond the count are not used.</summary>
    public double Level
    {
        get
        {
            int bits = Math.Min(BitCount, Width);
            int both = (dpcd(BacklightAddress.Level) << 8) | dpcd(BacklightAddress.Level + 1);
            int value = both >> (16 - Width);
            bool isHigh = (dpcd(BacklightAddress.GeneralCap2) & AlignmentMask) == AlignedHigh;
            int aligned = isHigh ? value >> (Width - bits) : value;
            return (double)(aligned & Full(Math.Min(bits, keptBits ?? bits))) / Full(bits);
        }
    }

    /// <summary>Null unless the source has set it, on a panel that lets it.</summary>
    public double? Hertz =>
        Offers(OffersFrequencyBit)
        && (dpcd(DpcdAddress.BacklightMode) & UsesFrequencyBit) != 0
        && dpcd(BacklightAddress.Frequency) is > 0 and var divider
            ? ClockHertz / Math.ScaleB(divider, BitCount)
            : null;

    private int Width => Offers(TwoBytesBit) ? 16 : 8;

    /// <summary>724h, held within 725h and 726h. A panel that states none of the three uses all its bits.</summary>
    private int BitCount
    {
        get
        {
            int least = dpcd(BacklightAddress.MinBitCount) & CountMask;
            int most = dpcd(BacklightAddress.MaxBitCount) & CountMask;
            int set = dpcd(BacklightAddress.BitCount) & CountMask;
            int count = Math.Max(least, most == 0 ? set : Math.Min(set, most));
            return count == 0 ? Width : count;
        }
    }

    private static int Full(int bits) => (1 << bits) - 1;

    private bool Offers(int bit) => (dpcd(DpcdAddress.BacklightCap) & bit) != 0;
}
