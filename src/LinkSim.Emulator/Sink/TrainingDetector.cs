using LinkSim.Protocol.Link;

namespace LinkSim.Emulator.Sink;

/// <summary>
/// Watches one lane for 32 symbols of TPS1, and after that for a whole period of TPS2 or TPS3, or the start of TPS4.
/// </summary>
internal sealed class TrainingDetector
{
    private const int Tps1Symbols = 32;
    private const int BitsPerSymbol = 3;

    private static readonly (UInt128 Bits, UInt128 Mask) Tps1 = Signature(LinkPattern.Tps1, Tps1Symbols);

    // D21.5. Clock recovery needs only bits that toggle, and cannot know their polarity.
    private static readonly (UInt128 Bits, UInt128 Mask) InvertedTps1 = (Tps1.Bits * 5, Tps1.Mask);
    private static readonly (UInt128 Bits, UInt128 Mask) Tps2 = Signature(LinkPattern.Tps2, 1),
        Tps3 = Signature(LinkPattern.Tps3, 1);

    // Up to its third key, C0h. That is the same under either seed, and the first symbol that an inverted lane changes.
    private static readonly (UInt128 Bits, UInt128 Mask) Tps4 = Signature(LinkPattern.Tps4, 1, symbols: 7);

    // A digit for each symbol's kind, or ? for any. Inverted, TPS2 and TPS3 both have a comma, another two symbols
    // later, and then D21.5.
    private static readonly (UInt128 Bits, UInt128 Mask) Inverted = Signature("4?4?5555"),
        InvertedTps4 = Signature("6446??5");

    // The kinds of the last symbols, the newest lowest.
    private UInt128 history;

    public bool SawTps1 { get; private set; }

    public bool SawEqualisationPattern { get; private set; }

    /// <summary>A later pattern has come with its bits inverted, and none the right way up since.</summary>
    public bool LooksInverted { get; private set; }

    public void Reset()
    {
        history = 0;
        SawTps1 = false;
        SawEqualisationPattern = false;
    }

    public void Take(Symbols symbols, int lane, int lanes)
    {
        // The later patterns begin with a K symbol, so in the midst of TPS1 a run without any can be passed over.
        if (Matches(Tps1) && !symbols.Control.ContainsAnyExcept((byte)0))
        {
            return;
        }

        for (int i = lane; i < symbols.Length && !SawEqualisationPattern; i += lanes)
        {
            history = (history << BitsPerSymbol) | Kind(symbols.Bytes[i] | (symbols.Control[i] << 8 & 0x100));
            SawEqualisationPattern = SawTps1 && (Matches(Tps2) || Matches(Tps3) || Matches(Tps4));
            SawTps1 |= Matches(Tps1) || Matches(InvertedTps1);
        }
    }

    /// <summary>
    /// As <see cref="Take"/>, for a real source. It goes on matching, and returns whether a period has ended.
    /// </summary>
    public bool Follow(Symbols symbols, int lane, int lanes)
    {
        if (Matches(Tps1) && SawTps1 && !symbols.Control.ContainsAnyExcept((byte)0))
        {
            return false;
        }

        bool matched = false;
        for (int i = lane; i < symbols.Length; i += lanes)
        {
            history = (history << BitsPerSymbol) | Kind(symbols.Bytes[i] | (symbols.Control[i] << 8 & 0x100));
            matched |= SawTps1 && (Matches(Tps2) || Matches(Tps3) || Matches(Tps4));
            LooksInverted |= SawTps1 && (Matches(Inverted) || Matches(InvertedTps4));
            SawTps1 |= Matches(Tps1) || Matches(InvertedTps1);
        }

        SawEqualisationPattern |= matched;
        LooksInverted &= !SawEqualisationPattern;
        return matched;
    }

    private static (UInt128, UInt128) Signature(string kinds)
    {
        UInt128 bits = 0,
            mask = 0;
        foreach (char kind in kinds)
        {
            bits = (bits << BitsPerSymbol) | (kind == '?' ? 0 : (uint)(kind - '0'));
            mask = (mask << BitsPerSymbol) | (kind == '?' ? 0u : 7u);
        }

        return (bits, mask);
    }

    private static uint Kind(int symbol) =>
        symbol switch
        {
            0x4A => 1,
            0xCB => 2,
            0x7E => 3,
            0x100 | ControlSymbol.BlankingStart => 4,
            0xB5 or 0x20 => 5,
            0x100 | ControlSymbol.ScramblerReset => 6,
            0xC0 => 7,
            _ => 0,
        };

    private static (UInt128, UInt128) Signature(LinkPattern pattern, int periods, int? symbols = null)
    {
        UInt128 bits = 0,
            mask = 0;
        for (int period = 0; period < periods; period++)
        {
            foreach (ushort symbol in TrainingPatternSet.Of(pattern)[..(symbols ?? ^0)])
            {
                (bits, mask) = ((bits << BitsPerSymbol) | Kind(symbol), (mask << BitsPerSymbol) | 7);
            }
        }

        return (bits, mask);
    }

    private bool Matches((UInt128 Bits, UInt128 Mask) signature) => (history & signature.Mask) == signature.Bits;
}
