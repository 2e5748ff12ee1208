using System.Text.Json.Nodes;
using System.Xml.Linq;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Watching;
using LinkSim.Native.Rtl;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Watching;

/// <summary><c>linksim watch</c>, with a source that has only the connector to go by.</summary>
[TestClass]
public sealed partial class WatchTests : IDisposable
{
    private const int Width = 131,
        Height = 12;

    private static readonly string PanelText =
        TinyPanels
            .Text(lanes: 2)
            .Replace("[power]", "[power]\nt1 = { min = \"0.1ms\" }\nt8 = { min = \"0.4ms\" }", StringComparison.Ordinal)
        + "\n[backlight]\npwm = { min = \"1kHz\", max = \"4kHz\" }\n\n[dpcd]\n0x00D = \"01\"\n";

    private static readonly Panel Tiny = TinyPanels.Parse(PanelText);
    private static readonly Painter Photo = (_, x, y, component) => (byte)((x * 7) + (y * 31) + (component * 90));
    private static readonly int[] PhotoSamples =
    [
        .. Enumerable.Range(0, 3 * Width * Height).Select(i => Photo(0, i / 3 % Width, i / 3 / Width, i % 3)),
    ];

    private readonly TempFolder folder = new();
    private string panelText = PanelText;
    private ConnectorImpairments impairments;

    private string PhotoFile =>
        folder.Write(
            "photo.png",
            ImageFiles.Encode("png", [.. PhotoSamples.Select(sample => (byte)sample)], Width, Height)
        );

    public void Dispose() => folder.Dispose();

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void AGoodSourceOnACablePasses(string board)
    {
        using var gpu = new TestGpu(Tiny) { Paint = Photo };
        Outcome outcome = Watch(board, gpu, "--image", PhotoFile, "--frames", "5").Expect(0);
        JsonNode json = outcome.Json;
        Assert.IsEmpty(Rules(outcome));
        Assert.AreSequenceEqual(TinyPanels.Edid(1), gpu.Edid);
        Assert.AreEqual("""{"trained":true,"lanes":2,"rateMbps":2700,"symbolErrors":0}""", json["link"].ToJsonString());
        Assert.AreEqual(
            """{"width":131,"height":12,"hTotal":231,"vTotal":16,"pixelClockKhz":25175,"bpc":8}""",
            json["mode"].ToJsonString()
        );
        Assert.AreEqual($"{Definitions.FrameCrc(PhotoSamples, 8)}", outcome.LastCrc);
        Assert.AreEqual((0, null), ((int)json["frames"]["mismatched"], json["frames"]["fresh"]));
        Assert.AreSequenceEqual(
            PhotoSamples,
            ImageFiles.Read(folder["out/frame.png"]).Data.Select(sample => (int)sample)
        );
        Assert.IsEmpty(
            (
                (string[])
                    [
                        "power.t1",
                        "power.t8",
                        "power.t12",
                        "power.tA",
                        "power.order",
                        "backlight.frequency",
                        "link.rate",
                        "frame.missing",
                    ]
            ).Except(Rules(outcome, "notJudged"))
        );
        Assert.DoesNotContain("frame.crc", Rules(outcome, "notJudged"));
        Assert.IsFalse(
            XDocument
                .Load(folder["out/junit.xml"])
                .Descendants("testcase")
                .Single(each => each.Attribute("name").Value == "frame.crc")
                .HasElements
        );
        Array.ForEach(
            [
                "HPD high",
                "LINK_BW_SET",
                "AUX read EDID: 128 bytes",
                "Link up, 2 x 2.7 Gb/s",
                "Mode 131x12",
                $"CRC {outcome.LastCrc}",
            ],
            words => Assert.Contains(words, outcome.Error)
        );
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void AWrongPictureFailsAndIsSavedBesideTheRightOne(string board)
    {
        using var gpu = new TestGpu(Tiny)
        {
            Paint = (frame, x, y, component) =>
                Photo(frame, x, y, component) ^ ((x, y, component) == (70, 5, 1) ? 1 : 0),
        };
        Outcome outcome = Watch(board, gpu, "--image", PhotoFile, "--duration", "7ms").Expect(1);
        Assert.AreSequenceEqual(["frame.crc"], Rules(outcome));
        Assert.AreEqual((int)outcome.Json["frames"]["received"], (int)outcome.Json["frames"]["mismatched"]);
        Assert.AreSequenceEqual(
            PhotoSamples,
            ImageFiles.Read(folder["out/expected.png"]).Data.Select(sample => (int)sample)
        );
        Assert.Contains("1 wrong pixel", File.ReadAllText(folder["out/report.html"]));
    }

    [TestMethod]
    [DataRow(-1, 0)]
    [DataRow(7, 1)]
    public void TheDesktopMayComeBeforeAndAfterThePatternButNotWithinIt(int glitch, int mismatched)
    {
        using var gpu = new TestGpu(Tiny)
        {
            Paint = (frame, x, _, _) => frame is >= 4 and < 10 && frame != glitch ? 255 : (frame + x) % 200,
        };
        Outcome outcome = Watch("sim", gpu, "--pattern", "white", "--duration", "30ms").Expect(mismatched);
        Assert.AreEqual(mismatched, (int)outcome.Json["frames"]["mismatched"]);
        Assert.IsGreaterThan(150, (int)outcome.Json["frames"]["received"]);
        Assert.IsLessThan(
            8,
            outcome.Error.Split('\n').Count(line => line.Contains("CRC", StringComparison.Ordinal)),
            outcome.Error
        );
    }

    [TestMethod]
    [DataRow(6)]
    [DataRow(10)]
    public void ThePictureIsExpectedAtTheDepthThatTheSourceChose(int bpc)
    {
        using var gpu = new TestGpu(Tiny) { Bpc = bpc };
        Outcome outcome = Watch("sim", gpu, "--pattern", "white", "--duration", "8ms").Expect(0);
        Assert.AreEqual(
            $"{Definitions.FrameCrc([.. Enumerable.Repeat((1 << bpc) - 1, 3 * Width * Height)], bpc)}",
            outcome.LastCrc
        );
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void AnEmptyConnectorIsNamed(string board)
    {
        Surroundings.NeedBoard(board);
        Linksim.Run("watch", "--board", board, "--frames", "1").ExpectRefusal("Nothing is plugged");
        Assert.AreSequenceEqual(["source.absent"], Rules(Watch(board, null, "--duration", "8h").Expect(1)));
    }

    [TestMethod]
    [DataRow("--wired", "vccs,hdp", "'hdp'")]
    [DataRow("--duration", "10", "unit")]
    [DataRow("--duration", "-1s", "unit")]
    [DataRow("--frames", "0", "--frames")]
    [DataRow("--lane-order", "1,1", "each once")]
    [DataRow("--invert-lanes", "4", "from 0 to 3")]
    public void BadOptionsAreRefused(string option, string value, string words) =>
        Linksim.Run("watch", option, value).ExpectRefusal(words);

    [TestMethod]
    public void CtrlCEndsTheWatchWithItsVerdict()
    {
        using var interrupt = new CancellationTokenSource();
        using var gpu = new TestGpu(Tiny)
        {
            Paint = (frame, _, _, _) =>
            {
                if (frame == 5)
                {
                    interrupt.Cancel();
                }

                return 255;
            },
        };
        Outcome outcome = Run(
                gpu,
                ["watch", "--panel", folder.Write("tiny.toml", PanelText), "--pattern", "white"],
                interrupt.Token
            )
            .Expect(0);
        Assert.StartsWith("PASS  Tiny on sim", outcome.Out);
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void ClosingTheWatcherUnplugsThePanel(string board)
    {
        Surroundings.NeedBoard(board);
        using var gpu = new TestGpu(Tiny);
        var options = new BenchOptions
        {
            Board = board,
            BoardOptions = new BoardOptions { Plug = connector => connector.Plug(gpu) },
        };
        using (var watcher = Watcher.Open(Tiny, options, Pins.None, null))
        {
            watcher.Step();
            watcher.Finish().Error("video.none");
            Assert.IsTrue(gpu.Hpd);
        }

        Assert.IsFalse(gpu.Hpd);
    }

    private static string[] Rules(Outcome outcome, string list = "findings") =>
        [.. outcome.Json[list].AsArray().Select(each => (string)each["rule"])];

    private Outcome Run(TestGpu gpu, string[] args, CancellationToken interrupt = default)
    {
        StringWriter output = new(),
            error = new();
        var terminal = new Terminal(output, error, () => null, false, interrupt)
        {
            Plug = gpu is null
                ? null
                : connector =>
                {
                    (connector as RtlBoard)?.Impair(impairments);
                    connector.Plug(gpu);
                },
        };
        return new Outcome(Host.Cli.Run(args, terminal), output.ToString(), error.ToString());
    }

    /// <summary>Also holds <c>check</c> to the same result.</summary>
    private Outcome Watch(string board, TestGpu gpu, params string[] options)
    {
        Surroundings.NeedBoard(board);
        string[] limit = options.Contains("--duration") ? [] : ["--duration", "40ms"];
        Outcome outcome = Run(
            gpu,
            [
                "watch",
                "--board",
                board,
                "--panel",
                folder.Write("tiny.toml", panelText),
                "--out",
                folder["out"],
                "--json",
                .. options,
                .. limit,
            ]
        );
        Assert.IsLessThan(2, outcome.Code, outcome.Error);
        Assert.AreEqual(outcome.Out, Linksim.Run("check", folder["out"], "--json").Expect(outcome.Code).Out);
        return outcome;
    }
}
