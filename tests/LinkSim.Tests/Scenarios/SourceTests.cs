using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Scenarios;

/// <summary>The reference source copes with what a scenario does to it, and does what its own part asks.</summary>
[TestClass]
public sealed class SourceTests
{
    // Frames of 3.7 ms, so that an event at 30 ms falls well inside a run of 12 on either board.
    private static readonly string Slow = TinyPanels.Text(lanes: 2, rate: "1.62", clockKhz: 1000);

    [TestMethod]
    [DataRow("irq", 1, 1, 1)]
    [DataRow("glitch", 0, 1, 1)]
    [DataRow("lose-lock", 1, 2, 1)]
    [DataRow("unplug", 0, 2, 2)]
    public void APulseOnHpdGetsTheAnswerThatItsLengthCallsFor(
        string action,
        int statusReads,
        int trainings,
        int capabilityReads
    ) => WithEvent($"\"{action}\"", story =>
        {
            Assert.AreEqual(
                (statusReads, trainings, capabilityReads),
                (story.Replies("900200").Count, story.Trainings.Count, story.Replies("900000").Count)
            );
            Assert.AreEqual(trainings == 1 ? "" : "link.lost", story.Rules, story.Result.ToString());
            Assert.AreEqual(
                30_000,
                story.Edges(Pins.Hpd, false)[0].Microseconds - story.Edges(Pins.Vccs90, true)[0].Microseconds,
                3
            );
            Assert.AreEqual(story.Events.OfType<FrameSentEvent>().Last().Crc, story.Result.LastCrc);
        });

    [TestMethod]
    public void AnIrqAsVideoStartsIsNotLeftUntilT8HasPassed()
    {
        Story story = Story.Of(
            "source.t8=150ms; sink.aux=[{ action = \"lose-lock\", address = \"TEST_SINK\", count = 1 }]"
        );
        Assert.HasCount(2, story.Trainings);
        Assert.DoesNotContain("hpd.irq", story.Rules);
    }

    [TestMethod]
    public void AnIgnoredIrqIsAFinding() =>
        Story
            .Of("source.answer_irq=false; sink.event=[{ at = \"30ms\", action = \"irq\" }]", Slow, frames: 80)
            .Result.Error("hpd.irq");

    [TestMethod]
    [DataRow(1.62, "01", 2)]
    [DataRow(5.4, "02", 1)]
    public void ATrainingRequestIsServedIfItCanBe(double rate, string response, int trainings) =>
        WithEvent(FormattableString.Invariant($"\"test-training\", rate = {rate}, lanes = 1"), story =>
        {
            Assert.HasCount(1, story.Replies($"80026000{response}"));
            Assert.HasCount(trainings, story.Trainings);
            Assert.StartsWith(trainings == 2 ? "1 x 1.62" : "2 x 1.62", story.Trainings[^1]);
        });

    [TestMethod]
    public void APatternRequestChangesThePicture()
    {
        using var plain = new Rig("sim", TinyPanels.Parse(Slow));
        FrameCrc? lines = plain.Bench.Send(Picture.Pattern("lines"));
        WithEvent("\"test-pattern\", pattern = \"lines\"", story =>
            Assert.AreEqual(lines, story.Result.Clean().LastCrc)
        );
    }

    [TestMethod]
    public void AnEdidRequestIsAnsweredWithTheChecksum() =>
        WithEvent("\"test-edid\"", story =>
            Assert.AreEqual(
                (1, 1),
                (story.Replies($"80026100{TinyPanels.Edid(1)[127]:x2}").Count, story.Replies("8002600005").Count)
            )
        );

    [TestMethod]
    [DataRow(0, "")]
    [DataRow(1, "frame.test-crc")]
    public void OneWrongBitInTestCrcIsAFinding(int flip, string rules) =>
        Assert.AreEqual(
            rules,
            Story.Of($"sink.aux=[{{ action = \"garble\", address = \"TEST_CRC_R_CR\", value = {flip} }}]", Slow).Rules
        );

    [TestMethod]
    public void ALateHpdIsMeasuredAndTheRunGoesOn() =>
        Story.OnBothBoards("sink.t3=300ms", story =>
            Assert.AreEqual(
                ("300", 1),
                (
                    story.Result.Findings.Single(finding => finding.Rule == "power.t3").Measured[..3],
                    story.Trainings.Count
                )
            )
        );

    [TestMethod]
    public void AWreckedStreamHasNoFrameRateToBandAgainst() =>
        Assert.DoesNotContain(
            "banding",
            Linksim
                .Run("run", "--panel", "N133BGE-E51", "--frames", "1", "--set", "channel.ber=1e-2", "--json")
                .Expect(1)
                .Rules
        );

    [TestMethod]
    public void ALinkThatAlwaysDropsIsGivenUp() =>
        Story
            .Of("sink.aux=[{ action = \"lose-lock\", address = \"TEST_SINK\" }]", Slow, frames: 12)
            .Result.Error("link.unstable");

    [TestMethod]
    [DataRow("rate", "4 x 1.62")]
    [DataRow("lanes", "2 x 2.7")]
    [DataRow("rising", "1 x 1.62")]
    [DataRow("none", null)]
    public void FallbackGoesInTheOrderAskedFor(string order, string reached) =>
        Assert.AreEqual(
            reached,
            Story
                .Of(
                    $"source.fallback={order}; sink.lock=[{{ rate = 2.7, lanes = [3], reach = \"nothing\" }}]",
                    TinyPanels.Text()
                )
                .Trainings.SingleOrDefault()
                ?.Split(" Gb/s")[0]
        );

    [TestMethod]
    public void FastTrainingNeedsNoHandshake() =>
        Story.OnBothBoards("source.fast_training=true", story =>
            Assert.IsEmpty(
                story.Aux.Where(line => line.StartsWith("800102", StringComparison.Ordinal) && line[9] != '0'),
                story.Result.Clean().ToString()
            )
        );

    [TestMethod]
    public void SleepEndsTheLinkAndWakingTrainsItAgain() =>
        Story.OnBothBoards(
            "source.sleep_after=2; source.sleep=1ms",
            story =>
                Assert.AreEqual(
                    (2, 2, 4L),
                    (story.Trainings.Count, story.Replies("8006000002").Count, story.Result.Clean().FramesFresh)
                ),
            frames: 4
        );

    [TestMethod]
    public void TheRefreshRateSwitchesOnALiveLink()
    {
        string faster = Slow[
            Slow.IndexOf("[[mode]]", StringComparison.Ordinal)..Slow.IndexOf("[power]", StringComparison.Ordinal)
        ]
            .Replace("1000kHz", "1109kHz", StringComparison.Ordinal);
        Story.OnBothBoards(
            "source.switch_after=2; source.switch_to=300Hz",
            story =>
            {
                Assert.AreEqual((1, 2), (story.Trainings.Count, story.Events.OfType<AttributesEvent>().Count()));
                Assert.AreEqual(1109, story.Result.Clean().Mode.PixelClockKhz);
            },
            Slow + faster,
            frames: 5
        );
    }

    [TestMethod]
    public void OnePwmFrequencySuitsBothRefreshRates() =>
        Assert.IsEmpty(
            Linksim
                .Run("run", "--panel", "N133BGE-E51", "--frames", "8", "--set", "source.switch_to=40", "--json")
                .Expect(0)
                .Json["findings"]
                .AsArray()
        );

    [TestMethod]
    public void TheBacklightCanGoOverAux() => Story.OnBothBoards("sink.aux_backlight=true; source.duty=25%", story =>
        {
            story.Result.Clean();
            Assert.HasCount(1, story.Replies("80072102024000"));
            Assert.IsTrue(story.SinkWas(SinkStatus.BacklightOn));
            Assert.IsEmpty(story.Edges(Pins.LedEn, true));
        });

    [TestMethod]
    [DataRow("bist", (uint)SinkStatus.ShowsSelfTest)]
    [DataRow("cabc", (uint)SinkStatus.CabcOn)]
    public void OptionalPinsActOnlyOnPanelsThatHaveThem(string pin, uint status)
    {
        Story.OnBothBoards(
            $"source.{pin}=true",
            story => Assert.IsTrue(story.SinkWas((SinkStatus)status)),
            $"pins = [\"{pin}_en\"]\n{Story.FullHdLink}"
        );
        Story.OnBothBoards($"source.{pin}=true", story => Assert.IsFalse(story.SinkWas((SinkStatus)status)));
    }

    /// <summary>The limits are the N133BGE-E51 datasheet's.</summary>
    [TestMethod]
    [DataRow("t1", "0.5ms", "0.49ms")]
    [DataRow("t1", "10ms", "10.01ms")]
    [DataRow("t11", "10ms", "10.01ms")]
    [DataRow("t12", "500ms", "499ms")]
    [DataRow("t10", "499ms", "501ms")]
    [DataRow("tA", "0.5ms", "0.49ms")]
    [DataRow("tE", "1ms", "0.99ms")]
    [DataRow("tF", "1ms", "0.99ms")]
    public void ASetDelayLandsOnItsSideOfTheLimit(string step, string inside, string outside)
    {
        string[] Rules(string delay) =>
            [
                .. Linksim
                    .Run("run", "--panel", "N133BGE-E51", "--frames", "1", "--json", "--set", $"source.{step}={delay}")
                    .Json["findings"]
                    .AsArray()
                    .Select(finding => (string)finding["rule"]),
            ];
        Assert.IsEmpty(Rules(inside));
        CollectionAssert.AreEqual(new[] { $"power.{step}" }, Rules(outside));
    }

    private static void WithEvent(string action, Action<Story> check) =>
        Story.OnBothBoards($"sink.event=[{{ at = \"30ms\", action = {action} }}]", check, Slow, frames: 12);

    [TestMethod]
    [DataRow(
        "source.sleep_after=1; sink.event=[{ at = \"72ms\", action = \"unplug\" }]",
        2,
        DisplayName = "an unplug while LED_VCCS falls"
    )]
    [DataRow(
        "source.sleep_after=1; source.sleep=200ms; sink.event=[{ at = \"120ms\", action = \"unplug\" }]",
        2,
        DisplayName = "an unplug during sleep"
    )]
    [DataRow("source.switch_to=40", 1, DisplayName = "a switch that no picture follows")]
    public void ThePowerSequenceHoldsWhateverComesInItsMidst(string settings, int frames)
    {
        using var rig = new Rig("sim", Panel.Load("N133BGE-E51"), $"sink.events_from=training; {settings}");
        RunResult result = rig.Run(frames);
        Assert.AreEqual(
            settings == "source.switch_to=40" ? Verdict.Incomplete : Verdict.Pass,
            result.Verdict,
            result.ToString()
        );
    }

    [TestMethod]
    public void AnIrqAtAnyMomentOfTheBacklightsStepsBreaksNoneOfThem()
    {
        // The steps lie from 44 to 51 ms after training, and from 67 to 75.
        // The status read that answers the IRQ takes 4 ms.
        foreach (int at in Enumerable.Range(42, 34))
        {
            using var rig = new Rig(
                "sim",
                Panel.Load("N133BGE-E51"),
                $"sink.events_from=training; sink.event=[{{ at = \"{at}ms\", action = \"irq\" }}]; "
                    + $"sink.aux=[{{ action = \"defer\", address = \"0x200\", count = 7 }}]"
            );
            rig.Run(1).Clean();
        }
    }
}
