using LinkSim.Lab.Benches;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.Reference;

/// <summary>Intel's level in nits at DPCD 354h, which a sink opens some time after getting Intel's OUI.</summary>
internal sealed class IntelDimmer(AuxMaster aux, double fullNits) : IAuxDimmer
{
    private const byte OffersNits = 0x10;
    private const byte LevelByAux = 0x10;

    public string Way => "by Intel's interface over AUX";

    /// <summary>Writes the OUI unless the sink has it, since a second write resets some sinks.</summary>
    public static void Introduce(AuxMaster aux)
    {
        if (!IntelAddress.Oui.SequenceEqual(aux.Read(IntelAddress.SourceOui, IntelAddress.Oui.Length)))
        {
            aux.Write(IntelAddress.SourceOui, IntelAddress.Oui);
        }
    }

    /// <summary>Null if the sink does not offer it.</summary>
    public static IntelDimmer? Find(AuxMaster aux, double fullNits) =>
        aux.Read(IntelAddress.Capabilities, 2) is [> 0, var offers] && (offers & OffersNits) != 0
            ? new IntelDimmer(aux, fullNits)
            : null;

    public void Begin(double share)
    {
        byte control = aux.Read(IntelAddress.Control, 1)[0];
        Set(share);
        aux.Write(IntelAddress.Control, (byte)(control | LevelByAux));
    }

    // The two bytes after the level ask for no delay and no ramp.
    public void Set(double share)
    {
        int nits = (int)Math.Ceiling(share * fullNits);
        aux.Write(IntelAddress.Nits, (byte)nits, (byte)(nits >> 8), 0, 0);
    }
}
