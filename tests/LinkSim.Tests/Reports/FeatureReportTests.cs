using LinkSim.Formats.Traces;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Reports.Digests;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;
using static LinkSim.Tests.Reports.SavedRun;

namespace LinkSim.Tests.Reports;

/// <summary>What the terminal, the page and the VCD file show of today's features.</summary>
[TestClass]
public sealed class FeatureReportTests : IDisposable
{
    private static readonly SecondaryPacket Hdr = new HdrPacket(TransferFunction.Pq, 1000, 800, 200).ToPacket();

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    public void ARunWithoutThemShowsNoneOfThem()
    {
        Run(folder);

        string summary = Linksim.Run("check", folder.Path).Expect(0).Out;
        Assert.DoesNotMatchRegex("Self refresh|Brightness|Packets|Adaptive sync|Segments|Compression", summary);
        Assert.DoesNotMatchRegex("Self refresh|Brightness|Packets|Adaptive sync|class='features'", folder.Page());
        Assert.DoesNotMatchRegex("psr|brightness|buffer", File.ReadAllText(folder["pins.vcd"]));
    }

    [TestMethod]
    public void DamagedPacketsAreCountedAndNamed()
    {
        MakeUp(folder, trace =>
        {
            trace.Add(new PacketEvent(Ms(1), Hdr, PacketFaults.None));
            trace.Add(new PacketEvent(Ms(2), Hdr, PacketFaults.Payload));
            trace.Add(new PacketEvent(Ms(3), Hdr, PacketFaults.Header));
            trace.Add(new PacketEvent(Ms(4), Hdr, PacketFaults.None));
        });

        string summary = Linksim.Run("check", folder.Path).Out;
        Assert.Contains("3 HDR metadata, 1 unknown; 2 damaged (1 HDR metadata, 1 in the header)", summary);
        Assert.Contains("last HDR metadata: PQ, mastered at 1000 nits, MaxCLL 800, MaxFALL 200", summary);
        Assert.MatchesRegex(
            @"(?s)4 packets, 2 damaged.*damaged payload.*a damaged header.*>1.000<.*>4.000</td>\s*<td>2<.*00 87 1d 4c",
            folder.Page()
        );
    }

    [TestMethod]
    public void SelfRefreshIsListedWithItsLinkTimeAndErrorsAndGoesIntoTheVcd()
    {
        MakeUp(folder, trace =>
        {
            trace.Add(Status(10, PsrState.Entering, SinkStatus.Aligned));
            trace.Add(Status(20, PsrState.Active));
            trace.Add(Status(50, PsrState.Updating, SinkStatus.Aligned));
            trace.Add(Status(51, PsrState.Active, SinkStatus.Aligned, PsrErrors.Crc));
            trace.Add(Status(60, PsrState.Leaving, SinkStatus.Aligned, PsrErrors.Crc));
            trace.Add(Status(80, PsrState.Inactive, SinkStatus.Aligned));
        });
        Linksim.Run("report", folder.Path).Expect(0);

        Assert.Contains("<td>70 ms</td><td>30 ms</td><td>1</td><td>with an exit</td>", folder.Page());
        Assert.Contains("<td>51.000</td><td>a CRC error</td>", folder.Page());
        Assert.MatchesRegex("Self refresh +1 entry, 1 exit, 1 update", Linksim.Run("check", folder.Path).Out);
        Assert.AreEqual("0 1 10 11 10 100 0", VcdValues("psr_state"));
        Assert.AreEqual("0 1 0", VcdValues("psr_errors"));
    }

    [TestMethod]
    public void TheBrightnessIsShownWithWhatSetIt()
    {
        MakeUp(folder, trace =>
        {
            trace.Add(new BrightnessEvent(Ms(1), 0.5, null, "vesa", Hertz: 200));
            trace.Add(new BrightnessEvent(Ms(2), 0.75, null, "<b>"));
            trace.Add(new BrightnessEvent(Ms(3), 0.25, 100, "intel"));
            trace.Add(new BrightnessEvent(Ms(4), 0, null, "off"));
        });
        Linksim.Run("report", folder.Path).Expect(0);

        Assert.Contains(
            "25 % (100 nits), set by Intel's interface at 354h, after 2 changes",
            Linksim.Run("check", folder.Path).Out
        );
        Assert.MatchesRegex(
            "(?s)50 %, set by VESA&#39;s level at 722h, at 200 Hz.*set by &lt;b&gt;.*>off<",
            folder.Page()
        );
        Assert.AreEqual($"0 {500:b} {750:b} {250:b} 0", VcdValues("brightness_permille"));
    }

    [TestMethod]
    [DataRow("psr.picture", "Stale picture", 3)]
    [DataRow("frame.crc", "Received frame", 2)]
    public void AStalePictureIsShownBesideTheOneMeant(string rule, string title, int pictures)
    {
        var canvas = new Formats.Pictures.Canvas(64, 32, new PixelFormat(8));
        var result = new RunResult([new(rule, Severity.Error, 1500, "Wrong.")]);

        MakeUp(folder, null, result, Picture.Pattern("red").Render(canvas), Picture.Pattern("bars").Render(canvas));

        Assert.Contains($"<h2>{title}</h2>", folder.Page());
        Assert.HasCount(
            pictures,
            folder.Page().Split("data:image/png")[1..].Select(rest => rest.Split('"')[0]).Distinct()
        );
    }

    [TestMethod]
    public void ALongRunMakesASmallPage()
    {
        MakeUp(folder, trace =>
        {
            for (int i = 0; i < 5000; i++)
            {
                trace.Add(Status(10 * i, PsrState.Entering, SinkStatus.Aligned | SinkStatus.VideoValid));
                trace.Add(new PacketEvent(Ms(10 * i), new VscPacket(2, VscFlags.Active, Top: i).ToPacket(), default));
                trace.Add(Status((10 * i) + 2, PsrState.Active, errors: PsrErrors.Crc));
                trace.Add(new BrightnessEvent(Ms((10 * i) + 3), i % 100 / 100.0, null, "vesa"));
                trace.Add(Status((10 * i) + 7, PsrState.Inactive));
            }
        });

        Assert.IsLessThan(250_000, folder.Page().Length);
        Assert.MatchesRegex("(?s)too close to be drawn apart.*4984 rows left out.*4950 rows left out", folder.Page());
    }

    [TestMethod]
    public void ATrackKeepsOneSpikeAmongManyChanges()
    {
        var track = new Track();

        for (int i = 0; i < 100_000; i++)
        {
            track.Set(Ms(i), i == 54_321 ? 99 : i % 2);
        }

        Assert.IsInRange(Track.MostSteps / 3, Track.MostSteps, track.Steps.Count);
        TrackStep spike = track.Steps.Single(step => step.High == 99);
        Assert.IsInRange(spike.From.Milliseconds, spike.To.Milliseconds, 54_321);
    }

    [TestMethod]
    public void TheLiveViewTellsTheFirstChangesAndEveryError()
    {
        var live = new LiveSelfRefresh();

        List<string> lines =
        [
            .. Enumerable.Range(0, 100).SelectMany(i => live.Take(Status(i, (PsrState)(2 + (i % 2))))),
            .. live.Take(Status(100, PsrState.Updating, errors: PsrErrors.Storage)),
            .. live.Take(Status(6000, PsrState.Leaving, errors: PsrErrors.Storage)),
        ];

        Assert.HasCount(15, lines);
        Assert.AreEqual("Self refresh: active", lines[0]);
        Assert.AreSequenceEqual(["The sink flags a storage error", "Self refresh: leaving"], lines[^2..]);
    }

    [TestMethod]
    public void TheLiveViewTellsOfSelfRefreshAndNotOfTheLinkThatRestsMeanwhile()
    {
        const string Settings = "sink.psr=2; source.psr=true; source.psr_after=2; source.psr_hold=2ms";
        Panel panel = TinyPanels.Parse(TinyPanels.Text(width: 128, height: 32, vBlank: 60));
        using var text = new StringWriter();
        using var screen = new LiveScreen(new Terminal(text, text, () => null, false, default), quiet: false);
        var options = new BenchOptions
        {
            Scenario = Rig.Set(Settings),
            Observer = new WatchView(screen, panel, Rig.Set(Settings)),
        };
        using var bench = Bench.Open(panel, options);

        bench.Send(Picture.Pattern("bars"), 5);

        string told = text.ToString();
        Assert.MatchesRegex(
            "(?s)Video on.*refresh: entering.*refresh: active.*refresh: updating.*refresh: leaving",
            told
        );
        Assert.DoesNotMatchRegex(
            "Link lost|Link down|Video off",
            told[..told.LastIndexOf("refresh: leaving", StringComparison.Ordinal)]
        );
    }

    [TestMethod]
    public void FrameTimesAreShownAgainstTheRangeAndACompressedPictureIsNotJudged()
    {
        string line = "run --panel LS140-MODERN --refresh 120 --frames 3 --set source.vrr=true --out";

        string summary = Linksim.Run([.. line.Split(' '), folder.Path]).Expect(0).Out;

        Assert.MatchesRegex(@"Compression +DSC, .* the picture is not judged\s+Adaptive sync +frames at", summary);
        Assert.Contains("range is green: 8.33 to 20.83 ms, or 120 to 48 Hz", folder.Page());
        Assert.DoesNotContain("Received frame", folder.Page());
    }

    private static StatusEvent Status(
        double ms,
        PsrState state,
        SinkStatus link = default,
        PsrErrors errors = default
    ) => new(Ms(ms), link.With(state, errors));

    private string VcdValues(string name)
    {
        string[][] lines = [.. File.ReadLines(folder["pins.vcd"]).Select(line => line.Split(' '))];
        string code = lines.Single(words => words is ["$var", ..] && words[4] == name)[3];
        return string.Join(
            ' ',
            lines.Where(words => words is [['b', ..], _] && words[1] == code).Select(words => words[0][1..])
        );
    }
}
