using LinkSim.Lab.Benches;

namespace LinkSim.Lab.Reference;

/// <summary>A level of 16 bits, written together with the mode, for a sink that is known to take that.</summary>
internal sealed class PlainDimmer(AuxMaster aux) : IAuxDimmer
{
    public const int Bits = 16;

    private const byte LevelByAux = 0x02;

    public string Way => "over AUX";

    public void Begin(double share) => Set(share);

    public void Set(double share)
    {
        int level = (int)Math.Round(share * ushort.MaxValue);
        aux.Write(DpcdAddress.BacklightMode, LevelByAux, (byte)(level >> 8), (byte)level);
    }
}
