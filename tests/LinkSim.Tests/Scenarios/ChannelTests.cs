using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Scenarios;

[TestClass]
public sealed class ChannelTests
{
    /// <summary>
    /// Worked out from docs/reference/scenarios.md: 400 mV falls to 100 mV at 12.04 dB, which is 17.03 dB stated at 5.4
    /// Gb/s for a link at 2.7.
    /// </summary>
    [TestMethod]
    [DataRow(5.4, 12.0, true)]
    [DataRow(5.4, 12.1, false)]
    [DataRow(2.7, 17.0, true)]
    [DataRow(2.7, 17.1, false)]
    public void ClockRecoveryNeedsAHundredMillivolts(double gbps, double loss, bool recovers) =>
        Assert.AreEqual(
            recovers,
            LossModel
                .At(loss, LinkRate.Parse(FormattableString.Invariant($"{gbps}")), default)
                .Reach.HasFlag(LockEntry.ClockRecovery)
        );

    [TestMethod]
    public void MoreLossNeedsMoreDriveAndThenALowerRate()
    {
        string[] trained =
        [
            .. Enumerable
                .Range(0, 9)
                .Select(step =>
                    Story
                        .Of($"channel.loss={5 * step}dB", TinyPanels.Text(rate: "5.4"), frames: 1)
                        .Trainings.SingleOrDefault()
                ),
        ];
        Assert.AreEqual("4 x 5.4 Gb/s (swing 0, pre-emphasis 0)", trained[0]);
        Assert.MatchesRegex(@"^4 x 5.4 Gb/s \(swing \d, pre-emphasis [12]", trained[3]);
        Assert.StartsWith("4 x 2.7", trained[4]);
        Assert.IsNull(trained[8]);
    }

    [TestMethod]
    public void EachLaneTrainsToItsOwnLoss() =>
        Story.OnBothBoards("channel.loss=[0, 20]", story =>
            Assert.MatchesRegex(
                @"\(swing 0, pre-emphasis 0; swing \d, pre-emphasis [1-3]\)",
                story.Trainings.Single(),
                story.Result.Clean().ToString()
            )
        );

    /// <summary>
    /// A flipped bit makes one or two bad code groups, sooner or later, so the count lies between the flips and twice
    /// that.
    /// </summary>
    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void BitErrorsComeAtTheRateAskedForOnTheLaneAskedFor(string board)
    {
        Surroundings.NeedBoard(board);
        using var rig = new Rig(board, TinyPanels.Parse(Story.FullHdLink), "channel.ber=[0, 1e-4]");
        rig.Bench.Train();
        rig.Read(DpcdAddress.SymbolErrorCount, 4);
        rig.Wait(4000);
        byte[] counts = rig.Bench.ReadDpcd(DpcdAddress.SymbolErrorCount, 4);
        const double Flips = 2.7e9 * 4e-3 * 1e-4;
        Assert.AreEqual(0x8000, BitConverter.ToUInt16(counts, 0));
        Assert.IsInRange(0.9 * Flips, 2.1 * Flips, BitConverter.ToUInt16(counts, 2) & 0x7FFF);
    }

    [TestMethod]
    [DataRow("channel.skew=[0, 9]", "")]
    [DataRow("channel.order=[1, 0]", "link.lane-order")]
    [DataRow("channel.inverted=[1]", "link.training")]
    public void WiringFaultsShowAlikeOnBothBoards(string settings, string rule) =>
        Story.OnBothBoards(settings, story =>
            Assert.AreEqual(rule, story.Rules.Split(' ')[0], story.Result.ToString())
        );

    [TestMethod]
    [DataRow("90 02 02 00", "00 77")]
    [DataRow("80 02 70 00 01", "00")]
    [DataRow("80 06 00 00 02", "00")]
    public void AnyRequestThatDropsTheLinkRaisesAnIrq(string request, string reply)
    {
        foreach (string board in Surroundings.Boards())
        {
            using var rig = new Rig(
                board,
                TinyPanels.Parse(Story.FullHdLink),
                "sink.aux=[{ action = \"lose-lock\", address = \"0x202..0x600\", skip = 3 }]"
            );
            rig.Bench.Train();
            Assert.AreEqual(
                (reply, WaitCondition.HpdLow),
                (rig.Aux(request), rig.Wait(100, WaitCondition.HpdLow) & WaitCondition.HpdLow),
                board
            );
        }
    }

    [TestMethod]
    [DataRow("sink.aux=[{ action = \"garble\", address = 0, value = 0xF0, count = 1 }]", "00e1fa")]
    [DataRow("sink.aux=[{ action = \"fill\", address = \"1..2\" }]", "00ffff")]
    [DataRow("sink.aux=[{ action = \"short\", on = \"read\" }]", "0011")]
    [DataRow("sink.aux=[{ action = \"invalid\" }]", "30")]
    [DataRow(
        "sink.aux=[{ action = \"nack\", on = \"write\" }, { action = \"defer\", skip = 1 }, "
            + "{ action = \"silence\", address = 2 }]",
        "00110a"
    )]
    [DataRow("sink.dpcd.DPCD_REV=\"14 1e\"", "00141e")]
    public void AuxFaultsChangeJustTheRepliesThatTheyMatch(string settings, string reply)
    {
        foreach (string board in Surroundings.Boards())
        {
            using var rig = new Rig(board, settings: settings);
            rig.Bench.PowerOn();
            Assert.AreEqual(reply, rig.Aux("90 00 00 01").Replace(" ", "", StringComparison.Ordinal), board);
        }
    }
}
