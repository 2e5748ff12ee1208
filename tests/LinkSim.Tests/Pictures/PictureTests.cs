using System.Buffers.Binary;
using LinkSim.Formats.Pictures;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Pictures;

[TestClass]
public sealed class PictureTests
{
    [TestMethod]
    [DataRow(4, 3, "0 0 0 0 0 1 2 0 0 0 0 0")]
    [DataRow(1, 1, "1")]
    public void ASmallPictureIsCentredOnBlack(int width, int height, string reds) =>
        Assert.AreEqual(reds, Reds(Load("png", [1, 2], 2, 1), width, height, 8));

    [TestMethod]
    public void ALargePictureIsCroppedAroundItsCentre() =>
        Assert.AreEqual("6 7", Reds(Load("bmp", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], 4, 3), 2, 1, 8));

    [TestMethod]
    [DataRow(6, "0 32 63")]
    [DataRow(10, "12 518 1023")]
    public void SamplesLoseLowBitsOrRepeatHighOnes(int bpc, string reds) =>
        Assert.AreEqual(reds, Reds(Load("png", [3, 129, 255], 3, 1), 3, 1, bpc));

    [TestMethod]
    public void TransparencyIsLaidOnBlack() =>
        Assert.AreEqual("200 100 0", Reds(Load("png", [200, 255, 200, 128, 200, 0], 3, 1), 3, 1, 8));

    [TestMethod]
    public void ATenBitFrameSurvivesSavingAndLoading()
    {
        using var folder = new TempFolder();
        Frame frame = Draw(Picture.Pattern("noise"), 37, 5, 10);
        using (var file = File.Create(folder["deep.png"]))
        {
            PngWriter.Write(frame, file);
        }

        int[] samples = Definitions.Samples(frame.Pixels, 10);
        Assert.AreSequenceEqual(
            samples,
            Definitions.Samples(Draw(Picture.Load(folder["deep.png"]), 37, 5, 10).Pixels, 10)
        );
        Assert.AreSequenceEqual(
            samples.Select(sample => (byte)(sample >> 2)),
            ImageFiles.Read(folder["deep.png"]).Data
        );
    }

    [TestMethod]
    [DataRow(1, "1 0 0 0")]
    [DataRow(3, "0 0 0 1")]
    [DataRow(6, "0 1 0 0")]
    [DataRow(8, "0 0 1 0")]
    public void AJpegIsTurnedAsItsCameraSays(int orientation, string brightQuarters)
    {
        using var folder = new TempFolder();
        byte[] jpeg = ImageFiles.Encode(
            "jpeg",
            [.. Enumerable.Range(0, 256).Select(i => (byte)(i % 16 < 8 && i < 128 ? 255 : 0))],
            16,
            16
        );
        byte[] exif =
        [
            0xFF,
            0xE1,
            0,
            34,
            .. "Exif\0\0MM\0*"u8,
            0,
            0,
            0,
            8,
            0,
            1,
            1,
            0x12,
            0,
            3,
            0,
            0,
            0,
            1,
            0,
            (byte)orientation,
            0,
            0,
            0,
            0,
            0,
            0,
        ];
        Picture picture = Picture.Load(folder.Write("photo.jpg", [.. jpeg[..2], .. exif, .. jpeg[2..]]));
        Assert.AreEqual(
            brightQuarters,
            string.Join(' ', Draw(picture, 2, 2, 8).Pixels.Chunk(3).Select(pixel => pixel[0] / 128))
        );
    }

    [TestMethod]
    [DataRow("png")]
    [DataRow("jpeg")]
    [DataRow("bmp")]
    public void AFileCutAnywhereIsRefused(string kind)
    {
        using var folder = new TempFolder();
        byte[] file = ImageFiles.Encode(kind, Seeded.Bytes(3 * 12 * 9, 1), 12, 9);
        for (int length = 4; length < file.Length; length++)
        {
            string path = folder.Write("cut", file[..length]);
            Assert.Contains(
                $"cut short: it ends after {length} bytes",
                Assert.ThrowsExactly<InputException>(() => Picture.Load(path)).Message
            );
        }
    }

    [TestMethod]
    [DataRow("png")]
    [DataRow("jpeg")]
    [DataRow("bmp")]
    public void ADamagedFileIsReadOrRefusedButNeverCrashes(string kind)
    {
        using var folder = new TempFolder();
        var (random, refused) = (new Random(5), 0);
        byte[] file = ImageFiles.Encode(kind, Seeded.Bytes(3 * 12 * 9, 1), 12, 9);
        for (int at = 0; at < file.Length; at++)
        {
            try
            {
                Draw(
                    Picture.Load(
                        folder.Write(
                            "bad",
                            [.. file[..at], (byte)(file[at] ^ random.Next(1, 256)), .. file[(at + 1)..]]
                        )
                    ),
                    12,
                    9,
                    8
                );
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.IsGreaterThan(kind == "png" ? file.Length - 1 : 10, refused);
    }

    [TestMethod]
    public void BadPicturesAreRefusedInOneSentence()
    {
        using var folder = new TempFolder();
        byte[] png = ImageFiles.Encode("png", [1, 2, 3], 1, 1),
            huge = [.. png];
        BinaryPrimitives.WriteInt64BigEndian(huge.AsSpan(16), (100_000L << 32) | 90_000);
        using (var sparse = File.Create(folder["long.png"]))
        {
            sparse.SetLength(300 << 20);
        }

        Linksim.Run("run", "--image", folder["none.png"]).ExpectRefusal("none.png", "does not exist");
        Linksim.Run("run", "--image", folder.Path).ExpectRefusal("is a folder");
        Linksim.Run("run", "--image", folder.Write("cut.png", png[..40])).ExpectRefusal("cut.png", "cut short");
        Linksim.Run("run", "--image", folder.Write("huge.png", huge)).ExpectRefusal("100000x90000", "16384");
        Linksim.Run("run", "--image", folder["long.png"]).ExpectRefusal("long.png", "256 MiB");
        Linksim.Run("run", "--image", folder.Write("a.gif", "GIF89a")).ExpectRefusal("a.gif", "PNG, JPEG or BMP");
    }

    [TestMethod]
    public void APatternClaimsToRepeatOnlyLinesThatDo()
    {
        foreach (var (name, bpc) in Picture.PatternNames.SelectMany(name => new[] { (name, 6), (name, 10) }))
        {
            Picture pattern = Picture.Pattern(name);
            Frame frame = Draw(pattern, 70, 300, bpc);
            Assert.IsEmpty(
                Enumerable
                    .Range(1, 299)
                    .Where(y =>
                        pattern.RepeatsLineAbove(new Canvas(70, 300, frame.Format), y)
                        && !frame.Line(y).SequenceEqual(frame.Line(y - 1))
                    ),
                name
            );
        }
    }

    [TestMethod]
    public void TheCheckerboardHas32By36CellsAndTheGrayRampEveryLevel()
    {
        Assert.AreEqual(
            string.Join(' ', Enumerable.Range(0, 32 * 36).Select(i => (i + (i / 32)) % 2 == 0 ? 255 : 0)),
            Reds(Picture.Pattern("Checkerboard"), 32, 36, 8)
        );
        Assert.AreEqual(string.Join(' ', Enumerable.Range(0, 1024)), Reds(Picture.Pattern("grey-ramp"), 1024, 1, 10));
    }

    [TestMethod]
    [TestCategory("Kernel")]
    public void NoiseNeverRepeatsALineAndEqualsItsScalarForm()
    {
        var lines = new HashSet<string>();
        for (int i = 0; i < 6000; i++)
        {
            var (noise, line) = (new NoisePattern(i % 2), new byte[3 * (8 + (i % 70))]);
            noise.Draw(line, default, i / 200, i / 2 % 100);
            Assert.AreSequenceEqual(
                line.Select(
                    (_, at) => (byte)(NoisePattern.Word(noise.Key(i / 200, i / 2 % 100), at / 4) >> (8 * (at % 4)))
                ),
                line
            );
            Assert.IsTrue(lines.Add(Convert.ToHexString(line, 0, 24)));
        }
    }

    private static Picture Load(string kind, byte[] pixels, int width, int height)
    {
        using var folder = new TempFolder();
        return Picture.Load(folder.Write("picture", ImageFiles.Encode(kind, pixels, width, height)));
    }

    private static Frame Draw(Picture picture, int width, int height, int bpc)
    {
        var frame = new Frame(width, height, new PixelFormat(bpc));
        for (int y = 0; y < height; y++)
        {
            picture.Draw(frame.Line(y), new Canvas(width, height, frame.Format), 0, y);
        }

        return frame;
    }

    private static string Reds(Picture picture, int width, int height, int bpc) =>
        string.Join(
            ' ',
            Definitions.Samples(Draw(picture, width, height, bpc).Pixels, bpc).Chunk(3).Select(pixel => pixel[0])
        );
}
