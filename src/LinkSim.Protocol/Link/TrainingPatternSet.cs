namespace LinkSim.Protocol.Link;

/// <summary>What a transmitter sends.</summary>
internal enum LinkPattern
{
    /// <summary>The idle pattern.</summary>
    Idle = 0,

    /// <summary>Training pattern set 1.</summary>
    Tps1 = 1,

    /// <summary>Training pattern set 2.</summary>
    Tps2 = 2,

    /// <summary>Training pattern set 3.</summary>
    Tps3 = 3,

    /// <summary>Training pattern set 4, numbered as in DPCD 102h.</summary>
    Tps4 = 7,

    /// <summary>Frames, or the idle pattern until there is one to show.</summary>
    Video = 8,
}

/// <summary>The training patterns, as they go on the link. Bit 8 marks a K symbol.</summary>
internal static class TrainingPatternSet
{
    private const ushort Comma = 0x100 | ControlSymbol.BlankingStart,
        D10 = 0x4A,
        D11 = 0xCB,
        D30 = 0x7E;

    private static readonly ushort[] Tps4 = ScrambledZeros();

    public static bool IsTraining(LinkPattern pattern) =>
        pattern is (>= LinkPattern.Tps1 and <= LinkPattern.Tps3) or LinkPattern.Tps4;

    /// <summary>One period of a pattern.</summary>
    public static ReadOnlySpan<ushort> Of(LinkPattern pattern) =>
        pattern switch
        {
            LinkPattern.Tps1 => [D10],
            LinkPattern.Tps2 => [Comma, D11, Comma, D11, D10, D10, D10, D10, D10, D10],
            LinkPattern.Tps3 =>
            [
                Comma,
                Comma,
                Comma,
                Comma,
                D10,
                D10,
                D10,
                D10,
                D10,
                D10,
                D10,
                D10,
                Comma,
                Comma,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
                D30,
            ],
            LinkPattern.Tps4 => Tps4,
            _ => throw new ArgumentOutOfRangeException(nameof(pattern)),
        };

    /// <summary>
    /// SR BS BS SR and 248 zeros, scrambled from the standard seed whether or not the stream will use ASSR.
    /// </summary>
    private static ushort[] ScrambledZeros()
    {
        const ushort reset = 0x100 | ControlSymbol.ScramblerReset;
        ushort state = KeyStream.StandardSeed;
        return [reset, Comma, Comma, reset, .. Enumerable.Range(0, 248).Select(_ => KeyStream.Next(ref state))];
    }
}
