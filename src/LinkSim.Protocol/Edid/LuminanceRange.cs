namespace LinkSim.Protocol.Edid;

/// <summary>
/// What the HDR static metadata of a CTA extension says of the panel's light. Zero where it states no figure.
/// </summary>
/// <param name="MinNits">Its black.</param>
/// <param name="MaxNits">The most over a whole frame, which drivers take as the top of the backlight's range.</param>
internal readonly record struct LuminanceRange(double MinNits, int MaxNits)
{
    public const int LeastNits = 50;
    public const int MostNits = 10_000;

    private const int ExtendedTag = 7;
    private const byte HdrStaticMetadata = 6;
    private const int FirstDataBlock = 4;

    // A code stands for 50 nits, doubled for every 32.
    private const double CodesPerDoubling = 32;

    /// <summary>Null if the EDID has no such metadata.</summary>
    public static LuminanceRange? Of(ReadOnlySpan<byte> edid)
    {
        Range? place = Find(edid);
        if (place is null)
        {
            return null;
        }

        byte[] codes = [.. edid[place.Value][4..], 0, 0, 0];
        static double Nits(byte code) => code == 0 ? 0 : LeastNits * Math.Pow(2, code / CodesPerDoubling);
        double most = Nits(codes[1] != 0 ? codes[1] : codes[0]);
        return new LuminanceRange(most * Math.Pow(codes[2] / 255.0, 2) / 100, (int)Math.Round(most));
    }

    /// <summary>An EDID whose metadata gives the code nearest to so many nits.</summary>
    public static byte[] WriteTo(byte[] edid, int maxNits)
    {
        const byte SdrAndPq = 0x05;
        const byte TypeOne = 0x01;
        byte code = (byte)Math.Max(1, Math.Round(CodesPerDoubling * Math.Log2((double)maxNits / LeastNits)));
        if (Find(edid) is { } old)
        {
            // The panel's own becomes a run of empty data blocks.
            edid = [.. edid];
            edid.AsSpan(old).Clear();
            Span<byte> block = edid.AsSpan(old.Start.Value / EdidBlocks.BlockLength * EdidBlocks.BlockLength);
            EdidEdits.Block(block).CopyTo(block);
        }

        byte[] data = [(ExtendedTag << 5) | 6, HdrStaticMetadata, SdrAndPq, TypeOne, code, code, 0];
        return EdidEdits.WithExtension(
            edid,
            EdidEdits.Block([EdidTimings.CtaTag, 3, (byte)(FirstDataBlock + data.Length), 0, .. data])
        );
    }

    private static Range? Find(ReadOnlySpan<byte> edid)
    {
        edid = EdidBlocks.Declared(edid);
        for (int start = EdidBlocks.BlockLength; start < edid.Length; start += EdidBlocks.BlockLength)
        {
            int end = edid[start] == EdidTimings.CtaTag ? start + Math.Min((int)edid[start + 2], 127) : start;
            for (int at = start + FirstDataBlock; at < end; at += 1 + (edid[at] & 31))
            {
                int next = at + 1 + (edid[at] & 31);
                if (next <= end && edid[at] >> 5 == ExtendedTag && edid[at..next] is [_, HdrStaticMetadata, _, _, ..])
                {
                    return at..next;
                }
            }
        }

        return null;
    }
}
