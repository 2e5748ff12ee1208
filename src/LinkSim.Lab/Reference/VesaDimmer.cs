using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.Reference;

/// <summary>VESA's level at DPCD 722h, with its count of bits and the frequency of the panel's own PWM.</summary>
internal sealed class VesaDimmer : IAuxDimmer
{
    private const byte OffersLevel = 0x02;
    private const byte OffersTwoBytes = 0x04;
    private const byte OffersFrequency = 0x20;
    private const byte LevelByAux = 0x02;
    private const byte FrequencyByAux = 0x08;
    private const int CountBits = 0x1F;
    private const double PwmClockHertz = 27e6;

    private readonly AuxMaster aux;
    private readonly bool hasTwoBytes;
    private readonly int bits;
    private readonly int? divider;
    private readonly int fullLevel;

    private VesaDimmer(AuxMaster aux, byte offers, double hertz, SourceSettings settings)
    {
        this.aux = aux;
        hasTwoBytes = (offers & OffersTwoBytes) != 0;
        int widest = hasTwoBytes ? 16 : 8;
        byte[] counts = aux.Read(BacklightAddress.BitCount, 3);
        int now = counts[0] & CountBits;
        int least = Math.Clamp(counts[1] & CountBits, 1, widest);
        int most = (counts[2] & CountBits) is > 0 and var given ? Math.Clamp(given, least, widest) : widest;

        // Some sinks power up with a count of 0, and use their least.
        bits = settings.Has(SourceBugs.TrustsBitCount) ? Math.Min(now, widest) : Math.Clamp(now, least, most);
        if ((offers & OffersFrequency) != 0 && !settings.Has(SourceBugs.TrustsBitCount))
        {
            // The finest level whose divider still comes near the frequency.
            double cycle = PwmClockHertz / hertz;
            bits = Math.Clamp((int)Math.Log2(cycle / 4), least, most);
            divider = Math.Clamp((int)Math.Round(cycle / (1 << bits)), 1, byte.MaxValue);
        }

        fullLevel = settings.Has(SourceBugs.Assumes16Bits) ? ushort.MaxValue : (1 << bits) - 1;
    }

    public string Way => $"by a level of {bits} bits over AUX";

    /// <summary>Null if the sink does not offer it.</summary>
    public static VesaDimmer? Find(AuxMaster aux, double hertz, SourceSettings settings)
    {
        byte offers = aux.Read(DpcdAddress.BacklightCap, 1)[0];
        return (offers & OffersLevel) != 0 ? new VesaDimmer(aux, offers, hertz, settings) : null;
    }

    public void Begin(double share)
    {
        aux.Write(BacklightAddress.BitCount, (byte)bits);
        if (divider is { } value)
        {
            aux.Write(BacklightAddress.Frequency, (byte)value);
        }

        aux.Write(DpcdAddress.BacklightMode, (byte)(LevelByAux | (divider is null ? 0 : FrequencyByAux)));
        Set(share);
    }

    public void Set(double share)
    {
        int level = (int)Math.Ceiling(share * fullLevel);
        aux.Write(BacklightAddress.Level, hasTwoBytes ? [(byte)(level >> 8), (byte)level] : [(byte)level]);
    }
}
