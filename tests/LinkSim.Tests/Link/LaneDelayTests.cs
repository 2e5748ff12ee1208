using CsCheck;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Link;

[TestClass]
[TestCategory("Kernel")]
public sealed class LaneDelayTests
{
    private const int MostTimes = 1024;

    // Whole batches and short delays take the fused kernels, so both are as likely as all else.
    private static readonly Gen<int> Times = Gen.OneOf(Gen.Int[0, 70], Gen.Int[1, 4].Select(count => 256 * count));
    private static readonly Gen<int[]> Delays = Gen.OneOf(Gen.Int[0, 8].Array[4], Gen.Int[0, 15].Array[4]);

    private delegate void Way(LaneDelay delay, PlanePair planes, int length, CodeBlock block);

    [TestMethod]
    public void InPlace() => AssertDelays((delay, planes, length, _) => delay.Apply(planes, length));

    [TestMethod]
    public void IntoABlock() =>
        AssertDelays(
            (delay, planes, length, block) =>
            {
                delay.Put(planes, length, block);
                block.Get(0, planes.Symbols.Slice(0, length));
            }
        );

    [TestMethod]
    public void OutOfABlock() =>
        AssertDelays(
            (delay, planes, length, block) =>
            {
                block.Put(planes.Symbols.Slice(0, length));
                planes.Symbols.Bytes.Clear();
                planes.Symbols.Control.Clear();
                delay.Get(block, planes);
            }
        );

    /// <summary>Each lane is delayed by its own amount across calls, though the amounts change between them.</summary>
    private static void AssertDelays(Way way) =>
        Gen.Select(Seeded.Lanes, Gen.Select(Times, Delays).Array[6])
            .ForAll(100, test =>
            {
                var (lanes, calls) = test;
                Symbols input = RandomSymbols.Make(calls.Sum(call => call.Item1) * lanes, calls[0].Item1, rarity: 3);
                foreach (VectorWidth width in Seeded.Widths.Append(VectorWidth.Scalar))
                {
                    var delay = new LaneDelay(lanes, width);
                    var planes = new PlanePair(MostTimes * lanes);
                    var block = new CodeBlock(planes.Capacity, width);
                    int at = 0;
                    foreach (var (times, delays) in calls)
                    {
                        int length = times * lanes;
                        input.Slice(at, length).CopyTo(planes.Symbols);
                        delay.SetDelays(delays);
                        way(delay, planes, length, block);
                        Symbols expected = Delayed(input, at, length, delays[..lanes]);
                        RandomSymbols.AssertSame(expected, planes.Symbols.Slice(0, length), $"{width}");
                        at += length;
                    }
                }
            });

    private static Symbols Delayed(Symbols input, int start, int length, int[] delays)
    {
        Symbols delayed = Symbols.Allocate(length);
        for (int i = 0; i < length; i++)
        {
            int from = start + i - (delays[i % delays.Length] * delays.Length);
            if (from >= 0)
            {
                input.Slice(from, 1).CopyTo(delayed.Slice(i));
            }
        }

        return delayed;
    }
}
