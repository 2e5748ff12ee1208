using CsCheck;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Link;

[TestClass]
[TestCategory("Kernel")]
public sealed class PackerTests
{
    [TestMethod]
    [DataRow(1, 3074)]
    [DataRow(2, 1537)]
    [DataRow(4, 770)]
    public void A1366PixelLineAt6BpcEndsOnTheNextByte(int lanes, int bytes) =>
        Assert.AreEqual(bytes, LinePacker.BytesPerLane(1366, new PixelFormat(6), lanes));

    [TestMethod]
    public void TenBitSamplesGoHighBitFirst()
    {
        // R = 3FFh, G = 001h, B = 2AAh gives R9:2, R1:0 + G9:4, G3:0 + B9:6, B5:0 + two pad bits.
        var packed = new byte[4];
        new LinePacker(new PixelFormat(10), 1, Vectors.Best).Pack(
            BitConverter.GetBytes((0x3FF << 20) | (1 << 10) | 0x2AA),
            packed
        );
        Assert.AreEqual("FFC01AA8", Convert.ToHexString(packed));
    }

    [TestMethod]
    public void EveryShortWidthEqualsTheDefinition()
    {
        for (int i = 0; i < 9 * 200; i++)
        {
            AssertPacksAndUnpacks(6 + (2 * (i % 3)), 1 << (i / 3 % 3), 1 + (i / 9), i * 7 % 64);
        }
    }

    [TestMethod]
    public void OddWidthsEqualTheDefinitionAtAnyAlignment() =>
        Gen.Select(Seeded.Depths, Seeded.Lanes, Gen.Int[1, 8192], Gen.Int[0, 63])
            .ForAll(100, test =>
            {
                var (bpc, lanes, width, offset) = test;
                AssertPacksAndUnpacks(bpc, lanes, width, offset);
            });

    private static void AssertPacksAndUnpacks(int bpc, int lanes, int width, int offset)
    {
        const byte guard = 0xA5;
        var format = new PixelFormat(bpc);
        byte[] source = Seeded.Bytes(offset + (width * format.BytesPerPixel), width);
        int[] samples = Definitions.Samples(source[offset..], bpc);
        byte[] expected = Definitions.Pack(samples, bpc, lanes),
            cleaned = new byte[source.Length - offset];
        for (int x = 0; x < width; x++)
        {
            format.SetPixel(cleaned, x, samples[3 * x], samples[(3 * x) + 1], samples[(3 * x) + 2]);
        }

        foreach (VectorWidth vector in Seeded.Widths.Append(VectorWidth.Scalar))
        {
            // The guard bytes show a vector that reaches past either end.
            byte[] before = [.. Enumerable.Repeat(guard, offset)],
                after = [.. Enumerable.Repeat(guard, 80)];
            byte[] packed = [.. before, .. expected.Select(_ => guard), .. after],
                line = [.. before, .. cleaned.Select(_ => guard), .. after];
            var packer = new LinePacker(format, lanes, vector);
            packer.Pack(source.AsSpan(offset), packed.AsSpan(offset));
            Seeded.AssertSame(
                [.. before, .. expected, .. after],
                packed,
                $"pack {width} at {bpc} bpc on {lanes}, {vector}"
            );
            packer.Unpack(packed.AsSpan(offset), line.AsSpan(offset, cleaned.Length));
            Seeded.AssertSame(
                [.. before, .. cleaned, .. after],
                line,
                $"unpack {width} at {bpc} bpc on {lanes}, {vector}"
            );
        }
    }
}
