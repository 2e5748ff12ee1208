using System.Globalization;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;
using LinkSim.Tests.Support;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Guests;
using LinkSim.Vm.Qemu;
using LinkSim.Vm.Running;

namespace LinkSim.Tests.Vm;

/// <summary>The real i915 on today's panels. What it says of itself in debugfs is held against the trace.</summary>
[TestClass]
public sealed class GuestFeatureTests
{
    private const string Modern = "LS140-MODERN";

    private static readonly string[] NothingOffered =
    [
        "sink.psr=0",
        "sink.backlight_control=pin",
        "sink.refresh_range=false",
        "sink.dsc=false",
    ];

    // One boot for each GPU serves all the tests.
    private static readonly Dictionary<Platform, GuestUnderTest> Guests = [];

    private readonly TraceLog trace = new();
    private double? refreshHz;

    [ClassCleanup]
    public static void ShutDown() => Guests.Values.ToList().ForEach(guest => guest.Dispose());

    [TestMethod]
    [DataRow("kabylake", 1, "SRDENT")]
    [DataRow("kabylake", 2, "DEEP_SLEEP")]
    [DataRow("tigerlake", 1, "SRDENT")]
    [DataRow("tigerlake", 2, "DEEP_SLEEP")]
    public void ThePanelRefreshesItselfAndShowsEachRedraw(string gpu, int version, string sourceState)
    {
        RunResult result = Pass(Platform.Named(gpu), Modern, $"sink.psr={version}");

        Assert.Contains("psr.picture", result.Held);
        Assert.IsTrue(Said("i915_edp_psr_status: PSR mode: ").All(line => line.Value == $"PSR{version} enabled"));
        Assert.IsTrue(
            Said("i915_edp_psr_status: Source PSR status: ")
                .All(line => line.Value.StartsWith(sourceState, StringComparison.Ordinal))
        );
        foreach (var (at, value) in Said("i915_psr_sink_status: Sink PSR status: "))
        {
            Assert.StartsWith("0x2 ", value);
            Assert.AreEqual(PsrState.Active, Before<StatusEvent>(at).Status.State());
            Assert.IsNull(Before<TransmitterEvent>(at).State.Configuration);
        }

        // These CRCs are of what the guest was given to draw, and owe nothing to the GPU's model.
        var drawn = trace.Of<ExpectedEvent>().Select(each => each.Crc.Value).ToHashSet();
        var shown = trace.Of<ShownEvent>().Select(each => each.Crc).ToHashSet();
        Assert.IsGreaterThanOrEqualTo(3, shown.Count);
        Assert.IsTrue(shown.IsSubsetOf(drawn));
        Assert.AreEqual(result.SelfRefresh.Entries, result.SelfRefresh.Exits);
        Assert.IsGreaterThanOrEqualTo(version == 1 ? 5 : 1, result.SelfRefresh.Entries);

        // The agent's first band is lines 241 to 360, which blocks of four round to 240 to 363.
        Assert.AreEqual(
            version == 2,
            trace.Of<PacketEvent>().Any(each => VscPacket.From(each.Packet) is { Top: 240, Height: 124 })
        );
    }

    [TestMethod]
    [DataRow("kabylake", "sink.psr=1", "crc-error", "PSR Link CRC error")]
    [DataRow("tigerlake", "sink.psr=2", "fails-after-update", "PSR sink internal error")]
    public void ASinksErrorMakesTheDriverGiveSelfRefreshUp(string gpu, string offer, string fault, string logged)
    {
        RunResult result = Pass(Platform.Named(gpu), Modern, offer, $"sink.psr_faults={fault}");

        var (at, mode) = Said("i915_edp_psr_status: PSR mode: ")[^1];
        Assert.AreEqual("disabled", mode);
        Assert.AreEqual("yes", Said("i915_edp_psr_status: PSR sink not reliable: ")[^1].Value);
        Assert.Contains(line => line.Text.Contains(logged), trace.Of<KernelEvent>());
        Assert.AreEqual(PsrState.Inactive, Before<StatusEvent>(at).Status.State());
        Assert.AreEqual(1, result.SelfRefresh.Entries);
        Assert.Contains("psr.recovery", result.Held);
    }

    [TestMethod]
    [DataRow("vesa")]
    [DataRow("intel")]
    public void TheBrightnessIsWhatSysfsSays(string control)
    {
        Pass(Platform.KabyLake, Modern, $"sink.backlight_control={control}");

        double most = Number(Said("max_brightness: ")[0].Value);
        var levels = Said("actual_brightness: ");
        Assert.HasCount(3, levels);
        foreach (var ((at, value), asked) in levels.Zip([0.5, 0.25, 1]))
        {
            Assert.AreEqual(asked, Number(value) / most, delta: 0.01);
            Assert.AreEqual(control, Before<BrightnessEvent>(at).By);
            Assert.AreEqual(asked, Before<BrightnessEvent>(at).Level, delta: 0.01);
        }
    }

    [TestMethod]
    public void FramesFollowTheFlipsWithinTheRange()
    {
        RunResult result = Pass(Platform.TigerLake, Modern, "sink.refresh_range=[40,70]");

        Assert.AreEqual("40", Said("vrr_range: Min: ")[0].Value);
        Assert.AreEqual("70", Said("vrr_range: Max: ")[0].Value);
        Assert.Contains("vrr.range", result.Held);
        Assert.AreEqual(40, result.FrameRates.MinHz, delta: 0.1);
        Assert.AreEqual(60, result.FrameRates.MaxHz, delta: 0.1);
        Assert.IsGreaterThan(6, trace.Of<FrameReceivedEvent>().DistinctBy(each => each.Frame.TotalLines / 10).Count());
    }

    [TestMethod]
    public void ASegmentedPanelShowsTheWholePicture()
    {
        RunResult result = Pass(Platform.TigerLake, Panel.SplitName);

        Assert.Contains(line => line.Text.Contains("MSO link count 2, pixel overlap 0"), trace.Of<KernelEvent>());
        Assert.AreEqual(960, trace.Of<AttributesEvent>()[^1].Attributes.Width);
        Assert.Contains("mso.segments", result.Held);
        Assert.Contains("frame.crc", result.Held);
        Linksim
            .Run("vm", "run", "--guest", TestGuest.Folder, "--panel", Panel.SplitName)
            .ExpectRefusal("--gpu tigerlake");
    }

    [TestMethod]
    public void TheStreamIsCompressedAsTheDriverSays()
    {
        RunResult result = Pass(Platform.TigerLake, Modern, "sink.dsc=true");

        Assert.AreEqual("yes", Said("i915_dsc_fec_support: DSC_Enabled: ")[0].Value);
        Assert.Contains(
            line => line.Text.EndsWith($"Slice Count = {result.Compression.Slices}", StringComparison.Ordinal),
            trace.Of<KernelEvent>()
        );
        Assert.IsTrue(((string[])["dsc.enable", "dsc.pps", "dsc.limits", "dsc.chunks"]).All(result.Held.Contains));
    }

    [TestMethod]
    public void AGpuThatLacksAFeatureSaysSo()
    {
        refreshHz = 120;

        RunResult result = Pass(Platform.KabyLake, Modern, "sink.dsc=true");

        Assert.Contains("no mode of 120 Hz", result.Findings.Single(each => each.Rule == "kernel.modeset").Message);

        Assert.Contains(
            "compression, which kabylake lacks",
            result.Findings.Single(each => each.Rule == "gpu.unused").Message
        );
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A run that must pass, on a panel that offers only what the settings name.</summary>
    private RunResult Pass(Platform gpu, string panel, params string[] settings)
    {
        var options = new GuestOptions(Guest.Open(TestGuest.Folder), gpu) { ExpectsPicture = true };
        GuestUnderTest guest;
        lock (Guests)
        {
            Guests.TryAdd(gpu, new GuestUnderTest(options, QemuProgram.Find()));
            guest = Guests[gpu];
        }

        Scenario scenario = NothingOffered.Concat(settings).Aggregate(Scenario.Ideal, (all, each) => all.With(each));
        var bench = new BenchOptions
        {
            Observer = trace,
            Scenario = scenario,
            RefreshHz = refreshHz,
        };
        RunResult result = guest.Run(new Trial("", Panel.Load(panel), bench), default);
        Assert.IsTrue(result.Passed, string.Join('\n', result.Findings));
        return result;
    }

    /// <summary>The rest of each of the agent's lines that begin so, and its place in the trace.</summary>
    private List<(int At, string Value)> Said(string start)
    {
        string prefix = $"linksim: {start}";
        List<(int, string)> lines =
        [
            .. trace
                .Events.Select((each, at) => (At: at, Text: each is KernelEvent line ? line.Text : ""))
                .Where(line => line.Text.StartsWith(prefix, StringComparison.Ordinal))
                .Select(line => (line.At, line.Text[prefix.Length..])),
        ];
        Assert.IsNotEmpty(lines, start);
        return lines;
    }

    /// <summary>The last event of a kind before the kernel logged the line at this place.</summary>
    private T Before<T>(int at)
        where T : ITraceEvent => trace.Of<T>().Last(each => each.Time <= ((KernelEvent)trace.Events[at]).LoggedAt);
}
