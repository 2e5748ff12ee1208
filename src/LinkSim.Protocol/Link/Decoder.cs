using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>Decodes interleaved 8b/10b lanes and counts their errors.</summary>
internal sealed partial class Decoder(int lanes, VectorWidth width)
{
    private readonly int[] disparityErrors = new int[LinkConfiguration.MaxLanes];
    private readonly int[] illegalCodes = new int[LinkConfiguration.MaxLanes];
    private int positiveLanes;
    private CodeBlock? passage;

    /// <summary>For each lane, the disparity errors in the last run decoded.</summary>
    public ReadOnlySpan<int> DisparityErrors => disparityErrors;

    /// <summary>For each lane, the illegal code groups in the last run decoded.</summary>
    public ReadOnlySpan<int> IllegalCodes => illegalCodes;

    /// <summary>Decodes whole symbol times. The block is spoilt by it.</summary>
    public void Decode(CodeBlock codes, Symbols symbols)
    {
        Array.Clear(disparityErrors);
        Array.Clear(illegalCodes);
        DecodeMore(codes, symbols.Slice(0, codes.Length));
    }

    /// <summary>The same from plain code groups, in place or into another run.</summary>
    public void Decode(CodeGroups codes, Symbols symbols)
    {
        Array.Clear(disparityErrors);
        Array.Clear(illegalCodes);
        passage ??= new CodeBlock(CodeBlock.UsualCapacity, width);
        for (int done = 0; done < codes.Length; done += passage.Length)
        {
            passage.Load(codes.Slice(done, Math.Min(passage.Capacity, codes.Length - done)));
            DecodeMore(passage, symbols.Slice(done, passage.Length));
        }
    }

    /// <summary>Decodes a block in place if it has no error, and else leaves all as it was.</summary>
    public bool TryDecodeFaultless(CodeBlock codes) =>
        codes.Width switch
        {
            VectorWidth.Bits512 => TryDecodeFaultless<Bytes512>(codes),
            VectorWidth.Bits256 => TryDecodeFaultless<Bytes256>(codes),
            VectorWidth.Bits128 => TryDecodeFaultless<Bytes128>(codes),
            _ => false,
        };

    // The vector twin stops at a batch that holds an error, and the scalar one takes that batch.
    private void DecodeMore(CodeBlock codes, Symbols symbols)
    {
        for (int batch = 0; batch < codes.Batches; batch++)
        {
            int clean = codes.Width switch
            {
                VectorWidth.Bits512 => DecodeUntilError<Bytes512>(codes, batch),
                VectorWidth.Bits256 => DecodeUntilError<Bytes256>(codes, batch),
                VectorWidth.Bits128 => DecodeUntilError<Bytes128>(codes, batch),
                _ => 0,
            };
            codes.Get(batch, Part(symbols, batch, clean, codes.BatchSymbols));
            batch += clean;
            if (batch < codes.Batches)
            {
                DecodeScalar(codes, batch, Part(symbols, batch, 1, codes.BatchSymbols));
            }
        }
    }

    private static Symbols Part(Symbols symbols, int first, int batches, int batchSymbols) =>
        symbols.Slice(first * batchSymbols, Math.Min(batches * batchSymbols, symbols.Length - (first * batchSymbols)));

    private int DecodeUntilError<T>(CodeBlock codes, int first)
        where T : struct, IByteVector<T>
    {
        uint disparities = LaneDisparity.WordOf(positiveLanes, lanes);
        int clean = CountClean<T>(codes.From(first), codes.Batches - first, ref disparities, lanes);
        positiveLanes = LaneDisparity.LanesOf(disparities, lanes);
        DecodeClean<T>(codes.From(first), clean);
        return clean;
    }

    private bool TryDecodeFaultless<T>(CodeBlock codes)
        where T : struct, IByteVector<T>
    {
        uint disparities = LaneDisparity.WordOf(positiveLanes, lanes);
        if (CountClean<T>(codes.From(0), codes.Batches, ref disparities, lanes) < codes.Batches)
        {
            return false;
        }

        positiveLanes = LaneDisparity.LanesOf(disparities, lanes);
        DecodeClean<T>(codes.From(0), codes.Batches);
        return true;
    }

    private void DecodeScalar(CodeBlock block, int batch, Symbols symbols)
    {
        var codes = new CodeGroups(symbols.Bytes, symbols.Control);
        block.Store(codes, batch);
        for (int i = 0; i < codes.Length; i++)
        {
            int lane = i & (lanes - 1);
            bool disparity = (positiveLanes >> lane & 1) != 0;
            var error = Code8b10b.Decode(codes[i], ref disparity, out symbols.Bytes[i], out bool control);
            symbols.Control[i] = control ? Symbols.IsControl : (byte)0;
            positiveLanes = disparity ? positiveLanes | (1 << lane) : positiveLanes & ~(1 << lane);
            if (error != CodeError.None)
            {
                (error == CodeError.Illegal ? illegalCodes : disparityErrors)[lane]++;
            }
        }
    }
}
