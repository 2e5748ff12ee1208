using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Scenarios;

/// <summary>Each built-in scenario shows the symptom that was reported from the field, alike on sim and rtl.</summary>
[TestClass]
public sealed class FieldFaultTests
{
    private const string ReadCapabilities = "900000",
        ReadStatus = "900202",
        ReadEdid = "500050";

    private static readonly Dictionary<string, (string Rules, Action<Story> Symptom)> Symptoms = new()
    {
        ["aux-drops-link"] = ("link.lost", story => Assert.HasCount(2, story.Trainings)),
        ["aux-silent"] = ("aux.failed", story =>
            CollectionAssert.AreEqual(Enumerable.Repeat("", 32).ToList(), story.Replies(""))
        ),
        ["backlight-bit-count-zero"] = ("", story =>
            Assert.AreEqual(("00000a0a", "0.50 0.25"), (story.Replies("900724").Single(), Brightness(story)))
        ),
        ["backlight-enable-by-pin"] = ("", story =>
            Assert.AreEqual((1, "0.50 0.25"), (story.Edges(Pins.LedEn, true).Count, Brightness(story)))
        ),
        ["backlight-ignores-intel"] = ("backlight.stuck", story =>
            Assert.AreEqual(("00,00", "0.00"), (string.Join(',', story.Replies("800354")), Brightness(story)))
        ),
        ["backlight-oui-stops-vesa"] = ("backlight.stuck", story =>
            Assert.AreEqual(("00,00", "0.00"), (string.Join(',', story.Replies("800722")), Brightness(story)))
        ),
        ["backlight-wraps"] = ("backlight.stuck", story => Assert.AreEqual("0.50 0.00", Brightness(story))),
        ["bad-lane-by-chance"] = ("link.training", story => Assert.StartsWith("0017", story.Replies(ReadStatus)[^1])),
        ["defer-during-edid"] = ("", story =>
            Assert.AreEqual(18, story.Replies(ReadEdid).Count(reply => reply == "20"))
        ),
        ["edid-nack"] = ("edid.read", story => Assert.AreEqual("40", story.Replies("400050")[0])),
        ["edid-rubbish"] = ("edid.read", story =>
            Assert.AreEqual(
                ("0000ffffffffffff00", "00" + new string('f', 32)),
                (story.Replies(ReadEdid)[1][..18], story.Replies(ReadEdid)[2])
            )
        ),
        ["fails-on-tps4"] = ("link.training", story =>
            Assert.AreSequenceEqual(["0011", "0000"], story.Replies(ReadStatus).Select(reply => reply[..4]).Take(2))
        ),
        ["forgets-fast-training"] = ("link.fast-training", story =>
            Assert.Contains("swing 1", story.Trainings.Single())
        ),
        ["hpd-spike"] = ("", story =>
            Assert.AreEqual((2, ""), (story.Edges(Pins.Hpd, true).Count, story.Replies(ReadCapabilities)[0]))
        ),
        ["lane-never-equalises"] = ("link.training", story => Assert.StartsWith("0071", story.Replies(ReadStatus)[^1])),
        ["locks-too-early"] = ("link.symbols frame.crc", story => Assert.Contains("swing 0", story.Trainings.Single())),
        ["many-defers"] = ("", story =>
            Assert.AreEqual(20, story.Replies(ReadCapabilities).TakeWhile(reply => reply == "20").Count())
        ),
        ["never-locks"] = ("link.training", story =>
            Assert.AreEqual("0000", story.Replies(ReadStatus).Select(reply => reply[..4]).Distinct().Single())
        ),
        ["no-hpd-wire"] = ("hpd.absent", story =>
            Assert.AreEqual((0, 1), (story.Edges(Pins.Hpd, true).Count, story.Trainings.Count))
        ),
        ["psr-black-after-update"] = ("source.psr psr.error", story => Assert.AreEqual("0 1 2 3 7 0", States(story))),
        ["psr-black-in-training"] = ("psr.picture", story => Assert.AreEqual(3, Blinks(story))),
        ["psr-early-update"] = ("psr.picture psr.early-update", story =>
            Assert.Contains("torn", story.Result.Error("psr.picture"))
        ),
        ["psr-long-setup"] = ("", story => Assert.HasCount(1, story.Replies("800170000d"))),
        ["psr-private-writes"] = ("source.psr psr.picture", story =>
            Assert.AreEqual(("0", 1), (States(story), Blinks(story)))
        ),
        ["psr-slow-resync"] = ("", story =>
            Assert.AreEqual(("0 1 2 3 2 4 0 1 2 4 0", "0008"), (States(story), story.Replies("902009").Single()))
        ),
        ["psr-standby-mismatch"] = ("psr.link", story => Assert.Contains("stays up", story.Result.Error("psr.link"))),
        ["psr-stuck-after-power-on"] = ("source.psr psr.picture", story => Assert.AreEqual("0 1 0", States(story))),
        ["psr-wake-error"] = ("source.psr psr.error", story => Assert.AreEqual("0001", story.Replies("90200b")[0])),
        ["psr-with-vrr"] = ("psr.vrr", story =>
            Assert.AreEqual((1, 1), (story.Replies("8001070180").Count, story.Replies("8001700005").Count))
        ),
        ["short-i2c-replies"] = ("", story =>
            Assert.AreEqual(2 * (1 + 5), story.Replies(ReadEdid).Max(reply => reply.Length))
        ),
        ["slow-to-wake"] = ("", story =>
            Assert.AreEqual("00,,10,00", string.Join(',', WithoutRepeats(story.Replies("8006000001"))))
        ),
        ["top-link-only"] = ("link.fallback", story => Assert.StartsWith("1 x 2.7", story.Trainings.Single())),
        ["top-rate-flickers"] = ("link.symbols frame.crc", story =>
            Assert.StartsWith("4 x 5.4", story.Trainings.Single())
        ),
        ["understates-rate"] = ("link.training", story =>
            Assert.Contains("at most 2 x 1.62", story.Result.Error("link.training"))
        ),
        ["unwired-lane"] = ("link.training", story => Assert.StartsWith("0001", story.Replies(ReadStatus)[^1])),
    };

    public static IEnumerable<string> Names => Scenario.BuiltInNames;

    [TestMethod]
    [DynamicData(nameof(Names))]
    public void ShowsItsSymptomOnBothBoards(string name)
    {
        string panel = name switch
        {
            "aux-drops-link" => Story.FullHdLink.Replace(
                "[power]",
                "[power]\nt8 = { min = \"2ms\" }",
                StringComparison.Ordinal
            ),
            "top-link-only" => TinyPanels.Text(lanes: 1),
            "top-rate-flickers" => TinyPanels.Text(rate: "5.4", width: 3840, hBlank: 160, clockKhz: 533_280),
            "hpd-spike" => Story.FullHdLink.Replace(
                "t3 = { max = \"1ms\" }",
                "t3 = { max = \"200ms\" }",
                StringComparison.Ordinal
            ),
            "psr-long-setup" => TinyPanels.Text(lanes: 2, width: 1920, height: 32, hBlank: 160, clockKhz: 138_780),
            "psr-with-vrr" => Story.SlowFrames,
            _ => Story.FullHdLink,
        };
        long seed =
            name == "bad-lane-by-chance"
                ? Enumerable.Range(0, 50).First(each => !Story.Of(name, seed: each).Result.Passed)
                : 0;
        int frames = name is "aux-drops-link" or "locks-too-early" or "top-rate-flickers" ? 12 : 3;
        void Check(Story story)
        {
            Assert.AreEqual(
                Symptoms[name].Rules,
                story.Result.SymbolErrors > 0 ? string.Join(' ', story.Rules.Split(' ').Take(2)) : story.Rules,
                story.Result.ToString()
            );
            Symptoms[name].Symptom(story);
        }

        // The usual rest of 150 ms in self refresh takes the gateware's model half a minute, so only sim gets that.
        Check(Story.Of(name, panel, frames: frames, seed: seed));

        // A torn picture is a finding only once it has stood for 100 ms.
        string hold = name == "psr-early-update" ? "105ms" : "5ms";
        Story.OnBothBoards($"{name}; source.psr_hold={hold}", Check, panel, frames, seed);
    }

    [TestMethod]
    [DataRow("locks-too-early; source.swing=2", "")]
    [DataRow("fails-on-tps4; source.tps4=false", "")]
    [DataRow("many-defers; source.aux_tries=8", "aux.failed")]
    [DataRow("psr-black-after-update; source.psr_version=1", "")]
    [DataRow("backlight-ignores-intel; source.backlight=luminance", "")]
    [DataRow("backlight-oui-stops-vesa; source.intel_oui=false", "")]
    [DataRow("backlight-wraps; source.dim_to=63%", "")]
    public void TheAdviceInTheCommentsHolds(string settings, string rules) =>
        Assert.AreEqual(rules, Story.Of(settings, frames: 12).Rules);

    [TestMethod]
    public void AChanceOfOneInFourHitsAQuarterOfTheSeedsIndependently()
    {
        // Three standard deviations of 400 draws. A pattern from seed to seed would show in the pairs.
        string[] outcomes =
        [
            .. Linksim
                .Run("sweep", "--scenario", "bad-lane-by-chance", "--axis", "seed=1..400", "--dwell", "0ms", "--json")
                .Json["cells"]
                .AsArray()
                .Select(cell => (string)cell["outcome"]),
        ];
        Assert.AreEqual(100, outcomes.Count(outcome => outcome == "failed"), 26);
        Assert.AreEqual(25, outcomes.Zip(outcomes.Skip(1)).Count(pair => pair is ("failed", "failed")), 17);
    }

    [TestMethod]
    public void AScenarioRunsOnItsOwnPanelUnlessAnotherIsNamed()
    {
        Assert.AreEqual(
            "N133HCE-GP2",
            (string)Linksim.Run("run", "--scenario", "NEVER-LOCKS", "--json").Expect(1).Json["panel"]
        );
        Assert.AreEqual(
            "N133BGE-E51",
            (string)
                Linksim.Run("run", "--scenario", "never-locks", "--panel", "N133BGE-E51", "--json").Expect(1).Json[
                    "panel"
                ]
        );
    }

    /// <summary>The states of self refresh that the sink went through.</summary>
    private static string States(Story story) =>
        string.Join(
            ' ',
            WithoutRepeats([.. story.Events.OfType<StatusEvent>().Select(e => $"{(int)e.Status.State()}")])
        );

    /// <summary>How often the lit panel lost its picture.</summary>
    private static int Blinks(Story story) =>
        WithoutRepeats([
                .. story
                    .Events.OfType<StatusEvent>()
                    .Where(e => e.Status.HasFlag(SinkStatus.BacklightOn))
                    .Select(e =>
                        (e.Status & (SinkStatus.ShowsVideo | SinkStatus.ShowsBuffer)) == 0 ? "black" : "picture"
                    ),
            ])
            .SkipWhile(shown => shown == "black")
            .Count(shown => shown == "black");

    /// <summary>The levels of the lit backlight.</summary>
    private static string Brightness(Story story) =>
        string.Join(
            ' ',
            story
                .Events.OfType<BrightnessEvent>()
                .Where(e => e.By != "off")
                .Select(e => FormattableString.Invariant($"{e.Level:0.00}"))
        );

    private static IEnumerable<string> WithoutRepeats(List<string> replies) =>
        replies.Where((reply, i) => i == 0 || reply != replies[i - 1]);
}
