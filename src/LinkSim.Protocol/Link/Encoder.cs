using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>Codes interleaved lanes in 8b/10b. Every lane starts at negative disparity.</summary>
internal sealed partial class Encoder(int lanes, VectorWidth width)
{
    private int positiveLanes;
    private CodeBlock? passage;

    /// <summary>Bit n is set while lane n's running disparity is positive.</summary>
    public int PositiveLanes => positiveLanes;

    /// <summary>Encodes whole symbol times in place. A K flag may only be set on one of the twelve K symbols.</summary>
    /// <param name="codes">A block into which the symbols have been put.</param>
    /// <param name="ahead">Memory that will soon be needed. Fetching it amid arithmetic takes no time.</param>
    public void Encode(CodeBlock codes, ReadOnlySpan<byte> ahead = default)
    {
        uint before = LaneDisparity.WordOf(positiveLanes, lanes);
        uint? after = codes.Width switch
        {
            VectorWidth.Bits512 => Encode<Bytes512>(codes.From(0), codes.Batches, before, lanes, ahead),
            VectorWidth.Bits256 => Encode<Bytes256>(codes.From(0), codes.Batches, before, lanes, ahead),
            VectorWidth.Bits128 => Encode<Bytes128>(codes.From(0), codes.Batches, before, lanes, ahead),
            _ => null,
        };
        if (after is { } word)
        {
            positiveLanes = LaneDisparity.LanesOf(word, lanes);
            return;
        }

        for (int i = 0; i < codes.Length; i++)
        {
            int symbol = codes[i];
            int lane = 1 << (i & (lanes - 1));
            bool disparity = (positiveLanes & lane) != 0;
            codes[i] = Code8b10b.Encode((byte)symbol, (symbol >> CodeBlock.ControlPlane & 1) != 0, ref disparity);
            positiveLanes = disparity ? positiveLanes | lane : positiveLanes & ~lane;
        }
    }

    /// <summary>The same into plain code groups, in place or into another run.</summary>
    public void Encode(Symbols symbols, CodeGroups codes)
    {
        passage ??= new CodeBlock(CodeBlock.UsualCapacity, width);
        for (int done = 0; done < symbols.Length; done += passage.Length)
        {
            passage.Put(symbols.Slice(done, Math.Min(passage.Capacity, symbols.Length - done)));
            Encode(passage);
            passage.Store(codes.Slice(done, passage.Length));
        }
    }
}
