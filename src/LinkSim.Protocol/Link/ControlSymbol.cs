namespace LinkSim.Protocol.Link;

/// <summary>The bytes of the K symbols that frame a stream.</summary>
internal static class ControlSymbol
{
    /// <summary>BS, K28.5.</summary>
    public const byte BlankingStart = 0xBC;

    /// <summary>BE, K27.7.</summary>
    public const byte BlankingEnd = 0xFB;

    /// <summary>FS, K30.7.</summary>
    public const byte FillStart = 0xFE;

    /// <summary>FE, K23.7.</summary>
    public const byte FillEnd = 0xF7;

    /// <summary>SS, K28.2.</summary>
    public const byte SecondaryStart = 0x5C;

    /// <summary>SE, K29.7.</summary>
    public const byte SecondaryEnd = 0xFD;

    /// <summary>SR, K28.0. It also acts as a BS.</summary>
    public const byte ScramblerReset = 0x1C;

    /// <summary>BF, K28.3, inside an enhanced BS or SR sequence.</summary>
    public const byte BlankingFill = 0x7C;

    /// <summary>CP, K28.1, which stands for BF under content protection.</summary>
    public const byte ContentProtection = 0x3C;

    /// <summary>EOC, which ends each chunk of a compressed line. It is taken to be K28.1 too.</summary>
    public const byte EndOfChunk = 0x3C;

    public static bool StartsBlanking(byte symbol) => symbol is BlankingStart or ScramblerReset;
}

/// <summary>The VB-ID byte that follows every BS.</summary>
[Flags]
internal enum BlankingId : byte
{
    None = 0,
    VerticalBlanking = 0x01,
    NoVideo = 0x08,
    Compressed = 0x40,

    /// <summary>Bits that an uncompressed stream never sets.</summary>
    Reserved = 0xC0,
}
