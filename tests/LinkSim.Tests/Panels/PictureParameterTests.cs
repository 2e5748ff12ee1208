using System.Globalization;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;

namespace LinkSim.Tests.Panels;

/// <summary>The vector is what Linux's and NVIDIA's code give for 1920x1080 in slices of 960x108, at 8 bpp.</summary>
[TestClass]
public sealed class PictureParameterTests
{
    private const string Agreed =
        "11000089308004380780006C03C003C002000358"
        + "00200BAF000D000F01200088180010F0030C2000060B0B33"
        + "0E1C2A38465462697077797B7D7E";
    private const string NvidiasTable = "01020100094009BE19FC19FA19F81A381A7822B62AB62AF62AF443346374";

    private static byte[] Vector => [.. Convert.FromHexString(Agreed + NvidiasTable), .. new byte[40]];

    [TestMethod]
    public void OursIsTheVector() =>
        Assert.AreEqual(
            Convert.ToHexString(Vector),
            Convert.ToHexString(
                PictureParameters.For(1920, 1080, slices: 2, sliceHeight: 108, bpc: 8, bppSixteenths: 128).Bytes.Span
            )
        );

    [TestMethod]
    public void ItIsToldInWords() =>
        Assert.AreEqual(
            "DSC 1.1, 1920x1080 in slices of 960x108, 8 bpc to 8 bpp, 2 chunks of 960 bytes to a line",
            PictureParameters.Parse(Vector).ToString()
        );

    [TestMethod]
    [DataRow("")]
    [DataRow("76=1AB62AB62AF42AF44B346374")]
    [DataRow("18=02E0 22=0D8A 27=0C 28=00E6")]
    [DataRow("18=0359")]
    public void BothDriversVariantsAreSound(string changes)
    {
        Assert.IsEmpty(Changed(changes).ArithmeticFaults());
        Assert.IsEmpty(Changed(changes).FaultsAgainst(new CompressionOffer(), pixelClockKhz: 800_000));
    }

    [TestMethod]
    [DataRow("14=03BF", "chunk size is 959, where the other fields give 960")]
    [DataRow("18=0357", "decode delay")]
    [DataRow("21=1F", "initial scale")]
    [DataRow("22=0BB0", "scale increase")]
    [DataRow("24=000E", "scale decrease")]
    [DataRow("28=011F", "other lines")]
    [DataRow("30=0089", "slice offset")]
    [DataRow("34=10F1", "final offset")]
    [DataRow("12=0000", "slice width is 0")]
    [DataRow("32=2000", "initial offset")]
    [DataRow("16=0001", "too short")]
    public void EachWrongFieldIsNamedAlone(string changes, string words) =>
        Assert.Contains(words, Changed(changes).ArithmeticFaults().Single());

    [TestMethod]
    public void EachOfTheSinksLimitsHoldsUpToItsEdge()
    {
        var tight = new CompressionOffer
        {
            MinorVersion = 1,
            SliceBits = 2,
            MaxSliceWidth = 960,
            DepthBits = 2,
            MaxBppSixteenths = 128,
            LineBufferBits = 9,
            BppStepSixteenths = 16,
        };
        PictureParameters vector = PictureParameters.Parse(Vector);
        Assert.IsEmpty(vector.FaultsAgainst(tight));
        (List<string> Faults, string Words)[] broken =
        [
            (Changed("0=12").FaultsAgainst(tight), "DSC 1.2"),
            (vector.FaultsAgainst(tight with { SliceBits = 9 }), "takes 1 or 4"),
            (vector.FaultsAgainst(tight with { MaxSliceWidth = 640 }), "960 pixels wide"),
            (vector.FaultsAgainst(tight, pixelClockKhz: 800_001), "Mpixel/s"),
            (vector.FaultsAgainst(tight with { DepthBits = 4 }), "8 bpc"),
            (Changed("4=20").FaultsAgainst(tight), "colour format"),
            (vector.FaultsAgainst(tight with { MaxBppSixteenths = 127 }), "7.9375 bpp at most"),
            (Changed("5=78").FaultsAgainst(tight), "steps of 1 bpp"),
            (vector.FaultsAgainst(tight with { LineBufferBits = 8 }), "line buffer"),
            (vector.FaultsAgainst(tight with { BlockPrediction = false }), "block prediction"),
        ];
        foreach (var (faults, words) in broken)
        {
            Assert.Contains(words, faults.Single());
        }
    }

    [TestMethod]
    public void DamagedBytesGiveFaultsAndNeverAnException()
    {
        var random = new Random(16);
        int faulty = 0;
        for (int round = 0; round < 5000; round++)
        {
            byte[] bytes = Vector;
            for (int i = random.Next(1, 20); i > 0; i--)
            {
                bytes[random.Next(40)] = (byte)(random.Next(3) == 0 ? random.Next(256) : 255 * random.Next(2));
            }

            PictureParameters damaged = PictureParameters.Parse(bytes);
            faulty +=
                damaged.ArithmeticFaults().Count + damaged.FaultsAgainst(new CompressionOffer(), 1).Count > 0 ? 1 : 0;
        }

        Assert.IsGreaterThan(4500, faulty);
    }

    // 1440 pixels at 192 MHz last 1215 symbols at 1.62 Gb/s.
    [TestMethod]
    [DataRow(2, 1620, 12)]
    [DataRow(1, 2700, 10)]
    [DataRow(1, 1620, null)]
    public void TheChoiceIsTheMostBitsThatTheLinkCarries(int lanes, int mbps, int? bpp)
    {
        VideoTiming mode = Panel.Load(Panel.ModernName).Mode(120).Timing;
        var link = new LinkConfiguration(lanes, LinkRate.FromMbps(mbps).Value);
        PictureParameters chosen = PictureParameters.Choose(mode, 8, link, new CompressionOffer());
        Assert.AreEqual(bpp * 16, chosen?.BppSixteenths);
        Assert.IsEmpty(chosen?.ArithmeticFaults() ?? []);
    }

    private static PictureParameters Changed(string changes)
    {
        byte[] bytes = Vector;
        foreach (
            string[] change in changes.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(each => each.Split('='))
        )
        {
            Convert.FromHexString(change[1]).CopyTo(bytes, int.Parse(change[0], CultureInfo.InvariantCulture));
        }

        return PictureParameters.Parse(bytes);
    }
}
