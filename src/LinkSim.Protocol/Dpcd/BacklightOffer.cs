using LinkSim.Protocol.Text;

namespace LinkSim.Protocol.Dpcd;

/// <summary>The ways to set the brightness over AUX.</summary>
[Flags]
internal enum BacklightInterfaces
{
    None = 0,

    /// <summary>A level at 722h.</summary>
    Vesa = 1,

    /// <summary>Thousandths of a nit at 734h.</summary>
    Luminance = 2,

    /// <summary>Nits at 354h, behind Intel's OUI.</summary>
    Intel = 4,
}

/// <summary>What a sink says of how its backlight is switched and dimmed.</summary>
internal sealed record BacklightOffer
{
    public const int MostBits = 16;

    private const int AdjustableBit = 0x01;
    private const int PinEnableBit = 0x02;
    private const int AuxEnableBit = 0x04;
    private const int PinLevelBit = 0x01;
    private const int AuxLevelBit = 0x02;
    private const int TwoBytesBit = 0x04;
    private const int FrequencyBit = 0x20;
    private const int LuminanceBit = 0x10;
    private const int IntelNitsBit = 0x10;
    private const int IntelSdrBit = 0x01;
    private const int BitCountMask = 0x1F;

    public BacklightInterfaces Interfaces { get; init; }

    public bool EnableByPin { get; init; }

    public bool EnableByAux { get; init; }

    public bool LevelByPin { get; init; }

    /// <summary>VESA's level is in 722h and 723h, not in 722h alone.</summary>
    public bool TwoBytes { get; init; }

    public bool FrequencyByAux { get; init; }

    /// <summary>724h at power-on.</summary>
    public int Bits { get; init; }

    public int MinBits { get; init; }

    public int MaxBits { get; init; }

    public static BacklightOffer Read(Func<int, byte> dpcd)
    {
        bool Set(int address, int bit) => (dpcd(address) & bit) != 0;
        bool isIntel = dpcd(IntelAddress.Capabilities) >= 1 && Set(IntelAddress.Capabilities + 1, IntelNitsBit);
        return new BacklightOffer
        {
            Interfaces =
                (Set(DpcdAddress.BacklightCap, AuxLevelBit) ? BacklightInterfaces.Vesa : 0)
                | (Set(BacklightAddress.GeneralCap2, LuminanceBit) ? BacklightInterfaces.Luminance : 0)
                | (isIntel ? BacklightInterfaces.Intel : 0),
            EnableByPin = Set(DpcdAddress.EdpGeneralCap, PinEnableBit),
            EnableByAux = Set(DpcdAddress.EdpGeneralCap, AuxEnableBit),
            LevelByPin = Set(DpcdAddress.BacklightCap, PinLevelBit),
            TwoBytes = Set(DpcdAddress.BacklightCap, TwoBytesBit),
            FrequencyByAux = Set(DpcdAddress.BacklightCap, FrequencyBit),
            Bits = dpcd(BacklightAddress.BitCount) & BitCountMask,
            MinBits = dpcd(BacklightAddress.MinBitCount) & BitCountMask,
            MaxBits = dpcd(BacklightAddress.MaxBitCount) & BitCountMask,
        };
    }

    /// <summary>It offers one of these at least.</summary>
    public bool Has(BacklightInterfaces any) => (Interfaces & any) != 0;

    public void WriteTo(IDictionary<int, byte> dpcd)
    {
        if (Interfaces != BacklightInterfaces.None)
        {
            dpcd.PutBits(DpcdAddress.EdpGeneralCap, AdjustableBit, true);
        }

        dpcd.PutBits(DpcdAddress.EdpGeneralCap, PinEnableBit, EnableByPin);
        dpcd.PutBits(DpcdAddress.EdpGeneralCap, AuxEnableBit, EnableByAux);
        dpcd.PutBits(DpcdAddress.BacklightCap, PinLevelBit, LevelByPin);
        dpcd.PutBits(DpcdAddress.BacklightCap, AuxLevelBit, Has(BacklightInterfaces.Vesa));
        dpcd.PutBits(DpcdAddress.BacklightCap, TwoBytesBit, TwoBytes);
        dpcd.PutBits(DpcdAddress.BacklightCap, FrequencyBit, FrequencyByAux);
        dpcd.PutBits(BacklightAddress.GeneralCap2, LuminanceBit, Has(BacklightInterfaces.Luminance));
        dpcd.Put(BacklightAddress.BitCount, Bits, BitCountMask);
        dpcd.Put(BacklightAddress.MinBitCount, MinBits, BitCountMask);
        dpcd.Put(BacklightAddress.MaxBitCount, MaxBits, BitCountMask);

        bool isIntel = Has(BacklightInterfaces.Intel);
        dpcd.Put(IntelAddress.Capabilities, isIntel ? Math.Max(1, (int)dpcd.At(IntelAddress.Capabilities)) : 0);
        dpcd.PutBits(IntelAddress.Capabilities + 1, IntelNitsBit, isIntel);
        dpcd.PutBits(IntelAddress.Capabilities + 2, IntelSdrBit, isIntel);
    }

    public override string ToString()
    {
        string bits = MinBits == MaxBits ? $"{MaxBits}" : $"{MinBits} to {MaxBits}";
        string?[] levels =
        [
            LevelByPin ? "the PWM pin" : null,
            Has(BacklightInterfaces.Vesa) ? $"VESA's level{(MaxBits > 0 ? $" ({bits} bits)" : "")}" : null,
            Has(BacklightInterfaces.Luminance) ? "VESA's luminance" : null,
            Has(BacklightInterfaces.Intel) ? "Intel's interface" : null,
        ];
        string?[] enables = [EnableByPin ? "pin" : null, EnableByAux ? "AUX" : null];
        static string Either(string?[] ways) => Words.List(ways.OfType<string>().DefaultIfEmpty("nothing"));
        return $"dimmed by {Either(levels)}; switched by {Either(enables)}";
    }
}

/// <summary>How a backlight departs from what it offers. The default is a sound one.</summary>
internal readonly record struct BacklightFaults
{
    /// <summary>Writes to these are acknowledged, and do nothing.</summary>
    public BacklightInterfaces Ignored { get; init; }

    /// <summary>Once Intel's OUI is written, VESA's level and luminance do nothing.</summary>
    public bool OuiStopsVesa { get; init; }

    /// <summary>Writing Intel's OUI again puts the brightness back as it was at power-on.</summary>
    public bool SecondOuiResets { get; init; }

    /// <summary>Only so many low bits of a level count, so that a higher one wraps round to dark.</summary>
    public int? KeptBits { get; init; }

    /// <summary>724h is zero until it is written.</summary>
    public bool BitCountReadsZero { get; init; }
}
