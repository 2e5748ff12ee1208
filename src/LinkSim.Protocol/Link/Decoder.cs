using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>Decodes interleaved 8b/10b lanes and counts their errors.</summary>
internal sealed partial class Decoder(int lanes, VectorWidth width)
{
    private readonly int[] disparityErrors = new int[LinkConfiguration.MaxLanes];
    private readonly int[] illegalCodes = new int[LinkConfiguration.MaxLanes];
    private int positiveLanes;

    /// <summary>For each lane, the disparity errors in the last run decoded.</summary>
    public ReadOnlySpan<int> DisparityErrors => disparityErrors;

    /// <summary>For each lane, the illegal code groups in the last run decoded.</summary>
    public ReadOnlySpan<int> IllegalCodes => illegalCodes;

    /// <summary>Decodes whole symbol times, in place or into another run.</summary>
    public void Decode(CodeGroups codes, Symbols symbols)
    {
        symbols = symbols.Slice(0, codes.Length);
        Array.Clear(disparityErrors);
        Array.Clear(illegalCodes);

        // The vector twin stops at a vector that holds an error, and the scalar one takes over for a stretch.
        int done = 0;
        while (done < codes.Length)
        {
            done += width switch
            {
                VectorWidth.Bits512 => DecodeClean512(codes.Slice(done), symbols.Slice(done)),
                VectorWidth.Bits256 => DecodeClean<Bytes256>(codes.Slice(done), symbols.Slice(done)),
                VectorWidth.Bits128 => DecodeClean<Bytes128>(codes.Slice(done), symbols.Slice(done)),
                _ => 0,
            };
            for (int end = Math.Min(done + 256, codes.Length); done < end; done++)
            {
                int lane = done & (lanes - 1);
                bool disparity = (positiveLanes >> lane & 1) != 0;
                var error = Code8b10b.Decode(codes[done], ref disparity, out symbols.Bytes[done], out bool control);
                symbols.Control[done] = control ? Symbols.IsControl : (byte)0;
                positiveLanes = disparity ? positiveLanes | (1 << lane) : positiveLanes & ~(1 << lane);
                if (error != CodeError.None)
                {
                    (error == CodeError.Illegal ? illegalCodes : disparityErrors)[lane]++;
                }
            }
        }
    }
}
