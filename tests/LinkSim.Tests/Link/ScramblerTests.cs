using CsCheck;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Link;

[TestClass]
[TestCategory("Kernel")]
public sealed class ScramblerTests
{
    [TestMethod]
    [DataRow(0xFFFF, 0xE817, "FF17C014B2E70282726E28A6BE6DBF8D")]
    [DataRow(0xFFFE, 0xE917, "FF97C0881265C994BABBAB2A0114612F")]
    public void KeysAfterAResetAreTheKnownOnes(int seed, int stateAfterOneByte, string keys)
    {
        ushort state = (ushort)seed;
        KeyStream.Next(ref state);
        Assert.AreEqual(stateAfterOneByte, state);

        Symbols symbols = Symbols.Allocate(100);
        symbols.Put(70, 1, ControlSymbol.ScramblerReset, control: true);
        new Scrambler(1, (ushort)seed, Vectors.Best).Apply(symbols, symbols);
        Assert.AreEqual("1C" + keys, Convert.ToHexString(symbols.Bytes.Slice(70, 17)));
    }

    [TestMethod]
    public void VectorsEqualTheLfsrAtEveryLengthAndAlignment()
    {
        for (int i = 0; i < 3 * 150; i++)
        {
            AssertScrambles(1 << (i % 3), i / 3, i * 11 % 64, rarity: 8);
        }
    }

    [TestMethod]
    public void TheKeyTableWrapsWhereTheLfsrDoes() =>
        Gen.Select(Seeded.Lanes, Gen.Int[65_500, 70_000])
            .ForAll(6, test =>
            {
                var (lanes, length) = test;
                AssertScrambles(lanes, length, 1, int.MaxValue);
            });

    private static void AssertScrambles(int lanes, int times, int offset, int rarity)
    {
        Symbols input = RandomSymbols.Make(offset + (times * lanes), times, rarity).Slice(offset),
            expected = Symbols.Allocate(input.Length);
        input.CopyTo(expected);
        ushort state = KeyStream.AlternateSeed;
        for (int i = 0; i < input.Length; i += lanes)
        {
            byte key = KeyStream.Next(ref state);
            for (int at = i; at < i + lanes; at++)
            {
                expected.Bytes[at] ^= input.Control[at] == 0 ? key : (byte)0;
            }

            state = input.Control[i] != 0 && input.Bytes[i] == 0x1C ? KeyStream.AlternateSeed : state;
        }

        foreach (VectorWidth width in Seeded.Widths.Append(VectorWidth.Scalar))
        {
            Symbols output = Symbols.Allocate(offset + input.Length).Slice(offset);
            var scrambler = new Scrambler(lanes, KeyStream.AlternateSeed, width);
            int cut = times / 3 * lanes;
            scrambler.Apply(input.Slice(0, cut), output);
            scrambler.Apply(input.Slice(cut), output.Slice(cut));
            RandomSymbols.AssertSame(expected, output, $"{times} on {lanes}, {width}");
        }
    }
}
