using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Scenarios;

/// <summary>The reference source with today's features. The bytes expected are those that drivers write.</summary>
[TestClass]
public sealed class ModernSourceTests
{
    private const string Psr = "source.psr=true; source.psr_hold=2ms";

    private static readonly string Modern = Panel.Load("LS140-MODERN").FileText;

    public static IEnumerable<string> Panels => Panel.BuiltInNames;

    [TestMethod]
    [DataRow(1, 1, 1)]
    [DataRow(2, 1, 1)]
    [DataRow(2, 10, 1)]
    [DataRow(2, 11, 2)]
    [DataRow(1, 12, 2)]
    [DataRow(2, 25, 3)]
    public void SelfRefreshKeepsTheCountOfPictures(int version, int frames, int entries) =>
        Story.OnBothBoards(
            $"{Psr}; sink.psr={version}",
            story =>
            {
                Assert.AreEqual("", story.Rules, story.Result.ToString());
                Assert.AreEqual((frames, 0), ((int)story.Result.FramesFresh, (int)story.Result.FramesMismatched));
                Assert.AreEqual(
                    (entries, entries),
                    ((int)story.Result.SelfRefresh.Entries, (int)story.Result.SelfRefresh.Exits)
                );
            },
            frames: frames
        );

    [TestMethod]
    [DynamicData(nameof(Panels))]
    public void EveryPanelPassesWithSelfRefresh(string panel)
    {
        string[] settings = ["--set", "sink.psr=2", "--set", "source.psr=true", "--set", "source.psr_after=1"];
        var json = Linksim.Run(["run", "--panel", panel, "--frames", "3", "--json", .. settings]).Expect(0).Json;
        Assert.AreEqual((3, 2), ((int)json["frames"]["fresh"], (int)json["psr"]["exits"]));
        Assert.IsGreaterThan(0, (int)json["psr"]["frames"]);
        Assert.IsEmpty(json["findings"].AsArray());
    }

    [TestMethod]
    [DataRow("sink.psr=1", "170=04 170=05 170=00")]
    [DataRow("sink.psr=2", "116=03 170=64 170=65 170=00 116=00")]
    [DataRow("sink.psr=2; source.psr_version=1", "170=04 170=05 170=00")]
    [DataRow("sink.psr=2; source.psr_link=on", "170=06 170=07 170=00")]
    [DataRow("sink.psr=2; source.dsc=true", "170=04 170=05 170=00")]
    [DataRow("sink.psr=1; sink.psr_setup=330us; source.switch_to=120Hz", "170=0c 170=0d 170=00")]
    public void SelfRefreshIsSetUpForTheSinkAndTheMode(string settings, string writes)
    {
        var story = Story.Of($"{Psr}; {settings}", Modern, frames: 2);
        Assert.AreEqual(writes, Writes(story, 0x116, 0x170));
        Assert.IsTrue(story.Result.Passed, story.Result.ToString());
    }

    [TestMethod]
    [DataRow("off", 2)]
    [DataRow("on", 0)]
    public void TheLinkStopsOnlyInState2AndOnlyIfItMay(string link, int stops)
    {
        var states = new List<PsrState>();
        PsrState state = PsrState.Inactive;
        var story = Story.Of($"{Psr}; sink.psr=1; source.psr_link={link}", frames: 11);
        bool wasOn = false;
        foreach (ITraceEvent e in story.Events)
        {
            state = e is StatusEvent status ? status.Status.State() : state;
            if (e is TransmitterEvent { State.Configuration: var configuration })
            {
                if (wasOn && configuration is null)
                {
                    states.Add(state);
                }

                wasOn = configuration is not null;
            }
        }

        // The last is the power-down.
        Assert.AreSequenceEqual([.. Enumerable.Repeat(PsrState.Active, stops), PsrState.Inactive], states);
    }

    [TestMethod]
    public void AnErrorIsWrittenBackAndEndsSelfRefreshForGood()
    {
        var story = Story.Of($"{Psr}; sink.psr=1; sink.psr_faults=crc-error; source.psr_after=1", Modern, frames: 6);
        Assert.AreEqual("170=04 170=05 2006=01 170=00", Writes(story, 0x170, 0x2006));
        Assert.AreEqual((true, 6), (story.Result.Passed, (int)story.Result.FramesFresh));
    }

    [TestMethod]
    public void AnUnplugInSelfRefreshCostsOnePictureMore()
    {
        const string Unplug = "sink.event=[{ at = \"200ms\", action = \"unplug\" }]";
        RunResult result = Story.Of($"source.psr=true; {Unplug}", Modern, frames: 1).Result;
        Assert.AreEqual(
            (true, 2, 2),
            (result.Passed, (int)result.FramesFresh, (int)result.SelfRefresh.Entries),
            result.ToString()
        );
    }

    [TestMethod]
    [DataRow("source.psr=true", "self refresh")]
    [DataRow("source.vrr=true", "adaptive sync")]
    [DataRow("source.dsc=true", "compression")]
    [DataRow("source.hdr=true", "HDR")]
    [DataRow("source.backlight=vesa", "vesa")]
    [DataRow("source.backlight=luminance", "luminance")]
    [DataRow("source.backlight=intel", "intel")]
    public void WhatIsNotOfferedGetsAWarning(string setting, string feature)
    {
        RunResult result = Story.Of(setting).Result;
        Assert.IsTrue(result.Passed, result.ToString());
        Assert.Contains(feature, result.Findings.Single(finding => finding.Rule == "source.feature").Message);
    }

    [TestMethod]
    [DataRow("source.dim_to=25%", "724=0a 721=02 722=0200 720=01 722=0100 720=00")]
    [DataRow("sink.backlight_enable=pin", "724=0a 721=02 722=0200")]
    [DataRow("sink.backlight_bits=[8,10]; source.pwm=1kHz", "724=0a 728=1a 721=0a 722=0200 720=01 720=00")]
    [DataRow("sink.aux_backlight=true; sink.backlight_bits=16", "721=028000 720=01 720=00")]
    [DataRow("source.backlight=pwm", "")]
    [DataRow(
        "source.backlight=luminance; source.brightness=64%; sink.backlight_nits=800",
        "721=82 734=00d007 720=01 720=00"
    )]
    [DataRow(
        "source.backlight=intel; source.sleep_after=2",
        "300=00aa01 354=c8000000 344=10 720=01 720=00 354=c8000000 344=10 720=01 720=00"
    )]
    public void TheBacklightIsDrivenThroughEachInterface(string settings, string writes)
    {
        var story = Story.Of(settings, Modern);
        Assert.AreEqual(writes, Writes(story, 0x300, 0x344, 0x354, 0x720, 0x721, 0x722, 0x724, 0x728, 0x734));
        Assert.AreEqual("", story.Rules, story.Result.ToString());
    }

    [TestMethod]
    public void FramesVaryByTheSeedWithinTheRange()
    {
        static List<int> Lines(long seed)
        {
            var story = Story.Of("source.vrr=true", Modern, frames: 10, seed: seed);
            Assert.AreEqual(("", 10), (story.Rules, (int)story.Result.FramesFresh), story.Result.ToString());
            Assert.StartsWith("107=8001 102=", Writes(story, 0x102, 0x107));
            return [.. story.Events.OfType<FrameReceivedEvent>().Skip(1).Select(e => (int)e.Frame.TotalLines)];
        }

        // 96 MHz and 1600 pixels to a line give 1000 lines at 60 Hz, and 1250 at 48 Hz.
        List<int> lines = Lines(seed: 1);
        Assert.IsTrue(lines.All(count => count is >= 1000 and <= 1250), string.Join(' ', lines));
        Assert.IsGreaterThan(6, lines.Distinct().Count());
        Assert.AreSequenceEqual(lines, Lines(seed: 1));
        CollectionAssert.AreNotEqual(lines, Lines(seed: 2));
    }

    [TestMethod]
    [DataRow("", "", "")]
    [DataRow("source.hdr=true", "", "HdrMetadata")]
    [DataRow("source.vrr=true", "", "AdaptiveSync")]
    [DataRow("source.dsc=true", "160=01", "PictureParameters")]
    [DataRow("channel.dead=[1]", "160=01", "PictureParameters")]
    public void PacketsAndCompressionComeOnlyWhenAskedForOrNeeded(string settings, string writes, string packets)
    {
        var story = Story.Of(settings, Modern);
        IEnumerable<PacketType> types = story.Events.OfType<PacketEvent>().Select(e => e.Packet.Type).Distinct();
        Assert.AreEqual((writes, packets), (Writes(story, 0x160), string.Join(' ', types)));
        Assert.IsTrue(story.Result.Passed, story.Result.ToString());
    }

    [TestMethod]
    public void ASweepCountsOnCompressionAndOnSegments()
    {
        static string Outcomes(params string[] options) =>
            string.Join(
                ' ',
                Linksim
                    .Run(["sweep", "--dwell", "0ms", "--json", .. options])
                    .Json["cells"]
                    .AsArray()
                    .Select(cell => (string)cell["outcome"])
            );

        Assert.AreEqual(
            "clean unfit",
            Outcomes("--panel", "LS140-MODERN", "--lanes", "1", "--axis", "source.dsc=true,false")
        );
        Assert.AreEqual(
            "unfit clean",
            Outcomes("--panel", "LS135-SPLIT", "--set", "sink.max_rate=5.4", "--axis", "lanes=1,2")
        );
    }

    /// <summary>The native writes that begin at these addresses, in order, as in "170=05".</summary>
    private static string Writes(Story story, params int[] addresses) =>
        string.Join(
            ' ',
            story
                .Aux.Where(line => line[0] == '8' && addresses.Contains(Convert.ToInt32(line[1..6], 16)))
                .Select(line => $"{line[1..6].TrimStart('0')}={line[8..line.IndexOf('>', StringComparison.Ordinal)]}")
        );
}
