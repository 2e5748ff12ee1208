using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.Reference;

/// <summary>VESA's target luminance at DPCD 734h.</summary>
internal sealed class LuminanceDimmer(AuxMaster aux, double fullNits, SourceSettings settings) : IAuxDimmer
{
    private const byte OffersLuminance = 0x10;
    private const byte LuminanceByAux = 0x82;

    public string Way => "by its luminance over AUX";

    /// <summary>Null if the sink does not offer it.</summary>
    public static LuminanceDimmer? Find(AuxMaster aux, double fullNits, SourceSettings settings) =>
        (aux.Read(BacklightAddress.GeneralCap2, 1)[0] & OffersLuminance) != 0
            ? new LuminanceDimmer(aux, fullNits, settings)
            : null;

    public void Begin(double share)
    {
        aux.Write(DpcdAddress.BacklightMode, LuminanceByAux);
        Set(share);
    }

    public void Set(double share)
    {
        int target = (int)Math.Round(share * fullNits * (settings.Has(SourceBugs.LuminanceInNits) ? 1 : 1000));
        aux.Write(BacklightAddress.Luminance, (byte)target, (byte)(target >> 8), (byte)(target >> 16));
    }
}
