using CsCheck;
using LinkSim.Formats.Pictures;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Link;

/// <summary>The vectors were computed with the CRC function and pattern generators of igt-gpu-tools.</summary>
[TestClass]
[TestCategory("Kernel")]
public sealed class CrcTests
{
    [TestMethod]
    [DataRow(0xFF00, 0x820F)]
    [DataRow(0xFC00, 0x880F)]
    [DataRow(0xFFC0, 0x808F)]
    public void SingleWords(int word, int crc) => Assert.AreEqual(crc, Crc16.Step(0, word));

    [TestMethod]
    public void StepEqualsTheDefinitionForEveryWord()
    {
        Assert.AreEqual(0x06B1, Definitions.Crc(Enumerable.Range(0, 256), 8));
        for (int word = 0; word <= 0xFFFF; word++)
        {
            Assert.AreEqual(Definitions.Crc([word], 16), Crc16.Step(0, word));
        }
    }

    [TestMethod]
    [DataRow("ramp", 8, "0FD7 083E 7C2A", "11F3 2814 D1E7", "1F83 FCEB 47CF")]
    [DataRow("ramp", 6, "5792 CB6D 04CD", "C737 FCF3 5AC3", "2C43 E7CA 3E7C")]
    [DataRow("squares", 8, "539A A5F3 0A65", "4A2A E5E0 F94D", "E098 886F A475")]
    [DataRow("lines", 8, "9D15 9D15 9D15", "C633 C633 C633", "5AED 5AED 5AED")]
    [DataRow("white", 8, "676E 676E 676E", "2739 2739 2739", "01C1 01C1 01C1")]
    [DataRow("white", 6, "699A 699A 699A", "6B4F 6B4F 6B4F", "2CEA 2CEA 2CEA")]
    public void PatternsGiveTheKnownCrcs(string pattern, int bpc, string vga, string hd, string fullHd)
    {
        foreach (var (width, height, expected) in new[] { (640, 480, vga), (1366, 768, hd), (1920, 1080, fullHd) })
        {
            var frame = new Frame(width, height, new PixelFormat(bpc));
            for (int y = 0; y < height; y++)
            {
                Picture.Pattern(pattern).Draw(frame.Line(y), new Canvas(width, height, frame.Format), 0, y);
            }

            Assert.AreEqual(expected, Crc16.Append(default, frame.Pixels, frame.Format).ToString());
            var folded = new FoldingCrc(frame.Format, Vectors.Best);
            folded.Append(frame.Pixels);
            Assert.AreEqual(expected, folded.Finish().ToString());
        }
    }

    [TestMethod]
    public void FoldingEqualsTheDefinitionHoweverThePixelsAreCut() =>
        Gen.Select(Seeded.Depths, Gen.Int[0, 20_000], Gen.Int[1, 9000])
            .ForAll(40, test =>
            {
                var (bpc, count, longest) = test;
                var format = new PixelFormat(bpc);
                byte[] pixels = Seeded.Bytes(count * format.BytesPerPixel, count);
                FrameCrc expected = Definitions.FrameCrc(Definitions.Samples(pixels, bpc), bpc);
                foreach (VectorWidth width in Seeded.Widths.Append(VectorWidth.Scalar))
                {
                    var crc = new FoldingCrc(format, width);
                    var random = new Random(longest);
                    crc.Append([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
                    crc.Finish();
                    int at = 0;
                    while (at < pixels.Length)
                    {
                        int length = Math.Min(random.Next(longest) + 1, pixels.Length - at);
                        crc.Append(pixels.AsSpan(at, length));
                        at += length;
                    }

                    Assert.AreEqual(expected, crc.Finish(), $"{width}");
                }
            });

    [TestMethod]
    public void LinesThatAreFoldedPackedGiveTheCrcOfTheirPixels() =>
        Gen.Select(Seeded.Lanes, Gen.Int[1, 300], Gen.Int[1, 12])
            .ForAll(60, test =>
            {
                var (lanes, groups, lines) = test;
                var format = new PixelFormat(8);
                int[] samples = Definitions.Samples(Seeded.Bytes(3 * lanes * groups * lines, groups), 8);
                foreach (VectorWidth width in Seeded.Widths.Append(VectorWidth.Scalar))
                {
                    var crc = new FoldingCrc(format, width);
                    var packer = new LinePacker(format, lanes, width);
                    foreach (int[] line in samples.Chunk(3 * lanes * groups))
                    {
                        crc.Append(Definitions.Pack(line, 8, lanes));
                    }

                    Assert.IsTrue(FoldingCrc.TakesPacked(packer, lanes * groups));
                    Assert.AreEqual(Definitions.FrameCrc(samples, 8), crc.Finish(packer), $"{width}");
                }
            });

    [TestMethod]
    [DataRow(8, 1366)]
    [DataRow(6, 1920)]
    [DataRow(10, 1920)]
    public void LinesWithPaddingOrSplitBytesAreNotFoldedPacked(int bpc, int width) =>
        Assert.IsFalse(FoldingCrc.TakesPacked(new LinePacker(new PixelFormat(bpc), 4, Vectors.Best), width));

    [TestMethod]
    public void FoldingEqualsScalarAtEveryShortLengthAndAlignment()
    {
        byte[] pixels = Seeded.Bytes(400, 1);
        var format = new PixelFormat(8);
        foreach (VectorWidth width in Seeded.Widths)
        {
            var crc = new FoldingCrc(format, width);
            for (int i = 0; i < 64 * 3; i++)
            {
                ReadOnlySpan<byte> part = pixels.AsSpan(i % 64, 3 * (i * 37 % 101));
                crc.Append(part);
                Assert.AreEqual(Crc16.Append(default, part, format), crc.Finish());
            }
        }
    }

    [TestMethod]
    public void EqualErrors32767PixelsApartCancelAndNoNearerOnesDo()
    {
        ushort effect = Crc16.Step(0, 0x0100),
            first = effect;
        int distance = 0;
        do
        {
            effect = Crc16.Step(effect, 0);
            distance++;
        } while (effect != first);

        Assert.AreEqual(32767, distance);
    }
}
