using System.Text.Json.Nodes;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Import;

[TestClass]
public sealed class LogImportTests : IDisposable
{
    private const string EdpCaps = "11 0a 82 41 00 00 01 c0 02 00 00 00 00 0b 00";

    private const string TwoSinks = $"""
        [ 1.0] [drm:drm_dp_read_dpcd_caps] AUX B/DDI B/PHY B: DPCD: 12 14 c4 01 01 00 01 80 02 00 00 00 00 00 00
        [ 1.1] [drm:drm_dp_dpcd_read] AUX A/DDI A/PHY A: 0x00000 AUX -> (ret= 15) {EdpCaps}
        [ 1.2] [drm:drm_dp_dpcd_write] AUX A/DDI A/PHY A: 0x00100 AUX <- (ret=  2) 06 81
        [ 1.3] [drm:drm_dp_dpcd_read] AUX A/DDI A/PHY A: 0x00202 AUX -> (ret=  6) 77 00 81 00 00 00

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    public void TheEmbeddedSinkIsTakenUnlessAnotherIsNamed()
    {
        string log = folder.Write("dmesg", TwoSinks + Samples.Forms["driver"](Samples.Plain));
        Outcome imported = Import(log);
        Assert.AreEqual(("CMN1376", 2, 2700), Summary(imported.Json));
        Assert.Contains("'AUX A/DDI A/PHY A', is taken", imported.Error);
        Assert.AreEqual(("CMN1376", 4, 5400), Summary(Import(log, "--channel", "aux b").Json));
        Assert.AreEqual(("CMN1376", 4, 5400), Summary(Import(log, "--channel", "1").Json));
        Linksim
            .Run("panel", "import", log, "--channel", "AUX C")
            .ExpectRefusal("no sink", "'AUX B/DDI B/PHY B' or 'AUX A/DDI A/PHY A'");
        Linksim
            .Run("panel", "import", folder.Write("dmesg", TwoSinks.Replace("0b 00", "00 00", StringComparison.Ordinal)))
            .ExpectRefusal("2 sinks", "--channel");
    }

    [TestMethod]
    [DataRow("nouveau 0000:01:00.0: DRM: display: 4x540000 dpcd 0x12", 4, 5400)]
    [DataRow(
        "[drm:intel_dp_get_dpcd] DPCD: 13 00 84 41 00 00 01 c0 02 00 00 00 00 0b 00\n[drm] eDP DPCD: 03 fb ff\n"
            + "[drm:intel_dp_print_rates] sink rates: 162000, 216000, 324000",
        4,
        3240
    )]
    [DataRow("[drm:intel_dp_print_rates] sink rates: 162000, 270000", 2, 2700)]
    public void WhatADriverSaysInWordsCounts(string log, int lanes, int mbps) =>
        AssertRunsAt(folder.Write("dmesg", log + "\n"), lanes, mbps);

    [TestMethod]
    [DataRow("i915-edp-caps-dpcd11.log", 2, 2700)]
    [DataRow("i915-edp-fail-tps4.log", 2, 2700)]
    [DataRow("i915-dp-lttpr-pass-hbr3x4.log", 4, 8100)]
    [DataRow("msm-dp-mail-wrapped.log", 4, 8100)]
    [DataRow("amdgpu-419-edp-bridge-no-edid.log", 4, 1620)]
    public void ARealLogGivesTheLinkInItsIndex(string log, int lanes, int mbps) =>
        AssertRunsAt(Surroundings.Corpus($"logs/{log}"), lanes, mbps);

    [TestMethod]
    public void ARealLogGivesItsFixedModeOrSaysThatItHasNothing()
    {
        Assert.AreSequenceEqual(
            ["1920x1080@166010/2120/1304"],
            EdidPanelTests.Timings(Import(Surroundings.Corpus("logs/i915-edp-caps-dpcd11.log")).Json)
        );
        Linksim.Run("panel", "import", Surroundings.Corpus("logs/msm-aux-timeout.log")).ExpectRefusal("drm.debug");
    }

    private static (string, int, int) Summary(JsonNode panel) =>
        ((string)panel["name"], (int)panel["lanes"], (int)panel["maxRateMbps"]);

    private void AssertRunsAt(string log, int lanes, int mbps)
    {
        Import(log);
        JsonNode link = Linksim.Run("run", "--panel", folder["out.toml"], "--frames", "1", "--json").Expect(0).Json[
            "link"
        ];
        Assert.AreEqual((lanes, mbps), ((int)link["lanes"], (int)link["rateMbps"]));
    }

    private Outcome Import(params string[] args) =>
        Linksim.Run(["panel", "import", .. args, "--out", folder["out.toml"], "--force", "--json"]).Expect(0);
}
