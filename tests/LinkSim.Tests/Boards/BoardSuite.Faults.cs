using CsCheck;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    [TestMethod]
    public void OneFlippedBitAnywhereInAnyFrameIsCaughtAndItsLaneNamed()
    {
        uint frameSymbols =
            4
            * 16
            * FramePlan.For(TinyPanels.Default.Modes[0].Timing, new PixelFormat(8), new(4, LinkRate.Hbr)).LineWords;
        Gen.Select(Gen.UInt[0, 3], Gen.UInt[0, frameSymbols - 1], Gen.Int[0, 3], Gen.Int[0, 9])
            .ForAll(RandomCases, test =>
            {
                var (frame, symbol, lane, bit) = test;
                using Rig rig = Open();
                rig.Client.Write(Register.FlipFrame, frame, symbol, (uint)((lane << 16) | (1 << bit)));
                Assert.MatchesRegex(
                    $@"^The sink counted \d symbol errors? on lane {lane}\.$",
                    rig.Run(4).Error("link.symbols")
                );
            });
    }

    [TestMethod]
    public void AFlippedPixelBitSpoilsThatFramesCrcAndIsCountedInTheDpcd()
    {
        // A line is 232 symbols here. Line 10 is active, its data starts at symbol 4, and lane 2 lags by 4.
        using Rig rig = Open(TinyPanels.Text(clockKhz: 270_000, width: 132, vBlank: 8));
        rig.Client.Write(Register.FlipFrame, 2, (10 * 232) + 4 + 4 + 20, (2 << 16) | 1);
        rig.Bench.Send(Picture.Pattern("noise"), 5);
        Assert.MatchesRegex("^00 80 00 80 0[12] 80 00 80$", rig.Read(0x210, 8));
        Assert.AreEqual("00 80 00 80 00 80 00 80", rig.Read(0x210, 8));
        RunResult result = rig.Bench.Finish();
        Assert.Contains("the first was picture 2,", result.Error("frame.crc"));
        Assert.AreEqual(1, result.FramesMismatched);
    }

    [TestMethod]
    [DataRow(2, 0x0101u, "lane 0 arrives on lane 1 and lane 1 arrives on lane 0.")]
    [DataRow(4, 0x00000101u, "lane 0 arrives on lane 1 and lane 1 arrives on lane 0.")]
    [DataRow(4, 0x02000200u, "lane 1 arrives on lane 3 and lane 3 arrives on lane 1.")]
    [DataRow(
        4,
        0x03030303u,
        "lane 0 arrives on lane 3, lane 1 arrives on lane 2, lane 2 arrives on lane 1 and lane 3 arrives on lane 0."
    )]
    public void SwappedLanesAreNamed(int lanes, uint wiring, string moves)
    {
        using Rig rig = Open(TinyPanels.Text(lanes));
        rig.Client.Write(Register.Wiring, wiring);
        RunResult result = rig.Run();
        Assert.AreEqual($"link.lane-order: The lanes are swapped: {moves}", result.Findings[0].ToString());
        Assert.IsFalse(result.Passed);
    }

    [TestMethod]
    [DataRow(true, "the source uses ASSR and the sink does not")]
    [DataRow(false, "the sink uses ASSR and the source does not")]
    public void AssrAtOneEndIsNamed(bool atSource, string words)
    {
        using var rig = new Rig(Board, settings: $"source.transmit_assr={atSource}; source.announce_assr={!atSource}");
        RunResult result = rig.Run();
        Assert.Contains(words, result.Error("link.scrambler"));
        Assert.AreEqual("link.scrambler", result.Findings[0].Rule);
    }

    [TestMethod]
    public void AWrongRateNeverLocksAndIsNamed()
    {
        using var rig = new Rig(Board, TinyPanels.Parse(TinyPanels.Text(lanes: 1)), "source.transmit_rate=5.4");
        RunResult result = rig.Run();
        Assert.Contains("transmits at 5.4 Gb/s, but set LINK_BW_SET to 2.7 Gb/s", result.Error("link.rate"));
        Assert.Contains("no clock recovery", result.Error("link.training"));
    }

    [TestMethod]
    public void AFrameThatContradictsItsMsaIsCaughtEvenIfItIsBlack()
    {
        using Rig rig = Open();
        rig.Bench.Send(Picture.Pattern("black"));
        rig.Client.Write(Register.ActiveLines, 11, 5);
        rig.Bench.Send(Picture.Pattern("black"));
        Assert.Contains("11 active lines, not 12", rig.Bench.Finish().Error("video.msa"));
    }
}
