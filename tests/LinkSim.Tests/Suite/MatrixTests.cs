using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Suite;

/// <summary>Each scenario of the suite passes a good source, and fails one with the mistake that it is about.</summary>
[TestClass]
public sealed class MatrixTests
{
    private static readonly Dictionary<string, (string Mistake, string Rule)> Matrix = new()
    {
        ["aux.capabilities"] = ("source.bugs=skips-capabilities", "test.reads"),
        ["aux.defer"] = ("source.aux_tries=4", "aux.retries"),
        ["aux.invalid-reply"] = ("source.aux_tries=1", "aux.retries"),
        ["aux.no-reply"] = ("source.aux_tries=1", "aux.retries"),
        ["aux.short-reply"] = ("source.aux_tries=1", "aux.retries"),
        ["aux.starts-asleep"] = ("source.bugs=never-wakes", "test.sets"),
        ["backlight.bit-count"] = ("source.bugs=trusts-bit-count", "backlight.bits"),
        ["backlight.enable-pin"] = ("source.bugs=ignores-enable-pin", "test.backlight"),
        ["backlight.intel"] = ("source.bugs=no-oui-wait", "backlight.oui-wait"),
        ["backlight.level"] = ("source.bugs=assumes-16-bits", "backlight.level"),
        ["backlight.luminance"] = ("source.bugs=luminance-in-nits", "test.action"),
        ["dsc.narrow-link"] = ("source.bugs=forgets-dsc-enable", "dsc.enable"),
        ["dsc.slices"] = ("source.bugs=one-slice", "dsc.limits"),
        ["edid.bad-checksum"] = ("source.bugs=needs-edid", "test.outcome"),
        ["edid.checksum"] = ("source.bugs=ignores-test-requests", "test.edid"),
        ["edid.defer"] = ("source.aux_tries=4", "aux.retries"),
        ["edid.four-blocks"] = ("source.bugs=no-segment-pointer", "test.edid"),
        ["edid.garbled-once"] = ("source.bugs=reads-edid-once", "test.edid"),
        ["edid.nack"] = ("source.bugs=needs-edid", "test.outcome"),
        ["edid.read"] = ("source.bugs=skips-edid", "test.edid"),
        ["edp.assr"] = ("source.transmit_assr=false", "link.scrambler"),
        ["edp.backlight-aux"] = ("source.aux_backlight=false", "test.sets"),
        ["edp.backlight-pwm"] = ("source.pwm=240Hz", "backlight.banding"),
        ["edp.no-assr"] = ("source.announce_assr=true", "training.capabilities"),
        ["edp.power-cycle"] = ("source.t12=100ms", "power.t12"),
        ["edp.power-sequence"] = ("source.t8=20ms", "power.t8"),
        ["edp.rate-table"] = ("source.rate_table=false", "test.reads"),
        ["edp.rate-table-fallback"] = ("source.fallback=none", "test.outcome"),
        ["field.aux-drops-link"] = ("source.answer_irq=false", "hpd.irq"),
        ["field.aux-silent"] = ("source.aux_tries=1", "aux.retries"),
        ["field.defer-during-edid"] = ("source.aux_tries=2", "aux.retries"),
        ["field.edid-rubbish"] = ("source.bugs=needs-edid", "test.outcome"),
        ["field.fails-on-tps4"] = ("source.bugs=leaves-training-on", "test.outcome"),
        ["field.hpd-spike"] = ("source.bugs=impatient", "test.outcome"),
        ["field.lane-never-equalises"] = ("source.equalisation_tries=20", "training.give-up"),
        ["field.many-defers"] = ("source.aux_tries=8", "test.outcome"),
        ["field.no-hpd-wire"] = ("source.bugs=impatient", "test.outcome"),
        ["field.short-i2c-replies"] = ("source.bugs=rejects-short-i2c", "test.edid"),
        ["hpd.fewer-lanes"] = ("source.bugs=ignores-test-requests", "test.sets"),
        ["hpd.glitch"] = ("source.bugs=retrains-on-any-pulse", "test.pulse"),
        ["hpd.irq-longest"] = ("source.bugs=retrains-on-any-pulse", "test.pulse"),
        ["hpd.irq-shortest"] = ("source.answer_irq=false", "hpd.irq"),
        ["hpd.late"] = ("source.bugs=impatient", "test.outcome"),
        ["hpd.lost-lock"] = ("source.answer_irq=false", "hpd.irq"),
        ["hpd.replug"] = ("source.answer_irq=false", "hpd.irq"),
        ["mso.2x1"] = ("source.bugs=assumes-overlap", "mso.segments"),
        ["mso.2x2"] = ("source.bugs=segments-by-lanes", "mso.segments"),
        ["psr.crc-error"] = ("source.bugs=ignores-psr-errors", "test.psr"),
        ["psr.entry-and-exit"] = ("source.bugs=forgets-updates", "psr.picture"),
        ["psr.internal-error"] = ("source.bugs=ignores-psr-errors", "test.psr"),
        ["psr.selective-update"] = ("source.bugs=misplaces-updates", "psr.picture"),
        ["psr.slow-resync"] = ("source.bugs=enters-while-leaving", "psr.picture"),
        ["psr.wake-error"] = ("source.bugs=ignores-wake-errors", "test.psr"),
        ["training.1x5.4"] = ("source.bugs=skips-capabilities", "training.capabilities"),
        ["training.2x1.62"] = ("source.bugs=skips-capabilities", "training.capabilities"),
        ["training.4x2.7"] = ("source.bugs=skips-capabilities", "training.capabilities"),
        ["training.4x8.1"] = ("source.extended_capabilities=false", "test.outcome"),
        ["training.fewer-lanes-in-equalisation"] = ("source.fallback=none", "test.outcome"),
        ["training.fewer-lanes-in-recovery"] = ("source.fallback=none", "test.outcome"),
        ["training.give-up-at-max-swing"] = ("source.bugs=leaves-training-on", "test.outcome"),
        ["training.give-up-at-min-swing"] = ("source.recovery_tries=20", "training.give-up"),
        ["training.give-up-at-one-request"] = ("source.recovery_tries=20", "training.give-up"),
        ["training.give-up-in-equalisation"] = ("source.equalisation_tries=20", "training.give-up"),
        ["training.interval"] = ("source.status_wait=400us", "training.wait"),
        ["training.lane-levels"] = ("source.bugs=mirrors-lanes", "training.requests"),
        ["training.levels-over-limit"] = ("source.bugs=adds-up-requests", "training.capabilities"),
        ["training.lower-rate-from-lost-lock"] = ("source.fallback=none", "test.outcome"),
        ["training.lower-rate-from-max-swing"] = ("source.fallback=none", "test.outcome"),
        ["training.lower-rate-from-min-swing"] = ("source.recovery_tries=20", "training.give-up"),
        ["training.more-pre-emphasis"] = ("source.follow_requests=false", "training.requests"),
        ["training.more-swing"] = ("source.follow_requests=false", "training.requests"),
        ["training.on-plug"] = ("source.transmit_rate=1.62", "link.rate"),
        ["training.swing-and-pre-emphasis"] = ("source.follow_requests=false", "training.requests"),
        ["video.emptiest-link"] = ("source.h_total=1800", "video.totals"),
        ["video.fullest-link"] = ("source.v_total=1300", "video.totals"),
        ["video.pattern-lines"] = ("source.bugs=ignores-test-requests", "test.pattern"),
        ["video.pattern-ramp"] = ("source.bugs=ignores-test-requests", "test.pattern"),
        ["video.pattern-squares"] = ("source.bugs=ignores-test-requests", "test.pattern"),
        ["video.sleep-and-wake"] = ("source.bugs=never-wakes", "test.outcome"),
        ["video.switch-refresh"] = ("source.switch_after=1000", "test.action"),
        ["video.time-stamps"] = ("source.pixel_clock=130MHz", "video.clock"),
        ["vrr.range"] = ("source.bugs=ignores-refresh-range", "vrr.range"),
        ["vrr.steps"] = ("source.bugs=ignores-refresh-steps", "vrr.step"),
    };

    /// <summary>The scenario that shows up each bug that is not among those above.</summary>
    private static readonly Dictionary<string, (string Scenario, string Rule)> OtherBugs = new()
    {
        ["early-update-packet"] = ("psr-early-update", "psr.picture"),
        ["ignores-setup-time"] = ("psr-long-setup", "psr.setup"),
        ["psr-with-vrr"] = ("psr-with-vrr", "psr.vrr"),
        ["stops-link-early"] = ("psr.entry-and-exit", "psr.link"),
        ["stops-standby-link"] = ("psr-standby-mismatch", "psr.link"),
        ["trusts-entry"] = ("psr-stuck-after-power-on", "psr.link"),
    };

    public static IEnumerable<string> OtherBugNames => OtherBugs.Keys;

    public static IEnumerable<string> Names => Scenario.SuiteNames;

    [TestMethod]
    public void TheReferenceSourcePassesEveryScenario()
    {
        var json = Linksim.Run("test", "--json").Expect(0).Json;
        Assert.AreEqual((Matrix.Count, 0), ((int)json["passed"], (int)json["skipped"]));
    }

    [TestMethod]
    [DynamicData(nameof(Names))]
    public void ABrokenSourceFailsAndIsToldWhatToChange(string name)
    {
        var (mistake, rule) = Matrix[name];
        var findings = Linksim
            .Run("test", "--scenario", name, "--set", mistake, "--json")
            .Expect(1)
            .Json["scenarios"][0]["findings"]
            .AsArray();
        string message = (string)
            findings
                .FirstOrDefault(finding => (string)finding["rule"] == rule && (string)finding["severity"] == "error")
                ?["message"];
        Assert.IsNotNull(message, findings.ToJsonString());

        // A pass condition ends with the scenario's advice, and a general rule with its own after a semicolon.
        string advice = Scenario.Load(name).Test.Advice;
        Assert.IsNotEmpty(advice);
        Assert.Contains(rule.StartsWith("test.", StringComparison.Ordinal) ? advice : "; ", message);
    }

    [TestMethod]
    [DynamicData(nameof(OtherBugNames))]
    public void ABugBreaksARuleThatHoldsWithoutIt(string bug)
    {
        var (scenario, rule) = OtherBugs[bug];
        IEnumerable<string> Rules(string bugs) =>
            Linksim
                .Run("run", "--scenario", scenario, "--frames", "3", "--set", $"source.bugs={bugs}", "--json")
                .Json["findings"]
                .AsArray()
                .Select(finding => (string)finding["rule"]);

        Assert.Contains(rule, Rules(bug));
        Assert.DoesNotContain(rule, Rules("[]"));
    }

    [TestMethod]
    [DataRow("psr.*", "source.psr=false")]
    [DataRow("backlight.*", "source.backlight=pwm")]
    [DataRow("vrr.*", "source.vrr=false")]
    [DataRow("psr.selective-update", "source.psr_version=1")]
    public void ASourceWithoutAFeatureIsSkipped(string scenarios, string setting)
    {
        var json = Linksim
            .Run("test", "--filter", scenarios, "--filter", "edid.read", "--set", setting, "--json")
            .Expect(0)
            .Json;
        Assert.AreEqual((1, 0), ((int)json["passed"], (int)json["failed"]));
        Assert.IsGreaterThan(0, (int)json["skipped"]);
    }

    [TestMethod]
    public void EveryBugIsCaughtBySomeScenario() =>
        Assert.IsEmpty(
            SourceReader
                .BugNames.Except(OtherBugs.Keys)
                .Where(bug => !Matrix.Values.Any(each => each.Mistake == $"source.bugs={bug}"))
        );
}
