using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>Codes interleaved lanes in 8b/10b. Every lane starts at negative disparity.</summary>
internal sealed partial class Encoder(int lanes, VectorWidth width)
{
    private int positiveLanes;

    /// <summary>Bit n is set while lane n's running disparity is positive.</summary>
    public int PositiveLanes => positiveLanes;

    /// <summary>
    /// Encodes whole symbol times, in place or into another run. A K flag may only be set on one of the twelve K
    /// symbols.
    /// </summary>
    public void Encode(Symbols symbols, CodeGroups codes)
    {
        codes = codes.Slice(0, symbols.Length);
        int done = width switch
        {
            VectorWidth.Bits512 => Encode512(symbols, codes),
            VectorWidth.Bits256 => Encode<Bytes256>(symbols, codes),
            VectorWidth.Bits128 => Encode<Bytes128>(symbols, codes),
            _ => 0,
        };
        for (int i = done; i < symbols.Length; i++)
        {
            int lane = 1 << (i & (lanes - 1));
            bool disparity = (positiveLanes & lane) != 0;
            codes[i] = Code8b10b.Encode(symbols.Bytes[i], symbols.Control[i] != 0, ref disparity);
            positiveLanes = disparity ? positiveLanes | lane : positiveLanes & ~lane;
        }
    }
}
