using System.Diagnostics;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using LinkSim.Protocol.Link;
using LinkSim.Tests.Import;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Cli;

[TestClass]
public sealed class DecodeTests
{
    /// <summary>
    /// Streams from two outside transmitters: file, lanes, the mode as JSON, and the CRC that the corpus lists.
    /// </summary>
    public static IEnumerable<(string, int, string, string)> Streams =>
        [
            (
                "1lane-800x600.10b.xz",
                1,
                """{"width":800,"height":600,"hTotal":1056,"vTotal":628,"pixelClockKhz":40000,"bpc":8}""",
                "D310 5EC8 4121"
            ),
            (
                "4lane-800x600.10b.xz",
                4,
                """{"width":800,"height":600,"hTotal":1056,"vTotal":628,"pixelClockKhz":40000,"bpc":8}""",
                "C655 C655 C655"
            ),
            (
                "1lane-1280x720.sym.xz",
                1,
                """{"width":1280,"height":720,"hTotal":1650,"vTotal":750,"pixelClockKhz":74250,"bpc":8}""",
                "2A16 6A17 C7A8"
            ),
        ];

    [TestMethod]
    [DynamicData(nameof(Streams))]
    public void OutsideTransmittersGiveTheirListedCrc(string file, int lanes, string mode, string crc) =>
        AssertDecodes("sim", file, lanes, mode, crc);

    [TestMethod]
    public void AnOutsideStreamUnderTheWrongSeedIsNamed() =>
        Assert.Contains(
            "Decode it without --assr",
            Linksim
                .Run("decode", Surroundings.Corpus("streams/1lane-1280x720.sym.xz"), "--lanes", "1", "--assr")
                .Expect(1)
                .Out
        );

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void ARecordingNeedsNoTrainingNoKnownExtensionAndNoRate(string board)
    {
        Surroundings.NeedBoard(board);
        using var folder = new TempFolder();
        using (var gzip = new GZipStream(File.Create(folder["capture.gz"]), CompressionLevel.Fastest))
        {
            gzip.Write([.. Recording(), 0x4A]);
        }

        Outcome outcome = Linksim
            .Run(
                "decode",
                folder["capture.gz"],
                "--board",
                board,
                "--lanes",
                "2",
                "--assr",
                "--json",
                "--out",
                folder["out"]
            )
            .Expect(0);
        Assert.AreEqual(
            """{"width":9,"height":3,"hTotal":161,"vTotal":6,"pixelClockKhz":null,"bpc":8}""",
            outcome.Json["mode"].ToJsonString()
        );
        Assert.AreEqual(
            """{"trained":false,"lanes":2,"rateMbps":null,"symbolErrors":0}""",
            outcome.Json["link"].ToJsonString()
        );
        Assert.AreEqual("recording.cut", (string)outcome.Json["findings"].AsArray().Single()["rule"]);
        Assert.AreEqual(
            Definitions.FrameCrc(Definitions.Samples(Seeded.Bytes(81, 1), 8), 8).ToString(),
            outcome.LastCrc
        );
        Seeded.AssertSame(Seeded.Bytes(81, 1), ImageFiles.Read(folder["out/frame.png"]).Data);
    }

    [TestMethod]
    public void ARecordingWithoutAFrameFailsAndSaysWhy()
    {
        using var folder = new TempFolder();
        string path = folder.Write("capture.sym", Recording());
        Assert.Contains("Decode it with --assr", Linksim.Run("decode", path, "--lanes", "2").Expect(1).Out);
        Assert.Contains("video.none", Linksim.Run("decode", path, "--lanes", "4", "--assr").Expect(1).Out);
        Assert.Contains(
            "never aligned",
            Linksim.Run("decode", folder.Write("zeros.10b", new byte[5000]), "--lanes", "1").Expect(1).Out
        );
    }

    [TestMethod]
    public void BadRecordingsAreRefused()
    {
        using var folder = new TempFolder();
        Linksim.Run("decode", folder.Write("a.sym", new byte[4])).ExpectRefusal("--lanes");
        Linksim.Run("decode", folder["a.sym"], "--lanes", "3").ExpectRefusal("3 lanes", "1, 2 or 4");
        Linksim.Run("decode", folder.Write("empty.sym", ""), "--lanes", "1").ExpectRefusal("no symbols");
        Linksim
            .Run("decode", folder.Write("late.sym", [.. new byte[400_000], 0x00, 0x01]), "--lanes", "1")
            .ExpectRefusal("0100h at byte 400000");
        Linksim
            .Run("decode", folder.Write("text.10b", "hello, world"), "--lanes", "1")
            .ExpectRefusal("6568h at byte 0");
        Linksim
            .Run("decode", folder.Write("cut.sym.xz", [0xFD, .. "7zXZ"u8, 0, 0]), "--lanes", "1")
            .ExpectRefusal("cut.sym.xz");
    }

    /// <summary>The lanes' bytes are those of an independent model.</summary>
    [TestMethod]
    [DataRow("sim", "DF", 0, "self refresh update, CRC 0FD7 083E 7C2A")]
    [DataRow("rtl", "DF", 0, "self refresh update, CRC 0FD7 083E 7C2A")]
    [DataRow("sim", "DE", 1, "damaged payload")]
    [DataRow("rtl", "DE", 1, "damaged payload")]
    public void PacketsAreToldInWordsAndDamagedOnesAreNamed(string board, string parity, int code, string words)
    {
        Surroundings.NeedBoard(board);
        using var folder = new TempFolder();
        string[] lanes = ["0010025E3007277F9F".PadRight(48, '0'), $"070608CD0E08DA0C{parity}".PadRight(48, '0')];
        string file = folder.Write("a.sym", Recording(lanes));

        Outcome outcome = Linksim.Run("decode", file, "--lanes", "2", "--assr", "--board", board).Expect(code);

        Assert.Contains("VSC", outcome.Out);
        Assert.Contains(words, Regex.Replace(outcome.Out, @"\s+", " "));
    }

    [TestMethod]
    public void EveryStreamOfAnXzFileIsRead()
    {
        using var folder = new TempFolder();
        byte[] recording = Recording();
        byte[] first = Xz(recording[..100_000]),
            second = Xz(recording[100_000..]);
        Outcome Decode(byte[] file) => Linksim.Run("decode", folder.Write("a.sym.xz", file), "--lanes", "2", "--assr");
        byte[] joined = [.. first, 0, 0, 0, 0, .. Xz([]), .. second];
        Assert.AreEqual(Decode(recording).Expect(0).Out, Decode(joined).Expect(0).Out);
        Decode([.. first, .. Xz("y\ny\n"u8.ToArray())]).ExpectRefusal("0A79h at byte 100000");
        Decode([.. first, .. second[..^5]]).ExpectRefusal("cut short");
        Decode([.. first, .. "junk"u8]).ExpectRefusal("damaged");
    }

    [TestMethod]
    public void AnXzDictionaryBeyondTheLimitIsNamed()
    {
        using var folder = new TempFolder();
        Outcome Decode(string size) =>
            Linksim.Run("decode", folder.Write("a.sym.xz", Xz(new byte[2000], $"dict={size},mf=hc3")), "--lanes", "1");
        Decode("64MiB").Expect(1);
        Decode("96MiB").ExpectRefusal("dictionary over the limit of 64 MiB");
    }

    [TestMethod]
    public void ACutGzipFileIsRefused()
    {
        using var folder = new TempFolder();
        string cut = folder.Write("cut.sym.gz", Samples.Gzip(Recording())[..^20]);
        Linksim.Run("decode", cut, "--lanes", "2", "--assr").ExpectRefusal("cut.sym.gz", "cut short");
    }

    private static byte[] Xz(byte[] content, string options = "preset=0")
    {
        Surroundings.Need(Samples.Missing("xz"));
        using var folder = new TempFolder();
        var start = new ProcessStartInfo("xz", [$"--lzma2={options}", folder.Write("a", content)])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Process.Start(start).Finish().Expect(0);
        return File.ReadAllBytes(folder["a.xz"]);
    }

    internal static void AssertDecodes(string board, string file, int lanes, string mode, string crc)
    {
        Outcome outcome = Linksim
            .Run(
                "decode",
                Surroundings.Corpus($"streams/{file}"),
                "--board",
                board,
                "--lanes",
                $"{lanes}",
                "--rate",
                "hbr",
                "--json"
            )
            .Expect(0);
        Assert.AreEqual((crc, mode), (outcome.LastCrc, outcome.Json["mode"].ToJsonString()));
        Assert.AreEqual(
            $$"""{"trained":true,"lanes":{{lanes}},"rateMbps":2700,"symbolErrors":0}""",
            outcome.Json["link"].ToJsonString()
        );
        Assert.IsEmpty(outcome.Json["findings"].AsArray());
    }

    /// <summary>
    /// Frames of 9x3 pixels on two lanes with ASSR, written out here and unlike the product's: units of 32, a
    /// secondary packet, dummies that are not zero, lines padded to four pixels a lane, blanking cleared early,
    /// and an odd line length, which puts every K symbol at every position in a word.
    /// </summary>
    internal static byte[] Recording(string[] packetLanes = null)
    {
        byte[] Secondary(int lane) =>
            packetLanes is null ? [.. Enumerable.Repeat<byte>(9, 18)] : Convert.FromHexString(packetLanes[lane]);
        const int k = 0x100,
            lineSymbols = 161;
        byte[] pixels = Seeded.Bytes(81, 1);
        string[] msa = ["00000100A100060001000001000900030000", "000001000200020001000001000001200000"];
        var words = new List<ushort>[] { [], [0x03, 0x03] };
        for (int lane = 0; lane < 2; lane++)
        {
            var symbols = new List<int>(Enumerable.Repeat(3, 50));
            for (int line = 0; line < 6 * 200; line++)
            {
                int y = line % 6,
                    start = symbols.Count,
                    bs = k | (line % 512 == 1 ? 0x1C : 0xBC),
                    id = y is 0 or 1 or 2 ? 1 : 0;
                symbols.AddRange([bs, k | 0x7C, k | 0x7C, bs, id, 1, 0, id, 1, 0]);
                if (y >= 3)
                {
                    int[] data =
                    [
                        .. Definitions
                            .Pack(Definitions.Samples(pixels[(27 * (y - 3))..(27 * (y - 2))], 8), 8, 2)
                            .Where((_, i) => i % 2 == lane),
                        .. new int[9],
                    ];
                    symbols.AddRange([
                        .. Enumerable.Repeat(3, lineSymbols - 10 - 1 - 32 - 8),
                        k | 0xFB,
                        .. data[..16],
                        k | 0xFE,
                        .. Enumerable.Repeat(3, 14),
                        k | 0xF7,
                        .. data[16..],
                    ]);
                }
                else
                {
                    symbols.AddRange(
                        y == 1
                            ? [k | 0x5C, k | 0x5C, .. Convert.FromHexString(msa[lane]), k | 0xFD]
                            : [k | 0x5C, .. Secondary(lane), k | 0xFD]
                    );
                    symbols.AddRange(Enumerable.Repeat(3, start + lineSymbols - symbols.Count));
                }
            }

            ushort state = 0x1234;
            foreach (int symbol in symbols)
            {
                byte key = KeyStream.Next(ref state);
                words[lane].Add((ushort)(symbol >= k ? symbol : symbol ^ key));
                state = symbol == (k | 0x1C) ? (ushort)0xFFFE : state;
            }
        }

        return MemoryMarshal
            .AsBytes<ushort>([.. words[0].Zip(words[1]).SelectMany(pair => new[] { pair.First, pair.Second })])
            .ToArray();
    }
}
