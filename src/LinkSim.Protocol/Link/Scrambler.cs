using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>
/// Scrambles or descrambles aligned lanes. Every symbol takes a key byte, only data is changed by it,
/// and an SR on lane 0 starts the keys again.
/// </summary>
internal sealed partial class Scrambler(int lanes, ushort seed, VectorWidth width)
{
    private readonly int period = KeyStream.Period * lanes;

    // A table for four lanes would crowd the cache, so there the one-lane table is spread as it is read.
    private readonly int spread = lanes == 4 ? 2 : 0;
    private byte[] keys = KeyStream.Table(seed, lanes == 2 ? 2 : 1);
    private int position;

    /// <summary>The seed that the next SR loads.</summary>
    public ushort Seed { get; set; } = seed;

    /// <summary>Processes whole symbol times, in place or into another run.</summary>
    public void Apply(Symbols input, Symbols output)
    {
        output = output.Slice(0, input.Length);

        // The vector twin stops at a vector that holds an SR, and the scalar one takes over for a stretch.
        int done = 0;
        while (done < input.Length)
        {
            done += width switch
            {
                VectorWidth.Bits512 => ApplyUntilReset<Bytes512>(input.Slice(done), output.Slice(done)),
                VectorWidth.Bits256 => ApplyUntilReset<Bytes256>(input.Slice(done), output.Slice(done)),
                _ => 0,
            };
            if (done < input.Length && width != VectorWidth.Scalar)
            {
                done += ApplyUntilReset<Bytes128>(input.Slice(done), output.Slice(done));
            }

            int end = Math.Min(done + Bytes128.Count, input.Length);
            while (done < end)
            {
                bool reset = input.Control[done] != 0 && input.Bytes[done] == ControlSymbol.ScramblerReset;
                for (int lane = 0; lane < lanes; lane++, done++)
                {
                    output.Bytes[done] = (byte)(input.Bytes[done] ^ (keys[position >> spread] & ~input.Control[done]));
                    output.Control[done] = input.Control[done];
                }

                position = reset || position + lanes == period ? 0 : position + lanes;
                keys = reset ? KeyStream.Table(Seed, lanes >> spread) : keys;
            }
        }
    }
}
