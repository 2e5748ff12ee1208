using System.Text.Json.Nodes;

namespace LinkSim.Tests.Logs;

/// <summary>What a log shows after a training has passed.</summary>
[TestClass]
public sealed class LoggedLinkTests
{
    private const string Locked = "77 00 01 01 00 00",
        Unlocked = "00 00 80 00 00 00";

    [TestMethod]
    [DataRow(0x202, Locked, "")]
    [DataRow(0x202, Unlocked, "link.lost")]
    [DataRow(0x202, "17 00 81 00 00 00", "link.lost")]
    [DataRow(0x202, "77 00 80 00 00 00", "link.lost")]
    [DataRow(0x200, "01 00 70 00 80 00", "link.lost")]
    [DataRow(0x200C, "00 00 80 00", "link.lost")]
    [DataRow(0x200C, "77 00 80 00", "")]
    public void TheLastStatusDecides(int address, string status, string rules)
    {
        JsonNode json = MadeLog.Passing().Read(address, status).Finds(rules);
        Assert.DoesNotContain("link.lost", MadeLog.Rules(json["notJudged"]));
    }

    [TestMethod]
    public void ALossThatIsSeenToIsAWarning()
    {
        static MadeLog Lost() => MadeLog.Passing().Read(0x202, Unlocked);
        Lost().Recover().Read(0x202, Locked).Write(0x102, "00").Finds("link.lost?");
        Lost().Write(0x600, "02").Finds("link.lost?");
        Lost().Read(0x202, Locked).Finds("link.lost?");
    }

    [TestMethod]
    public void ALinkThatIsMeantToBeOffIsNotLost()
    {
        MadeLog.Passing().Write(0x600, "02").Read(0x202, Unlocked).Write(0x600, "01").Read(0x202, Unlocked).Finds("");
        MadeLog.Passing().Write(0x170, "01").Read(0x202, Unlocked).Finds("");
        MadeLog.Passing().Write(0x1B0, "01").Read(0x202, Unlocked).Finds("");
        MadeLog.Passing().Driver("Enabling PSR2").Read(0x202, Unlocked).Finds("");
        MadeLog.Passing().Raw("[...]").Read(0x202, Unlocked).Finds("");
        MadeLog.Passing().Write(0x170, "01").Write(0x170, "00").Read(0x202, Unlocked).Finds("link.lost");
    }

    [TestMethod]
    public void APanelThatFallsSilentFailsButAMonitorMayHaveBeenUnplugged()
    {
        static MadeLog Silent(MadeLog log) =>
            log.Read(0x202, Locked)
                .Write(0x102, "00")
                .Repeat(3, each => each.Say("drm_dp_dpcd_write", "AUX A/DDI A/PHY A: 0x00600 AUX <- (ret=-110)"));
        Silent(new MadeLog().Recover()).Finds("aux.failed");
        Silent(new MadeLog().Recover()).Write(0x600, "01").Finds("aux.failed?");
        Silent(new MadeLog().Recover(MadeLog.PlainCapabilities.Replace("09", "00", StringComparison.Ordinal)))
            .Finds("aux.failed?");
    }

    [TestMethod]
    [DataRow(0x2006, "04", "PSR VSC packet error (2006h = 04)", "08")]
    [DataRow(0x2008, "07", "PSR sink internal error", "02")]
    [DataRow(0x200B, "09", "ALPM no lock after a wake (200Bh = 09)", "08")]
    [DataRow(0x2020, "08", "Panel Replay Adaptive-Sync packet missing (2020h = 08)", "00")]
    [DataRow(0x2022, "27", "Panel Replay sink internal error (2022h = 27)", "2a")]
    public void ASinksErrorInSelfRefreshIsReported(int address, string bad, string words, string good)
    {
        Assert.Contains(
            words,
            (string)MadeLog.Passing().Read(address, bad).Finds("psr.error?")["findings"][0]["message"]
        );
        MadeLog.Passing().Read(address, good).Finds("");
    }

    [TestMethod]
    [DataRow(0x170, "psr")]
    [DataRow(0x1B0, "panel-replay")]
    [DataRow(0x160, "dsc")]
    [DataRow(0x111, "mst")]
    [DataRow(0x120, "fec")]
    [DataRow(0x116, "alpm")]
    public void AFeatureInUseIsNamed(int address, string rule)
    {
        Assert.Contains(rule, MadeLog.Rules(MadeLog.Passing().Write(address, "01").Finds("")["notJudged"]));
        Assert.DoesNotContain(rule, MadeLog.Rules(MadeLog.Passing().Write(address, "00").Finds("")["notJudged"]));
    }
}
