using LinkSim.Formats.Traces;
using static LinkSim.Formats.Traces.DriverStep;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>
/// The one table of what drivers say in words. The first line that fits counts. A line that only leads up to another,
/// such as msm's "max v_level reached", is left out, since it would count as a training of its own.
/// </summary>
internal static class DriverLines
{
    private const string Lost = "link.lost",
        Hpd = "hpd.timeout",
        Psr = "psr.error",
        Edid = EdidEvent.Rule;

    public static IReadOnlyList<DriverFile> Files { get; } =
    [
        new(
            "i915, xe",
            "i915/display/intel_dp_link_training.c",
            Says("Clock recovery OK", Recovered),
            Says("Channel EQ done", Equalised),
            Says("Clock recovery check failed", RecoveryLost),
            Says("Same voltage tried", RecoveryFailed),
            Says("Max Voltage Swing reached", RecoveryFailed),
            Says("Failed clock recovery", RecoveryFailed),
            Says("Channel equalization failed %d times", EqualisationFailed),
            Says("Failed to enable link training", NotStarted),
            Says("Failed to start channel equalization", EqualisationFailed),
            Says("Failed to update link training", Aborted),
            Says("Failed to get link status", Aborted),
            Says("Link Training Unsuccessful", GaveUp),
            Says("Can't reduce link training parameters after failure", GaveUp)
        ),
        new(
            "i915, xe",
            "i915/display/intel_dp.c",
            Write("Failed to write source OUI", 0x300),
            Read("Failed to read source OUI", 0x300),
            Read("Failed to read DPCD register 0x%x"),
            Read("failed to retrieve link info, disabling eDP", 0x000),
            Warns("Channel EQ not ok, retraining", Lost),
            Warns("retraining link", Lost),
            Says("Sink MSO %dx%d configuration", Mso)
        ),
        new(
            "i915, xe",
            "i915/display/intel_dp_aux.c",
            Read("did not complete or timeout within %dms"),
            Read("dp aux hw did not signal timeout"),
            Read("not done (status")
        ),
        new(
            "i915, xe",
            "i915/display/intel_psr.c",
            Says("Enabling PSR", PsrOn),
            Says("Disabling PSR", PsrOff),
            Says("Enabling Panel Replay", ReplayOn),
            Says("Disabling Panel Replay", ReplayOff),
            Warns("PSR sink internal error", Psr),
            Warns("PSR Link CRC error", Psr),
            Warns("PSR RFB storage error", Psr),
            Warns("PSR VSC SDP uncorrectable error", Psr),
            Warns("PSR_ERROR_STATUS unhandled errors", Psr),
            Warns("Sink PSR capability changed", Psr),
            Warns("ALPM lock timeout error", Psr),
            Warns("Timed out waiting PSR idle state", Psr),
            Warns("Timed out waiting for PSR Idle for re-enable", Psr),
            Warns("PSR wait timed out", Psr)
        ),
        new("amdgpu", "amd/display/dc/link/link_dpms.c", Says("enabling link %d failed", GaveUp)),
        new(
            "amdgpu",
            "amd/display/dc/link/protocols/link_dp_training.c",
            Write("core_link_write_dpcd (DP_DOWNSPREAD_CTRL) failed", 0x107),
            Write("core_link_write_dpcd (DP_LANE_COUNT_SET) failed", 0x101),
            Write("core_link_write_dpcd (DP_LINK_BW_SET) failed", 0x100),
            Write("core_link_write_dpcd (DP_LINK_RATE_SET) failed", 0x115)
        ),
        new(
            "amdgpu",
            "amd/display/dc/link/protocols/link_dp_capability.c",
            Read("Read dpcd data failed", 0x000),
            Read("Read receiver caps dpcd data failed", 0x000)
        ),
        new(
            "amdgpu",
            "amd/display/dc/link/link_detection.c",
            Warns("No EDID read", Edid),
            Warns("EDID checksum invalid", Edid)
        ),
        new(
            "tegra, rockchip",
            "tegra/dp.c, bridge/synopsys/dw-dp.c",
            Says("clock recovery failed, downgrading link", RecoveryFailed, Retrying),
            Says("channel equalization failed, downgrading link", EqualisationFailed, Retrying),
            Says("channel equalization failed", EqualisationFailed)
        ),
        new(
            "amdgpu, radeon",
            "amd/amdgpu/atombios_dp.c, radeon/atombios_dp.c",
            Says("clock recovery failed", RecoveryFailed),
            Says("channel eq failed: %d tries"),
            Says("channel eq failed", EqualisationFailed),
            Read("displayport link status failed", 0x202)
        ),
        new(
            "msm",
            "msm/dp/dp_ctrl.c",
            Says("link training #1 successful", Recovered),
            Says("link training #1 on phy %d successful", Recovered),
            Says("link training #2 successful", Equalised),
            Says("link training #2 on phy %d successful", Equalised),
            Says("link training #1 failed", RecoveryFailed),
            Says("link training #1 on phy %d failed", RecoveryFailed),
            Says("link training #2 failed", EqualisationFailed),
            Says("link training #2 on phy %d failed", EqualisationFailed),
            Says("link training of LTTPR(s) failed", GaveUp),
            Says("link training on sink failed", GaveUp)
        ),
        new(
            "msm",
            "msm/dp/dp_display.c, dp_panel.c",
            Says("Failed link training", GaveUp),
            Read("read dpcd failed %e", 0x000),
            Warns("panel edid read failed", Edid)
        ),
        new(
            "nouveau",
            "nouveau/nvkm/engine/disp/dp.c, nouveau/nouveau_connector.c",
            Says("training failed", Failed),
            Warns("DDC responded, but no EDID", Edid)
        ),
        new(
            "nvidia",
            "Not in Linux: nvidia-modeset",
            Warns("Unable to read EDID for display device", Edid),
            Warns("Failure processing EDID for display device", Edid),
            Says("DisplayPort link training failed", Failed) with
            {
                IsConfirmed = false,
            }
        ),
        new(
            "ti-sn65dsi86",
            "bridge/ti-sn65dsi86.c",
            Read("Can't read lane count (%e); assuming 4", 0x002),
            Read("Can't read eDP rev (%e), assuming 1.1", 0x700),
            Read("Can't read max rate (%e); assuming 5.4 GHz", 0x001),
            Says("Link training failed, link is off", Failed),
            Says("Training complete polling failed", Failed),
            Says("DP_PLL_LOCK polling failed", Failed),
            Says("No supported DP rate", Failed)
        ),
        new(
            "analogix_dp, rockchip",
            "bridge/analogix/analogix_dp_core.c, analogix_dp_reg.c",
            Says("LT link start failed", NotStarted),
            Says("LT CR failed", RecoveryFailed),
            Says("LT EQ failed", EqualisationFailed),
            Says("eDP link training failed", GaveUp),
            Says("unable to do link train", GaveUp),
            Says("failed to set bridge, retry: 4", GaveUp),
            Says("failed to set bridge, retry", Retrying),
            Says("too many times retry set bridge", GaveUp),
            Says("Link Training success", Equalised),
            Read("AUX CH error happened"),
            Read("AUX CH cmd reply timeout"),
            Read("AUX CH enable timeout"),
            Warns("failed to get hpd", Hpd)
        ),
        new("anx7625", "bridge/analogix/anx7625.c", Warns("Fail to read EDID", Edid), Read("aux operation failed")),
        new("ps8640", "bridge/parade-ps8640.c", Warns("HPD didn't go high", Hpd)),
        new(
            "tc358767",
            "bridge/tc358767.c",
            Says("Link training phase 1 failed", RecoveryFailed),
            Says("Link training phase 2 failed", EqualisationFailed),
            Says("Link training timeout waiting for LT_LOOPDONE", Aborted),
            Read("failed to read DPCD: %e", 0x000)
        ),
        new("it6505", "bridge/ite-it6505.c", Says("training fail", Failed), Read("Timed out waiting AUX")),
        new("cdns-mhdp", "bridge/cadence/cdns-mhdp8546-core.c", Says("Link training failed. Exiting", Failed)),
        new("mtk_dp", "mediatek/mtk_dp.c", Says("Training failed, %d", Failed)),
        new("zynqmp", "xlnx/zynqmp_dp.c", Says("failed to train the DP link", Failed)),
        new("rockchip", "rockchip/cdn-dp-core.c", Says("Failed link train %d", GaveUp)),
        new("tegra", "tegra/sor.c", Says("link training failed: %d", GaveUp)),
        new("old nouveau", "nouveau/nvkm/engine/disp/dport.c", Says("link training failed", Failed)),
        new(
            "panel-edp",
            "panel/panel-edp.c, panel-samsung-atna33xc20.c",
            Warns("Couldn't identify panel via EDID", Edid),
            Warns("Timeout waiting for HPD", Hpd),
            Warns("error waiting for hpd GPIO", Hpd)
        ),
        new(
            "DRM helpers",
            "drm_edid.c",
            Warns("EDID is invalid", Edid),
            Warns("EDID checksum is invalid", Edid),
            Warns("EDID block %d (tag 0x%x) checksum is invalid", Edid),
            Warns("EDID block is all zeroes", Edid),
            Warns("EDID block %d is all zeroes", Edid),
            Warns("EDID has corrupt header", Edid)
        ),
    ];

    private static DriverLine Says(string text, params DriverStep[] steps) => new(text) { Steps = steps };

    private static DriverLine Warns(string text, string rule) => new(text) { Warns = rule };

    private static DriverLine Read(string text, int? address = null) =>
        new(text) { Access = new AuxFailureEvent(default, address, IsWrite: false, Error: 0) };

    private static DriverLine Write(string text, int address) =>
        new(text) { Access = new AuxFailureEvent(default, address, IsWrite: true, Error: 0) };
}
