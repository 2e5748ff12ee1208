using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Benches;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    [TestMethod]
    public void AuxIsSilentUntilT3AndThePanelIsBlackFromT2()
    {
        using Rig rig = Open(TinyPanels.Text().Replace("500us", "5ms", StringComparison.Ordinal));
        Assert.AreEqual("", rig.Aux("90 00 00 00"));
        rig.Client.Write(Register.Pins, (uint)(Pins.Vccs10 | Pins.Vccs90));
        Assert.AreEqual("", rig.Aux("90 00 00 00"));
        Assert.IsTrue(rig.Wait(1_000_000, WaitCondition.HpdHigh).HasFlag(WaitCondition.HpdHigh));
        Assert.AreEqual("00 11 0a 84", rig.Aux("90 00 00 02"));

        long powered = rig.Trace.Of<PinEvent>().Single(e => e.Pin == Pins.Vccs90).Time.Microseconds;
        Assert.AreEqual(5000, rig.Trace.Of<PinEvent>().Single(e => e.Pin == Pins.Hpd).Time.Microseconds - powered, 2);
        Assert.AreEqual(
            200,
            rig.Trace.Of<StatusEvent>().Single(e => e.Display == "black").Time.Microseconds - powered,
            2
        );
    }

    [TestMethod]
    public void AnExchangeTakesTheTimeOfItsBitsAndATimeOut400Microseconds()
    {
        using Rig rig = OpenPowered();
        rig.Aux("90 00 00 0f");
        var messages = rig.Trace.Of<AuxEvent>();
        Assert.AreEqual(20 + 40 + (8 * 17), (messages[1].Time - messages[0].Time).Microseconds, 3);

        Assert.AreEqual("", rig.Aux("90 00"));
        Assert.AreEqual(400, (rig.Client.Now - rig.Trace.Of<AuxEvent>()[^1].Time).Microseconds, 3);
    }

    [TestMethod]
    public void OnlyWritableBitsChangeAndPowerRestoresThem()
    {
        using Rig rig = OpenPowered(
            TinyPanels.Text() + "[dpcd]\nDEVICE_SERVICE_IRQ_VECTOR = \"46\"\n0x2200 = \"14 1e\"\n"
        );
        Assert.AreEqual("00", rig.Aux("80 00 00 01 55 55"));
        Assert.AreEqual("00", rig.Aux("80 03 00 02 01 02 03"));
        Assert.AreEqual("00", rig.Aux("80 06 00 00 f9"));
        Assert.AreEqual("00", rig.Aux("80 02 01 00 05"));
        Assert.AreEqual("00", rig.Aux("8f 00 00 00 55"));
        Assert.AreEqual(("11 0a", "01 02 03", "01"), (rig.Read(0, 2), rig.Read(0x300, 3), rig.Read(0x600)));
        Assert.AreEqual(("01 42", "01 42", "14 1e"), (rig.Read(0x200, 2), rig.Read(0x2002, 2), rig.Read(0x2200, 2)));
        Assert.AreEqual(("00 00", "00"), (rig.Read(0xF0000, 2), rig.Read(0x800)));

        rig.Client.Write(Register.Pins, 0);
        Assert.IsTrue(rig.Wait(100, WaitCondition.HpdLow).HasFlag(WaitCondition.HpdLow));
        rig.Client.Write(Register.Pins, (uint)(Pins.Vccs10 | Pins.Vccs90));
        Assert.AreEqual(("00 00 00", "46"), (rig.Read(0x300, 3), rig.Read(0x201)));
    }

    [TestMethod]
    [DataRow("90 00 00", DisplayName = "native without a length")]
    [DataRow("90 00 00 10", DisplayName = "17 bytes")]
    [DataRow("80 03 00 01 aa", DisplayName = "too little data")]
    [DataRow("90 00 00 00 aa", DisplayName = "a read with data")]
    [DataRow("a0 00 00 00", DisplayName = "no such command")]
    public void AMalformedRequestGetsANack(string request)
    {
        using Rig rig = OpenPowered();
        Assert.AreEqual("10", rig.Aux(request));
    }

    [TestMethod]
    public void TheSegmentPointerHoldsUntilTheTransactionCloses()
    {
        using var rig = new Rig(Board, TinyPanels.Parse(TinyPanels.Text(edidBlocks: 5)), "source.aux_tries=1");
        rig.Bench.PowerOn();
        byte[] edid = TinyPanels.Edid(5);
        Seeded.AssertSame(edid, EdidReader.Read(rig.Bench.Port, new SourceSettings()));

        Assert.AreEqual(("00", "00"), (rig.Aux("40 00 30 00 01"), rig.Aux("40 00 50 00 10")));
        Assert.AreEqual($"00 {edid[0x110]:x2}", rig.Aux("50 00 50 00"));
        Assert.AreEqual($"00 {edid[0x111]:x2}", rig.Aux("10 00 50 00"));
        Assert.AreEqual($"00 {edid[0x012]:x2}", rig.Aux("10 00 50 00"));
        Assert.AreEqual(
            ("00", "00", "00 ff"),
            (rig.Aux("40 00 30 00 02"), rig.Aux("40 00 50 00 80"), rig.Aux("10 00 50 00"))
        );
        Assert.AreEqual("40", rig.Aux("50 00 37 00"));
    }

    [TestMethod]
    public void ASleepingSinkDropsItsLinkAndIsSlowToAnswer()
    {
        using Rig rig = Open();
        rig.Bench.Train();
        rig.Bench.WriteDpcd(0x600, 2);
        rig.Wait(2000);
        Assert.AreEqual("", rig.Aux("90 02 02 00"));
        Assert.AreEqual("00 00", rig.Aux("90 02 02 00"));
        Assert.HasCount(1, rig.Trace.Of<PinEvent>().Where(e => e.Pin == Pins.Hpd));

        rig.Bench.WriteDpcd(0x600, 5);
        Assert.AreEqual("00 05", rig.Aux("90 06 00 00"));
        rig.Run().Error("video.untrained");
    }
}
