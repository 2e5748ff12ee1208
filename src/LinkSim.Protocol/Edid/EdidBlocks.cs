namespace LinkSim.Protocol.Edid;

/// <summary>Reads an EDID as it is, faults included.</summary>
internal static class EdidBlocks
{
    public const int BlockLength = 128;
    public const int ExtensionCountOffset = 126;

    public static ReadOnlySpan<byte> Header => [0x00, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x00];

    public static bool HasValidChecksum(ReadOnlySpan<byte> block)
    {
        byte sum = 0;
        foreach (byte value in block)
        {
            sum += value;
        }

        return sum == 0;
    }

    /// <summary>How many of the first eight bytes are those of the header.</summary>
    public static int HeaderScore(ReadOnlySpan<byte> block)
    {
        int score = 0;
        for (int i = 0; i < Math.Min(block.Length, Header.Length); i++)
        {
            score += block[i] == Header[i] ? 1 : 0;
        }

        return score;
    }

    /// <summary>The length that the base block announces.</summary>
    public static int DeclaredLength(ReadOnlySpan<byte> edid) =>
        BlockLength * (1 + (edid.Length > ExtensionCountOffset ? edid[ExtensionCountOffset] : 0));

    /// <summary>The part that a source reads: it obeys the extension count.</summary>
    public static ReadOnlySpan<byte> Declared(ReadOnlySpan<byte> edid) =>
        edid[..Math.Min(edid.Length, DeclaredLength(edid))];
}
