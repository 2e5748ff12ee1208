using System.Numerics;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Link;

[TestClass]
[TestCategory("Kernel")]
public sealed class CodeTests
{
    [TestMethod]
    [DataRow(0xBC, 0x17C, 0x283)]
    [DataRow(0xFB, 0x05B, 0x3A4)]
    [DataRow(0xFE, 0x05E, 0x3A1)]
    [DataRow(0xF7, 0x057, 0x3A8)]
    [DataRow(0x5C, 0x2BC, 0x143)]
    [DataRow(0xFD, 0x05D, 0x3A2)]
    [DataRow(0x1C, 0x0BC, 0x343)]
    [DataRow(0x7C, 0x33C, 0x0C3)]
    [DataRow(0x3C, 0x27C, 0x183)]
    public void ControlSymbolsHaveTheirKnownCodeGroups(int symbol, int atNegative, int atPositive)
    {
        bool negative = false,
            positive = true;
        Assert.AreEqual(atNegative, Code8b10b.Encode((byte)symbol, true, ref negative));
        Assert.AreEqual(atPositive, Code8b10b.Encode((byte)symbol, true, ref positive));
    }

    [TestMethod]
    public void AnyTwoDataBytesAreBalancedHaveNoRunOfSixAndHoldNoComma()
    {
        for (int i = 0; i < 1 << 17; i++)
        {
            bool start = i >= 1 << 16,
                disparity = start;
            int bits =
                Code8b10b.Encode((byte)i, false, ref disparity)
                | (Code8b10b.Encode((byte)(i >> 8), false, ref disparity) << 10);
            Assert.AreEqual(10 + (disparity ? 1 : 0) - (start ? 1 : 0), BitOperations.PopCount((uint)bits));
            for (int at = 0; at <= 14; at++)
            {
                Assert.IsFalse((bits >> at & 0x3F) is 0 or 0x3F || (at < 14 && (bits >> at & 0x7F) is 0x7C or 0x03));
            }
        }
    }

    [TestMethod]
    public void VectorsEqualScalarAtEveryLengthAndAlignment()
    {
        for (int i = 0; i < 3 * 200; i++)
        {
            int lanes = 1 << (i % 3),
                offset = i * 5 % 64,
                length = (i / 3) * lanes;
            Symbols symbols = RandomSymbols.Make(offset + length, i).Slice(offset);
            CodeGroups expected = CodeGroups.Allocate(2 * length);
            var scalar = new Encoder(lanes, VectorWidth.Scalar);
            scalar.Encode(symbols, expected);
            scalar.Encode(symbols, expected.Slice(length));
            foreach (VectorWidth width in Seeded.Widths)
            {
                // The second half shows that the disparity carries over.
                CodeGroups codes = CodeGroups.Allocate(offset + (2 * length)).Slice(offset);
                var (encoder, decoder) = (new Encoder(lanes, width), new Decoder(lanes, width));
                for (int half = 0; half < 2; half++)
                {
                    Symbols decoded = Symbols.Allocate(offset + length).Slice(offset);
                    encoder.Encode(symbols, codes.Slice(half * length));
                    decoder.Decode(codes.Slice(half * length, length), decoded);
                    RandomSymbols.AssertSame(symbols, decoded, $"{width}");
                    Assert.AreEqual(0, decoder.DisparityErrors.ToArray().Sum() + decoder.IllegalCodes.ToArray().Sum());
                }

                Seeded.AssertSame(expected.Six, codes.Six, $"{width}");
                Seeded.AssertSame(expected.Four, codes.Four, $"{width}");
            }
        }
    }

    [TestMethod]
    public void VectorsJudgeAll1024CodeGroupsAsScalarDoesAtBothDisparities()
    {
        const int d10 = 0x2AA,
            positiveAfter = 0x17C;
        int valid = 0;
        for (int i = 0; i < 2048; i++)
        {
            CodeGroups codes = CodeGroups.Allocate(128);
            int lane = i % 4,
                place = 4 + (4 * (i * 7 % 30)) + lane;
            for (int at = 0; at < codes.Length; at++)
            {
                codes[at] =
                    at == place ? i % 1024
                    : at == lane && i >= 1024 ? positiveAfter
                    : d10;
            }

            bool disparity = i >= 1024;
            CodeError error = Code8b10b.Decode(i % 1024, ref disparity, out byte value, out bool control);
            valid += error == CodeError.None ? 1 : 0;
            foreach (VectorWidth width in Seeded.Widths)
            {
                Symbols symbols = Symbols.Allocate(128);
                var decoder = new Decoder(4, width);
                decoder.Decode(codes, symbols);
                Assert.AreEqual((value, control), (symbols.Bytes[place], symbols.Control[place] != 0));
                Assert.AreEqual(
                    (error == CodeError.Disparity ? 1 : 0, error == CodeError.Illegal ? 1 : 0),
                    (decoder.DisparityErrors[lane], decoder.IllegalCodes[lane])
                );
            }
        }

        Assert.AreEqual(2 * (256 + 12), valid);
    }

    [TestMethod]
    public void ABlockWithAnyFlippedBitIsNotTakenForFaultless()
    {
        Symbols sent = RandomSymbols.Make(1024, 3);
        Symbols received = Symbols.Allocate(sent.Length);
        foreach (VectorWidth width in Seeded.Widths)
        {
            var codes = new CodeBlock(sent.Length, width);
            var decoder = new Decoder(4, width);
            codes.Put(sent);
            new Encoder(4, width).Encode(codes);
            for (int i = 0; i < 8000; i++)
            {
                codes[i / 10] ^= 1 << (i % 10);
                Assert.IsFalse(decoder.TryDecodeFaultless(codes), $"bit {i}, {width}");
                codes[i / 10] ^= 1 << (i % 10);
            }

            // The refusals have changed neither the block nor the disparity.
            Assert.IsTrue(decoder.TryDecodeFaultless(codes));
            codes.Get(0, received);
            RandomSymbols.AssertSame(sent, received, $"{width}");
        }
    }

    [TestMethod]
    public void EveryFlippedBitIsCountedOnItsLane()
    {
        CodeGroups codes = CodeGroups.Allocate(1024);
        new Encoder(4, Vectors.Best).Encode(RandomSymbols.Make(1024, 3), codes);
        for (int i = 0; i < 8000; i++)
        {
            var decoder = new Decoder(4, Vectors.Best);
            codes[i / 10] ^= 1 << (i % 10);
            decoder.Decode(codes, Symbols.Allocate(1024));
            codes[i / 10] ^= 1 << (i % 10);
            for (int lane = 0; lane < 4; lane++)
            {
                Assert.AreEqual(lane == i / 10 % 4, decoder.DisparityErrors[lane] + decoder.IllegalCodes[lane] > 0);
            }
        }
    }
}
