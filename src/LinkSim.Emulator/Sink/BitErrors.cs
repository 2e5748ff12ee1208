using LinkSim.Protocol.Link;

namespace LinkSim.Emulator.Sink;

/// <summary>
/// Flips bits on one lane at the rate that the lock table gives, by drawing the gap to the next error.
/// </summary>
internal sealed class BitErrors
{
    private Random? random;
    private double perSymbol;
    private long gap;

    public void SetRate(double perWord, uint seed)
    {
        double rate = perWord / FramePlan.WordSymbols;
        if (rate != perSymbol)
        {
            perSymbol = rate;
            random ??= new Random((int)seed);
            gap = rate == 0 ? 0 : NextGap(random);
        }
    }

    public void Apply(CodeBlock codes, int lane, int lanes)
    {
        if (perSymbol == 0 || random is null)
        {
            return;
        }

        int times = codes.Length / lanes;
        for (; gap < times; gap += 1 + NextGap(random))
        {
            codes[((int)gap * lanes) + lane] ^= 1 << random.Next(10);
        }

        gap -= times;
    }

    private long NextGap(Random source) => (long)(Math.Log(1 - source.NextDouble()) / Math.Log(1 - perSymbol));
}
