using System.Text.Json.Nodes;
using LinkSim.Formats.KernelLogs.Forms;
using LinkSim.Formats.Traces;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Logs;

/// <summary>Logs without drm.debug. Lines are parted by "|" here.</summary>
[TestClass]
public sealed class DriverLineTests
{
    private const string Amd = "amdgpu 0000:05:00.0: [drm] ",
        Intel = "xe 0000:00:02.0: [drm] ";
    private const string Rockchip = "rockchip-dp fdec0000.edp: ";
    private const string Msm = "[drm:msm_dp_ctrl_link_train_1_2 [msm]] *ERROR* ";
    private const string Attempt = Amd + "perform_link_training_with_retries: Link(1) training attempt ";
    private const string Ti =
        "ti_sn65dsi86 2-002d: [drm:ti_sn_bridge_enable] *ERROR* " + "Link training failed, link is off (-5)";

    private static readonly string[] Stamps =
    [
        "",
        "[   12.345678] ",
        "Mar 04 10:01:40 host kernel: ",
        "[Mon Jan  6 12:00:00 2025] ",
    ];

    [TestMethod]
    [DataRow("[drm:intel_dp_start_link_train [i915]] *ERROR* failed to enable link training", "fail")]
    [DataRow(Intel + "*ERROR* [CONNECTOR:eDP-1][DPRX] Failed to start channel equalization", "equalisation")]
    [DataRow(Intel + "*ERROR* Link Training Unsuccessful", "fail")]
    [DataRow(Attempt + "4 of 4 failed @ rate(30) x lane(2) @ spread = 10 : fail reason:(6)", "equalisation")]
    [DataRow(
        Attempt + "1 of 4 failed @ rate(10) x lane(2) : fail reason:(1)|" + Amd + "enabling link 1 failed: 15",
        "clock-recovery"
    )]
    [DataRow(
        "[drm:radeon_dp_link_train] *ERROR* channel eq failed: 5 tries|[drm] *ERROR* channel eq failed",
        "equalisation"
    )]
    [DataRow(
        Msm
            + "max v_level reached|"
            + Msm
            + "link training #1 on phy 0 failed. ret=-11|"
            + Msm
            + "link training on sink failed",
        "clock-recovery"
    )]
    [DataRow("nouveau 0000:01:00.0: disp: outp 00:0006:0f44: training failed", "fail")]
    [DataRow("nouveau E[   PDISP][0000:01:00.0][0x00000006] 00:0006:0f44: link training failed", "fail")]
    [DataRow(Ti + "|" + Ti, "fail fail")]
    [DataRow(
        Rockchip
            + "LT CR failed!|"
            + Rockchip
            + "eDP link training failed (-5)|"
            + Rockchip
            + "unable to do link train, ret=-5",
        "clock-recovery"
    )]
    [DataRow("tc358767 1-000f: Link training phase 2 failed: Loop counter expired", "equalisation")]
    [DataRow("it6505 2-005c: [drm:it6505_link_step_train_process] training fail", "fail")]
    [DataRow("cdns-mhdp8546 a000000.dp-bridge: Link training failed. Exiting.", "fail")]
    [DataRow("mediatek-drm mediatek-drm.12.auto: [drm] *ERROR* Training failed, -110", "fail")]
    [DataRow("zynqmp-display fd4a0000.zynqmp-display: failed to train the DP link", "fail")]
    [DataRow("cdn-dp fec00000.dp: [drm:cdn_dp_encoder_enable] *ERROR* Failed link train -22", "fail")]
    [DataRow(
        "[drm:drm_dp_link_train [tegra_drm]] *ERROR* clock recovery failed: -110|"
            + "tegra-sor 54540000.sor: link training failed: -110",
        "clock-recovery"
    )]
    public void AFailedTrainingFails(string lines, string trainings)
    {
        foreach (string stamp in Stamps)
        {
            JsonNode json = Check(stamp, lines).Expect(1).Json;
            Assert.IsFalse((bool)json["link"]["trained"]);
            IEnumerable<JsonNode> told = json["trainings"]
                .AsArray()
                .Select(each => each["failedIn"] ?? each["outcome"]);
            Assert.AreEqual(trainings, string.Join(' ', told), stamp);
        }
    }

    [TestMethod]
    [DataRow(
        Intel + "*ERROR* Failed to write source OUI|" + Intel + "failed to retrieve link info, disabling eDP",
        "aux.failed?"
    )]
    [DataRow(
        Intel + "*ERROR* AUX B/DDI B/PHY B: did not complete or timeout within 10ms (status 0xad4003ff)",
        "aux.failed?"
    )]
    [DataRow(Intel + "*ERROR* Timed out waiting PSR idle state", "psr.error?")]
    [DataRow(Attempt + "1 of 4 failed @ rate(20) x lane(4) : fail reason:(1)", "link.training?")]
    [DataRow(Rockchip + "LT EQ failed!|" + Rockchip + "failed to set bridge, retry: 0", "link.training?")]
    [DataRow("nvidia-modeset: WARNING: GPU:0: Unable to read EDID for display device DP-0", "edid.read?")]
    [DataRow("ps8640 4-0008: HPD didn't go high: -110", "hpd.timeout?")]
    [DataRow("panel-simple-dp-aux aux-aea0000.edp: Couldn't identify panel via EDID", "edid.read?")]
    public void WhatWorkingMachinesPrintTooIsAWarningAndNoPass(string lines, string rule)
    {
        foreach (string stamp in Stamps)
        {
            JsonNode json = Check(stamp, lines).Expect(0).Json;
            Assert.AreEqual("incomplete", (string)json["verdict"]);
            CollectionAssert.AreEqual(new[] { rule, "log.incomplete?" }, MadeLog.Rules(json["findings"]), stamp);
        }
    }

    [TestMethod]
    [DataRow("rockchip-pcie f8000000.pcie: link training failed")]
    [DataRow("mlx5_core 0000:03:00.0: Training failed, -5")]
    public void OtherKindsOfLinkAreNotTakenForDisplayPort(string line)
    {
        foreach (string stamp in Stamps)
        {
            MadeLog.Check(stamp + line).ExpectRefusal("no DisplayPort lines");
        }
    }

    [TestMethod]
    public void TheManualListsEveryLine() =>
        Surroundings.AssertGenerated("docs/reference/driver-messages.md", page =>
            page.Split("\n## ")[0].TrimEnd() + "\n" + string.Concat(DriverLines.Files.Select(Table))
        );

    private static Outcome Check(string stamp, string lines) =>
        MadeLog.Check(string.Concat(lines.Split('|').Select(line => $"{stamp}{line}\n")), "--json");

    private static string Table(DriverFile file) =>
        $"\n## {file.Driver}: {file.Path}\n\n| Line | Means |\n|---|---|\n" + string.Concat(file.Lines.Select(Row));

    private static string Row(DriverLine line)
    {
        string steps = string.Join(", ", line.Steps.Select(step => DriverEvent.Names[(int)step]));
        string meaning = line.Warns ?? (line.Access is not null ? "aux.failed" : steps);
        string mark = line.IsConfirmed ? "" : " (*not confirmed*)";
        return $"| `{line.Text}`{mark} | {(meaning == "" ? "Nothing by itself" : meaning)} |\n";
    }
}
