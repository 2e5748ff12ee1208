using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Rules;

[TestClass]
public sealed class HandshakeRuleTests
{
    private const string NoLock = "000000000000",
        NoEqualisation = "110000000000";

    [TestMethod]
    [DataRow("90000001", "20", 8, "")]
    [DataRow("90000001", "20", 7, "aux.retries")]
    [DataRow("90000001", null, 2, "")]
    [DataRow("90000001", null, 1, "aux.retries")]
    [DataRow("90000001", "30", 2, "")]
    [DataRow("90000001", "30", 1, "aux.retries")]
    [DataRow("90000001", "0011", 1, "aux.retries")]
    [DataRow("90000001", "10", 1, "")]
    [DataRow("5000500f", "40", 1, "")]
    [DataRow("5000500f", "0011", 1, "")]
    [DataRow("5000500f", "80", 7, "aux.retries")]
    public void AFailedRequestIsRetried(string request, string reply, int tries, string rules)
    {
        On().Repeat(tries, script => script.Aux(request, reply).Wait(0.5)).Read(0x200, "01").Finds(rules);
        On().Repeat(tries, script => script.Aux(request, reply).Wait(0.5)).PowerOff().Finds(rules);
        On().Repeat(tries, script => script.Aux(request, reply).Wait(0.5)).Finds("");
    }

    [TestMethod]
    [DataRow(7, "")]
    [DataRow(6, "aux.retries")]
    public void PollingAWriteIsARetry(int polls, string rules) =>
        On().Aux("4000500000", "80").Repeat(polls, script => script.Aux("600050", "80")).PowerOff().Finds(rules);

    [TestMethod]
    [DataRow(0.395, "")]
    [DataRow(0.394, "aux.gap")]
    public void ARetryWaitsForTheTimeOut(double gap, string rules) =>
        On().Aux("90020000", null).Wait(gap).Read(0x200, "01").Finds(rules);

    [TestMethod]
    public void EachBreachOfTheTrainingOrderIsNamed()
    {
        static void Names(string words, Script script) =>
            Assert.Contains(words, script.Finds("training.order").Message);
        Names("before the link settings", On().Write(0x102, "21"));
        Names("without TPS1", On().Write(0x100, "0a02").Write(0x102, "22"));
        Names("before clock recovery", On().BeginTraining().Wait(1).Read(0x202, "010000000000").Write(0x102, "22"));
        Names("write 0 to 102h", On().BeginEqualising().Send(LinkPattern.Video));
    }

    [TestMethod]
    [DataRow("40", "")]
    [DataRow("01", "training.order")]
    public void FastTrainingMustBeOffered(string flags, string rules) =>
        On()
            .Read(0x003, flags)
            .Send(LinkPattern.Tps1)
            .Wait(0.5)
            .Send(LinkPattern.Tps2)
            .Sink(Script.Locked)
            .Wait(0.5)
            .StartVideo()
            .Finds(rules);

    [TestMethod]
    [DataRow("00", 0.095, "")]
    [DataRow("00", 0.094, "training.wait")]
    [DataRow("01", 4.0, "")]
    [DataRow("01", 3.9, "training.wait")]
    public void ClockRecoveryGetsItsTime(string interval, double wait, string rules) =>
        On().Read(0x00E, interval).BeginTraining().Wait(wait).Read(0x202, NoLock).Finds(rules);

    [TestMethod]
    [DataRow(0.4, "")]
    [DataRow(0.39, "training.wait")]
    public void EqualisationGetsItsTimeAfterANewLevel(double wait, string rules) =>
        On().BeginEqualising().Wait(1).Write(0x103, "0101").Wait(wait).Read(0x202, NoEqualisation).Finds(rules);

    [TestMethod]
    [DataRow("21", "0102", 0x0201u, "")]
    [DataRow("21", "0101", 0x0201u, "training.requests")]
    [DataRow("21", "0102", 0x0101u, "training.requests")]
    [DataRow("21", "0202", 0x0202u, "")]
    [DataRow("21", "0202", 0x0201u, "training.requests")]
    [DataRow("21", "0101", 0x0101u, "training.requests")]
    [DataRow("b0", "0035", 0x1100u, "")]
    public void RequestedLevelsAreAppliedInBothPlaces(string asked, string written, uint driven, string rules) =>
        On()
            .BeginTraining()
            .Wait(1)
            .Read(0x202, $"00000000{asked}00")
            .Send(LinkPattern.Tps1, driven)
            .Write(0x103, written)
            .Wait(1)
            .Read(0x202, NoLock)
            .Finds(rules);

    [TestMethod]
    [DataRow(0x100, "0a02", null)]
    [DataRow(0x100, "1402", "5.4 Gb/s")]
    [DataRow(0x100, "0a04", "4 lanes")]
    [DataRow(0x100, "0a82", "enhanced framing")]
    [DataRow(0x10A, "01", "ASSR")]
    [DataRow(0x102, "23", "TPS3")]
    [DataRow(0x103, "0a", null)]
    [DataRow(0x103, "12", "swing 2, pre-emphasis 2 on lane 0")]
    public void SettingsStayWithinTheCapabilitiesRead(int address, string data, string used) =>
        Assert.AreEqual(
            used,
            On()
                .Read(0, "110a02000000000000000000000000")
                .BeginEqualising()
                .Write(address, data)
                .Finds(used is null ? "" : "training.capabilities")
                ?.Measured
        );

    [TestMethod]
    [DataRow("00", "81", "training.capabilities")]
    [DataRow("80", "01", "training.capabilities")]
    [DataRow("80", "81", "")]
    public void Tps4NeedsItsBitInTheCopyOfTheCapabilitiesThatCounts(
        string interval,
        string extendedFlags,
        string rules
    ) =>
        On()
            .Read(0, $"120a020100000000000000000000{interval}")
            .Read(0x2200, $"140a02{extendedFlags}00000000000000000000{interval}")
            .BeginTraining()
            .Wait(0.1)
            .Read(0x202, "110000000000")
            .Send(LinkPattern.Tps4)
            .Write(0x102, "07")
            .Finds(rules);

    [TestMethod]
    public void Tps4MustWaitForClockRecovery() =>
        On().Read(0, "140a02810000000000000000000000").BeginTraining().Write(0x102, "07").Finds("training.order");

    // The table lists 1.62 and 2.7 Gb/s, and the source transmits at 2.7.
    [TestMethod]
    [DataRow("00", "link.rate")]
    [DataRow("01", "")]
    [DataRow("02", "training.capabilities")]
    public void ARateMayBeChosenByItsIndex(string index, string rules) =>
        On()
            .Read(0x10, "a41fbc34000000000000000000000000")
            .Write(0x115, index)
            .Write(0x101, "02")
            .Send(LinkPattern.Tps1)
            .Write(0x102, "210000")
            .Wait(0.1)
            .Read(0x202, NoLock)
            .Finds(rules);

    [TestMethod]
    public void ThePanelsCapabilitiesApplyIfNoneWereRead() =>
        On().Send(LinkPattern.Idle, lanes: 4).Finds("training.capabilities");

    [TestMethod]
    [DataRow("0602", "link.rate")]
    [DataRow("0a01", "link.lanes")]
    [DataRow("0a02", "")]
    public void TheTransmitterMatchesTheSettings(string settings, string rules) =>
        On().Write(0x100, settings).Send(LinkPattern.Tps1).Read(0x202, NoLock).Finds(rules);

    [TestMethod]
    [DataRow(0, "")]
    [DataRow(1, "training.give-up")]
    public void ASourceGivesUpInTime(int extra, string rules)
    {
        On().BeginTraining().Repeat(5 + extra, script => script.Wait(1).Read(0x202, NoLock)).Finds(rules);
        On().BeginEqualising().Repeat(6 + extra, script => script.Wait(1).Read(0x202, NoEqualisation)).Finds(rules);
        On()
            .Repeat(10 + extra, script => script.BeginTraining().Wait(1).Read(0x202, NoLock).Write(0x102, "00"))
            .Finds(rules);
    }

    [TestMethod]
    public void TrainingsThatSucceedAreNotCounted() => On().Repeat(20, script => script.Train()).Finds("");

    [TestMethod]
    [DataRow(0.24, 500, 0x600, "")]
    [DataRow(0.25, 100, 0x202, "")]
    [DataRow(2.0, 100, 0x200C, "")]
    [DataRow(0.25, 101, 0x202, "hpd.irq")]
    [DataRow(2.0, 101, 0x600, "hpd.irq")]
    [DataRow(2.1, 100, 0x000, "")]
    [DataRow(2.1, 101, 0x000, "hpd.irq")]
    [DataRow(2.1, 1, 0x202, "hpd.irq")]
    public void APulseOnHpdIsServed(double width, int delay, int address, string rules) =>
        On()
            .Down(Pins.Hpd)
            .Wait(width)
            .Up(Pins.Hpd)
            .Wait(delay)
            .Read(address, "11")
            .Wait(200)
            .Up(Pins.CabcEn)
            .Finds(rules);

    [TestMethod]
    [DataRow(99, "")]
    [DataRow(100, "hpd.irq")]
    public void PoweringDownInTimeServesItToo(int delay, string rules) =>
        On().Down(Pins.Hpd).Wait(1).Up(Pins.Hpd).Wait(delay).PowerOff().Wait(500).Up(Pins.Vccs10).Finds(rules);

    private static Script On() => new Script().PowerOn();
}
