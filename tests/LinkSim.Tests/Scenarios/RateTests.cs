using LinkSim.Formats.Panels;
using LinkSim.Lab;
using LinkSim.Lab.Reference;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Scenarios;

/// <summary>8.1 Gb/s, the rate table and the extended capabilities, where no board differs from another.</summary>
[TestClass]
public sealed class RateTests
{
    [TestMethod]
    public void Tps4IsItsFourKSymbolsAndTheStandardKeyStream()
    {
        ushort[] period = TrainingPatternSet.Of(LinkPattern.Tps4).ToArray();
        Assert.HasCount(252, period);

        // K28.0, K28.5, K28.5, K28.0, and the keys that PCI Express publishes for the same scrambler.
        Assert.AreSequenceEqual(
            new ushort[] { 0x11C, 0x1BC, 0x1BC, 0x11C, 0xFF, 0x17, 0xC0, 0x14, 0xB2, 0xE7, 0x02, 0x82 },
            period[..12]
        );
    }

    [TestMethod]
    [DataRow("sink.max_rate=8.1", "2 x 8.1")]
    [DataRow("sink.max_rate=8.1; source.extended_capabilities=false", "2 x 5.4")]
    [DataRow("sink.max_rate=8.1; sink.dpcd.0x2200=000000", "2 x 5.4", DisplayName = "zeros at 2200h")]
    [DataRow("sink.rates=[2.16, 4.32]", "2 x 4.32")]
    [DataRow("sink.rates=[2.16, 4.32]; source.rate_table=false", "2 x 2.7")]
    [DataRow(
        "sink.dpcd.0x010=302a1127; sink.dpcd.0x700=03",
        "2 x 2.16",
        DisplayName = "a table with a rate that the link lacks"
    )]
    public void TheSourceTakesTheTopRateThatItKnowsOf(string settings, string link)
    {
        var story = Story.Of(settings);
        Assert.StartsWith(link, story.Trainings.Single());
        Assert.AreEqual("", story.Rules, story.Result.ToString());
    }

    [TestMethod]
    [DataRow("sink.max_rate=2.16", "list the table in rates")]
    [DataRow("sink.rates=[2.7, 1.62]", "rates that rise")]
    [DataRow("sink.rates=[2.5]", "multiple of 0.27")]
    public void AWrongTableIsRefused(string setting, string cause) =>
        Linksim.Run("run", "--set", setting).ExpectRefusal(cause);

    [TestMethod]
    public void ABoardThatLacksARateSaysSo()
    {
        // The rates of a Genesys 2.
        var board = new Welcome(0, 1, 0x00111541, 0, 0, 0);
        string Check(int clockKhz, LinkRate? rate)
        {
            Panel panel = TinyPanels.Parse(TinyPanels.Text(rate: "8.1", width: 1000, clockKhz: clockKhz, vBlank: 8));
            return VideoRequest
                .For(panel, new BenchOptions { Rate = rate })
                .CheckBoard(board, PanelLink.Of(panel), rate is not null);
        }

        Assert.IsNull(Check(500_000, LinkRate.Hbr2));
        Assert.Contains("4.32 Gb/s or 5.4 Gb/s, so the link is slower", Check(500_000, null));
        Assert.Contains(
            "cannot run at 8.1 Gb/s",
            Assert.Throws<InputException>(() => Check(500_000, LinkRate.Hbr3)).Message
        );
        Assert.Contains("fits no slower link", Assert.Throws<InputException>(() => Check(900_000, null)).Message);
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void ABoardListsItsRates(string board)
    {
        Surroundings.NeedBoard(board);
        int[] rates =
        [
            .. Linksim
                .Run("boards", "rates", "--board", board, "--json")
                .Expect(0)
                .Json["ratesMbps"]
                .AsArray()
                .Select(rate => (int)rate),
        ];
        Assert.AreSequenceEqual(Enumerable.Range(6, 25).Select(code => 270 * code), rates);
    }
}
