using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Link;

namespace LinkSim.Tests.Rules;

/// <summary>In training, what working drivers do passes, and the nearest thing that they do not do is caught.</summary>
[TestClass]
public sealed class TrainingFairnessTests
{
    [TestMethod]
    [DataRow("0606", "")]
    [DataRow("0202", "training.requests")]
    [DataRow("0600", "training.requests")]
    public void ASwingBelowTheRequestMustBeFlaggedAsTheTop(string set, string rules) =>
        Script
            .Driver()
            .BeginTraining()
            .Wait(1)
            .Read(0x202, "000000003300")
            .Send(LinkPattern.Tps1, Convert.ToUInt32(set[2..] + set[..2], 16) & 0x0303)
            .Write(0x103, set)
            .Wait(1)
            .Read(0x202, "110000003300")
            .Send(LinkPattern.Tps2)
            .Write(0x102, "22")
            .Sink(Script.Locked | Script.Black)
            .Write(0x102, "00")
            .Send(LinkPattern.Idle)
            .Finds(rules);

    [TestMethod]
    [DataRow(50, "")]
    [DataRow(51, "training.slow?")]
    public void AWaitFarBeyondTheIntervalIsAWarning(int milliseconds, string rules) =>
        new Script().PowerOn().BeginTraining().Wait(milliseconds).Read(0x202, "110000000000").Finds(rules);

    [TestMethod]
    [DataRow("21", "0707", "")]
    [DataRow("01", "0707", "training.flags?")]
    [DataRow("21", "0703", "training.flags?")]
    public void TheFlagsBesideAPatternAndALevelShouldBeTrue(string pattern, string levels, string rules) =>
        new Script().PowerOn().Write(0x100, "0a02").Send(LinkPattern.Tps1).Write(0x102, pattern + levels).Finds(rules);

    [TestMethod]
    [DataRow(10, "")]
    [DataRow(11, "training.give-up")]
    public void AttemptsAddUpOverPowerCycles(int cycles, string rules) =>
        new Script()
            .Repeat(cycles, script => script.PowerOn().BeginTraining().Write(0x102, "00").PowerOff().Wait(500))
            .Finds(rules);

    [TestMethod]
    [DataRow(true, 183, Severity.Warning)]
    [DataRow(true, 1001, Severity.Error)]
    [DataRow(false, 183, Severity.Error)]
    public void ASourceThatHasSeenALossMayRetrainThroughAModeset(bool readsStatus, int milliseconds, Severity severity)
    {
        Script script = Script.Driver().Train().StartVideo().Wait(100).Write(0x720, "01").Wait(9).Sink(Script.Black);
        (readsStatus ? script.Read(0x202, "000000") : script).Write(0x720, "00").Wait(milliseconds).Train();
        Assert.AreEqual(severity, script.Result.Findings.Single(finding => finding.Rule == "link.lost").Severity);
    }

    [TestMethod]
    [DataRow(13, 200, 500, Severity.Warning)]
    [DataRow(101, 200, 500, Severity.Error)]
    [DataRow(13, 1001, 500, Severity.Error)]
    [DataRow(13, 200, 3000, Severity.Error)]
    [DataRow(13, 200, null, Severity.Error)]
    public void ASourceThatReadsTheStatusInTimeMayRetrainThroughAPowerCycle(
        int readsAfter,
        int powersDownAfter,
        int? restsFor,
        Severity severity
    )
    {
        Script script = Script.Driver().Train().StartVideo().Wait(100).Sink(Script.Black);
        script.Wait(readsAfter).Read(0x202, "000000").Wait(powersDownAfter).PowerOff();
        if (restsFor is { } rest)
        {
            script.Wait(rest).PowerOn().Train();
        }

        Assert.AreEqual(severity, script.Result.Findings.Single(finding => finding.Rule == "link.lost").Severity);
    }

    [TestMethod]
    [DataRow(true, "although the panel was powered")]
    [DataRow(false, "power the panel")]
    public void SilenceOnAuxIsBlamedOnPowerOnlyIfThatWasMissing(bool isPowered, string words)
    {
        Script script = isPowered ? Script.Driver() : Script.Driver().PowerOff();
        script.Add(new AuxEvent(script.Now, false, [0x90, 0, 0, 0])).Wait(1);

        Assert.Contains(words, script.Result.Findings.Single(finding => finding.Rule == "aux.failed").Message);
    }

    [TestMethod]
    [DataRow(true, true, "")]
    [DataRow(true, false, "source.result")]
    [DataRow(false, true, "link.training source.result")]
    [DataRow(false, false, "link.training")]
    public void WhatASourceBelievesMustBeSo(bool trains, bool believes, string rules)
    {
        Script script = trains ? Script.Driver().Train() : Script.Driver().BeginTraining().Write(0x102, "00");
        script.Add(new BeliefEvent(script.Now, believes, null)).Finds(rules);
    }

    [TestMethod]
    [DataRow(2, "")]
    [DataRow(1, "source.limits")]
    public void ASourceMustKeepWithinWhatItDeclares(int lanes, string rules) =>
        Script.Driver().Add(new LimitsEvent(default, new(lanes, 2700, 3, 2))).Train().Finds(rules);

    [TestMethod]
    [DataRow(false, "link.asleep link.training")]
    [DataRow(true, "link.asleep?")]
    public void TrainingASleepingSinkIsNamedFirst(bool wakesIt, string rules)
    {
        Script script = Script
            .Driver()
            .Write(0x600, "02")
            .BeginTraining()
            .Wait(1)
            .Read(0x202, "000000000000")
            .Write(0x102, "00")
            .Silence();
        (wakesIt ? script.Write(0x600, "01").Train() : script).Finds(rules);
    }

    [TestMethod]
    [DataRow("00000202", "")]
    [DataRow("00000000", "training.requests")]
    public void LanesTwoAndThreeMustFollowTheirOwnRequests(string levels, string rules) =>
        new Script(Panel.Load("N133DCE-GP2"))
            .PowerOn()
            .Write(0x100, "0a04")
            .Send(LinkPattern.Tps1, lanes: 4)
            .Write(0x102, "2100000000")
            .Wait(1)
            .Read(0x202, "110000000022")
            .Send(LinkPattern.Tps1, levels == "00000202" ? 0x0202_0000u : 0, 4)
            .Write(0x103, levels)
            .Wait(1)
            .Read(0x202, "111100000022")
            .Finds(rules);

    [TestMethod]
    [DataRow(3, "22", "0101", "training.requests")]
    [DataRow(1, "22", "0101", "")]
    [DataRow(3, "88", "0808", "training.requests")]
    [DataRow(3, "88", "2828", "")]
    public void ALevelBelowTheRequestMustBeDeclaredOrFlagged(int topSwing, string asked, string set, string rules) =>
        new Script()
            .PowerOn()
            .Add(new LimitsEvent(default, new(4, 8100, topSwing, 4)))
            .BeginTraining()
            .Wait(1)
            .Read(0x202, $"00000000{asked}00")
            .Send(LinkPattern.Tps1, Convert.ToUInt32(set, 16) & 0x1B1B)
            .Write(0x103, set)
            .Wait(1)
            .Read(0x202, "110000000000")
            .Finds(rules);

    [TestMethod]
    public void TheIdlePatternMayComeBetweenTwoOthers() =>
        new Script()
            .PowerOn()
            .BeginTraining()
            .Wait(1)
            .Read(0x202, "110000000000")
            .Send(LinkPattern.Idle)
            .Send(LinkPattern.Tps2)
            .Write(0x102, "22")
            .Finds("");

    [TestMethod]
    public void ASettingThatIsCorrectedBeforeTrainingWasNeverUsed() =>
        Script.Driver().Write(0x101, "84").Train().Finds("");

    [TestMethod]
    [DataRow(1, "incomplete")]
    [DataRow(200, "fail")]
    public void AWatchThatEndsWithinATrainingDoesNotKnowItsOutcome(int silence, string verdict)
    {
        Script script = new Script(scope: TraceScope.Connector with { Meant = Goals.Source })
            .PowerOn()
            .Write(0x100, "0a02")
            .Write(0x102, "21");
        Assert.AreEqual(
            (verdict, "link.training"),
            (script.Wait(silence).Result.Verdict.Name(), script.Result.Findings[0].Rule)
        );
    }
}
