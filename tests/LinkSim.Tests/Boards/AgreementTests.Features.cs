using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

public sealed partial class AgreementTests
{
    private static readonly string[] FeatureGroups = ["psr", "vrr", "mso", "dsc", "backlight"];

    public static IEnumerable<string> FeatureScenarios =>
        Scenario.SuiteNames.Where(name => FeatureGroups.Contains(name.Split('.')[0]));

    [TestMethod]
    [DynamicData(nameof(FeatureScenarios))]
    public void TheSuitesScenariosForTodaysFeaturesGoAlike(string name)
    {
        string sim = PlayScenario("sim", name);
        Assert.AreEqual(sim, PlayScenario("rtl", name));
    }

    /// <summary>Plays it on a panel with short frames, where it must pass, and tells what happened.</summary>
    private static string PlayScenario(string board, string name)
    {
        string group = name.Split('.')[0];
        Scenario scenario = group switch
        {
            "psr" => Scenario.Load(name).With("source.psr_hold", "3ms"),
            "vrr" => Scenario.Load(name).With("sink.refresh_range", "[200, 500]"),
            _ => Scenario.Load(name),
        };

        // A line lasts 10 us, and a frame 0.4 ms, or 2 ms where it has to lie within a range that an EDID can give.
        string panel = TinyPanels.Text(
            rate: "1.62",
            width: 128,
            height: 16,
            hBlank: 72,
            vBlank: group == "vrr" ? 184 : 24,
            clockKhz: 20_000
        );
        var trace = new TraceLog();
        var trial = new Trial(
            name,
            TinyPanels.Parse(group == "mso" ? $"segments = 2\n{panel}" : panel),
            new BenchOptions
            {
                Board = board,
                Observer = trace,
                Scenario = scenario,
            }
        )
        {
            Picture = Picture.Pattern("noise"),
        };
        RunResult result = new ReferenceUnderTest().Run(trial, CancellationToken.None);
        Assert.IsTrue(result.Passed, $"{board}: {result}");

        const SinkStatus shows = SinkStatus.ShowsBlack | SinkStatus.ShowsVideo | SinkStatus.ShowsBuffer;
        List<SinkStatus> statuses = [.. trace.Of<StatusEvent>().Select(e => e.Status)];
        return string.Join(
            '\n',
            Changes("findings", result.Findings.Select(finding => finding.Rule)),
            Changes("states", statuses.Select(status => status.State())),
            Changes("errors", statuses.Select(status => status.Errors())),
            Changes("display", statuses.Select(status => status & shows)),
            Changes("hpd", trace.Of<PinEvent>().Where(e => e.Pin == Pins.Hpd).Select(e => e.Level)),
            Changes("packets", trace.Of<PacketEvent>().Select(e => Convert.ToHexString(e.Packet.Bytes))),
            Changes("shown", trace.Of<ShownEvent>().Select(e => e.Crc)),
            Changes("brightness", trace.Of<BrightnessEvent>().Select(e => (e.Level, e.Nits, e.By))),
            Changes("frames", trace.Of<FrameReceivedEvent>().Select(e => Untimed(e.Frame))),
            Changes("writes", trace.Of<AuxEvent>().Where(IsNativeWrite).Select(e => Convert.ToHexString(e.Bytes)))
        );
    }

    private static bool IsNativeWrite(AuxEvent e) => !e.IsReply && e.Bytes[0] >> 4 == 8;

    private static FrameReport Untimed(FrameReport frame) =>
        frame with
        {
            Flags = frame.Flags & ~(FrameFlags.Captured | FrameFlags.SecondBuffer),
            TotalLines = 0,
            TotalSymbols = 0,
        };

    /// <summary>Each value that differs from the one before, since pictures repeat more often on rtl.</summary>
    private static string Changes<T>(string what, IEnumerable<T> values)
    {
        string[] texts = [.. values.Select(value => $"{value}")];
        return $"{what}: {string.Join(" | ", texts.Where((text, i) => i == 0 || text != texts[i - 1]))}";
    }
}
