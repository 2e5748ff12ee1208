using System.Globalization;
using LinkSim.Protocol.Text;
using static LinkSim.DpcdAddress;

namespace LinkSim.Protocol.Dpcd;

// The registers of self refresh, Panel Replay, the backlight, compression, adaptive sync and segments.
internal static partial class DpcdMap
{
    private static DpcdRegister[] SelfRefreshRegisters() =>
        [
            new(
                PsrAddress.AlpmCapabilities,
                "RECEIVER_ALPM_CAP",
                Flags("ALPM", "standby", "AUX-less wake", "sleep status")
            ),
            new(
                PsrSupport,
                "PSR_SUPPORT",
                Choice(0xFF, "", "none", "PSR1", "PSR2", "PSR2 with Y coordinate", "PSR2 with early transport")
            ),
            new(
                PsrAddress.Capabilities,
                "PSR_CAPS",
                new(1, "no training on exit"),
                new(0x0E, "set-up", n => n == 7 ? "invalid" : $"{330 - (55 * n)} us"),
                new(0x10, "Y coordinate required"),
                new(0x20, "granularity required"),
                new(0x40, "no AUX frame sync")
            ),
            new(PsrAddress.ColumnGranularity, "PSR2_SU_X_GRANULARITY", Counted(0xFFFF, "pixel")) { Length = 2 },
            new(PsrAddress.LineGranularity, "PSR2_SU_Y_GRANULARITY", Counted(0xFF, "line")),
            new(
                PsrAddress.AlpmConfiguration,
                "RECEIVER_ALPM_CONFIG",
                Flags("ALPM on", "IRQ on a lock error", "AUX-less", "ACDS period")
            )
            {
                Writable = All,
                IsIn = dpcd => dpcd(PsrAddress.AlpmCapabilities) != 0,
            },
            new(
                PsrAddress.Configuration,
                "PSR_EN_CFG",
                Flags(
                    "PSR on",
                    "link stays on",
                    "check CRC",
                    "capture the second frame",
                    "update packet a line early",
                    "IRQ on a CRC error",
                    "PSR2",
                    "early transport"
                )
            )
            {
                Writable = All,
            },
            new(
                PsrAddress.Errors,
                "PSR_ERROR_STATUS",
                Flags("link CRC error", "frame buffer error", "VSC packet error")
            )
            {
                ClearedByOne = All,
            },
            new(PsrAddress.Errors + 1, "PSR_ESI", Flags("capabilities changed")) { ClearedByOne = All },
            new(
                PsrAddress.State,
                "PSR_STATUS",
                Choice(
                    7,
                    "",
                    "inactive",
                    "entering",
                    "active, from its frame buffer",
                    "active, on its own timing",
                    "leaving",
                    "resynchronising",
                    "state 6",
                    "sink internal error"
                )
            ),
            new(
                PsrAddress.Resync,
                "SYNCHRONIZATION_LATENCY_IN_SINK",
                new(0x0F, "an exit takes up to", n => Words.Count(n, "frame")),
                new(0xF0, "the last took")
            ),
            new(
                PsrAddress.LastPacket,
                "LAST_RECEIVED_PSR_SDP",
                Flags("active", "update", "CRC valid", "selective update", "first line", "last line", "Y valid")
            ),
            new(
                PsrAddress.AlpmStatus,
                "RECEIVER_ALPM_STATUS",
                new(1, "no lock after a wake"),
                new(4, "no lock after an AUX-less wake"),
                new(8, "sleep pattern seen")
            )
            {
                ClearedByOne = All,
            },
        ];

    // They are named for the sake of logs. The sink offers no Panel Replay, so none can be written.
    private static DpcdRegister[] ReplayRegisters() =>
        [
            new(
                FeatureAddress.Replay,
                "PANEL_REPLAY_CAP",
                Flags("Panel Replay", "selective update", "early transport")
            ),
            new(
                FeatureAddress.Replay + 1,
                "PANEL_REPLAY_CAPABILITY",
                new(4, "no DSC in replay"),
                new(8, "no free-running timing"),
                new(0x20, "granularity required"),
                new(0x40, "extended Y granularity"),
                new(0x80, "link may go off after an Adaptive-Sync packet")
            ),
            new(
                FeatureAddress.Replay + 2,
                "PANEL_REPLAY_X_GRANULARITY",
                new DpcdField(0xFFFF, "", n => n == 0xFFFF ? "whole lines" : Words.Count(n, "pixel"))
            )
            {
                Length = 2,
            },
            new(FeatureAddress.Replay + 4, "PANEL_REPLAY_Y_GRANULARITY", Counted(0xFF, "line")),
            new(
                FeatureAddress.ReplayConfiguration,
                "PANEL_REPLAY_CONFIG",
                Flags(
                    "Panel Replay on",
                    "CRC in the VSC packet",
                    "IRQ on a missing Adaptive-Sync packet",
                    "IRQ on a packet error",
                    "IRQ on a frame buffer error",
                    "IRQ on a CRC error",
                    "selective update",
                    "early transport"
                )
            ),
            new(
                FeatureAddress.ReplayConfiguration + 1,
                "PANEL_REPLAY_CONFIG2",
                new(1, "sink may unlock its rate"),
                new(2, "check CRC"),
                new(4, "extended Y granularity"),
                new(0x80, "update packet a line early")
            ),
            new(
                FeatureAddress.ReplayErrors,
                "PANEL_REPLAY_ERROR_STATUS",
                Flags("link CRC error", "frame buffer error", "VSC packet error", "Adaptive-Sync packet missing")
            ),
            new(
                FeatureAddress.ReplayState,
                "SINK_DEVICE_PR_AND_FRAME_LOCK_STATUS",
                new(7, "", ReplayState),
                Choice(0x18, "frames", "locked", "coasting", "governing", "relocking"),
                new(0x20, "which is valid")
            ),
        ];

    private static string ReplayState(int state) =>
        state switch
        {
            0 => "inactive",
            1 => "entering",
            2 => "active, from its frame buffer",
            7 => "sink internal error",
            _ => $"state {state}",
        };

    private static DpcdRegister[] BacklightRegisters() =>
        [
            new(
                EdpGeneralCap,
                "EDP_GENERAL_CAP_1",
                [
                    .. Flags(
                        "backlight adjustable",
                        "enable by pin",
                        "enable by AUX",
                        "self test by pin",
                        "self test by AUX",
                        "FRC"
                    ),
                    new(0x80, "obeys SET_POWER"),
                ]
            ),
            new(
                BacklightCap,
                "EDP_BACKLIGHT_ADJUSTMENT_CAP",
                Flags(
                    "brightness by PWM pin",
                    "brightness by AUX",
                    "two bytes",
                    "product of both",
                    "frequency passed through",
                    "frequency by AUX",
                    "dynamic",
                    "update at Vblank"
                )
            ),
            new(
                BacklightAddress.GeneralCap2,
                "EDP_GENERAL_CAP_2",
                new(1, "overdrive"),
                new(2, "level aligned high"),
                new(4, "level aligned low"),
                new(0x10, "luminance control"),
                new(0x40, "smooth change")
            ),
            new(
                DisplayControl,
                "EDP_DISPLAY_CONTROL_REGISTER",
                [.. Flags("backlight on", "black video", "FRC", "colour engine"), new(0x80, "update at Vblank")]
            )
            {
                Writable = All,
            },
            new(
                BacklightMode,
                "EDP_BACKLIGHT_MODE_SET_REGISTER",
                Choice(3, "by", "pin", "preset", "DPCD", "product"),
                new(4, "frequency passed through"),
                new(8, "frequency by AUX"),
                new(0x10, "dynamic"),
                new(0x80, "luminance control")
            )
            {
                Writable = All,
            },
            new(BacklightAddress.Level, "EDP_BACKLIGHT_BRIGHTNESS_MSB") { Writable = All },
            new(BacklightAddress.Level + 1, "EDP_BACKLIGHT_BRIGHTNESS_LSB") { Writable = All },
            new(BacklightAddress.BitCount, "EDP_PWMGEN_BIT_COUNT", new DpcdField(0x1F, "bits")) { Writable = All },
            new(BacklightAddress.MinBitCount, "EDP_PWMGEN_BIT_COUNT_CAP_MIN", new DpcdField(0x1F, "bits")),
            new(BacklightAddress.MaxBitCount, "EDP_PWMGEN_BIT_COUNT_CAP_MAX", new DpcdField(0x1F, "bits")),
            new(0x727, "EDP_BACKLIGHT_CONTROL_STATUS", Flags("fault")),
            new(BacklightAddress.Frequency, "EDP_BACKLIGHT_FREQ_SET") { Writable = All },
            new(0x72A, "EDP_BACKLIGHT_FREQ_CAP_MIN") { Length = 3 },
            new(0x72D, "EDP_BACKLIGHT_FREQ_CAP_MAX") { Length = 3 },
            new(0x732, "EDP_DBC_MINIMUM_BRIGHTNESS_SET"),
            new(0x733, "EDP_DBC_MAXIMUM_BRIGHTNESS_SET"),
            new(BacklightAddress.Luminance, "EDP_PANEL_TARGET_LUMINANCE_VALUE")
            {
                Length = 3,
                Writable = All,
                IsIn = dpcd => BacklightOffer.Read(dpcd).Has(BacklightInterfaces.Luminance),
                Whole = bytes => $"{Number((bytes[0] | (bytes[1] << 8) | (bytes[2] << 16)) / 1000.0)} nits",
            },
        ];

    // Another maker's OUI gives these addresses other meanings, so each name says whose it is.
    private static DpcdRegister[] IntelRegisters()
    {
        static DpcdRegister Setting(DpcdRegister register) =>
            register with
            {
                Writable = All,
                IsIn = dpcd => BacklightOffer.Read(dpcd).Has(BacklightInterfaces.Intel),
            };
        static DpcdRegister Pair(int address, string name, string first, string second) =>
            new(address, name)
            {
                Length = 4,
                Whole = bytes =>
                    $"{first} {bytes[0] | (bytes[1] << 8)} nits, {second} {bytes[2] | (bytes[3] << 8)} nits",
            };
        DpcdField[] modes = Flags("PQ", "BT.2020", "tone mapping", "segmented backlight");
        return
        [
            new(IntelAddress.Capabilities, "INTEL_HDR_VERSION", new DpcdField(0xFF, "version")),
            new(
                IntelAddress.Capabilities + 1,
                "INTEL_HDR_CAP",
                [
                    .. modes,
                    new(0x10, "level in nits"),
                    new(0x20, "optimisation"),
                    new(0x40, "colorimetry from packets"),
                    new(0x80, "sRGB conversion"),
                ]
            ),
            new(IntelAddress.Capabilities + 2, "INTEL_SDR_CAP", Flags("SDR level by AUX")),
            Setting(
                new(
                    IntelAddress.Control,
                    "INTEL_HDR_CONTROL",
                    [
                        .. modes,
                        new(0x10, "level by AUX"),
                        new(0x20, "sRGB conversion"),
                        new(0x80, "packets override AUX"),
                    ]
                )
            ),
            Setting(Pair(IntelAddress.ContentLuminance, "INTEL_CONTENT_LUMINANCE", "MaxCLL", "MaxFALL")),
            Setting(Pair(IntelAddress.PanelLuminance, "INTEL_PANEL_LUMINANCE", "least", "most")),
            Setting(new(IntelAddress.Nits, "INTEL_BRIGHTNESS_NITS", Counted(0xFFFF, "nit")) { Length = 2 }),
            Setting(new(IntelAddress.Nits + 2, "INTEL_BRIGHTNESS_DELAY", Counted(0xFF, "frame"))),
            Setting(new(IntelAddress.Nits + 3, "INTEL_BRIGHTNESS_STEPS", Counted(0xFF, "step"))),
            new(
                IntelAddress.EarlyUpdate,
                "INTEL_PSR2_SHORT_HBLANK",
                Choice(3, "with a short Hblank:", "use PSR1", "update packet a line early", "no gap needed")
            ),
        ];
    }

    private static DpcdRegister[] CompressionRegisters()
    {
        static DpcdField Slices(int shift) => new(0xFF, "slices", bits => Words.List(
                    new CompressionOffer { SliceBits = bits << shift }
                        .SliceCounts.Select(count => $"{count}")
                        .DefaultIfEmpty("none")
                ));
        return
        [
            new(
                DscSupport,
                "DSC_SUPPORT",
                new DpcdField(1, "DSC", offered => offered != 0 ? "offered" : "not offered")
            ),
            new(CompressionOffer.VersionAddress, "DSC_REV", new DpcdField(0xFF, "DSC", n => $"{n & 15}.{n >> 4}")),
            new(
                CompressionOffer.BufferBlockAddress,
                "DSC_RC_BUF_BLK_SIZE",
                Choice(3, "blocks of", "1 KB", "4 KB", "16 KB", "64 KB")
            ),
            new(
                CompressionOffer.BufferBlocksAddress,
                "DSC_RC_BUF_SIZE",
                new DpcdField(0xFF, "", n => Words.Count(n + 1, "block"))
            ),
            new(CompressionOffer.SlicesAddress, "DSC_SLICE_CAP_1", Slices(0)),
            new(
                CompressionOffer.LineBufferAddress,
                "DSC_LINE_BUF_BIT_DEPTH",
                new DpcdField(0x0F, "", n => $"{CompressionOffer.LineBufferDepth(n)} bits")
            ),
            new(CompressionOffer.PredictionAddress, "DSC_BLK_PREDICTION_SUPPORT", Flags("block prediction")),
            new(
                CompressionOffer.MaxBppAddress,
                "DSC_MAX_BITS_PER_PIXEL",
                new DpcdField(0x3FF, "", n => $"{Number(n / 16.0)} bpp")
            )
            {
                Length = 2,
            },
            new(
                CompressionOffer.FormatsAddress,
                "DSC_DEC_COLOR_FORMAT_CAP",
                Flags("RGB", "4:4:4", "simple 4:2:2", "native 4:2:2", "native 4:2:0")
            ),
            new(
                CompressionOffer.DepthsAddress,
                "DSC_DEC_COLOR_DEPTH_CAP",
                new(2, "8 bpc"),
                new(4, "10 bpc"),
                new(8, "12 bpc")
            ),
            new(
                CompressionOffer.ThroughputAddress,
                "DSC_PEAK_THROUGHPUT",
                new DpcdField(0x0F, "", n => $"{CompressionOffer.Megapixels(n)} Mpixel/s to a slice")
            ),
            new(
                CompressionOffer.SliceWidthAddress,
                "DSC_MAX_SLICE_WIDTH",
                new DpcdField(0xFF, "", n => $"{n * CompressionOffer.SliceWidthUnit} pixels")
            ),
            new(CompressionOffer.MoreSlicesAddress, "DSC_SLICE_CAP_2", Slices(8)),
            new(
                CompressionOffer.BppStepAddress,
                "DSC_BITS_PER_PIXEL_INC",
                Choice(7, "steps of", "1/16 bpp", "1/8 bpp", "1/4 bpp", "1/2 bpp", "1 bpp")
            ),
            new(DscEnable, "DSC_ENABLE", new DpcdField(1, "decompression", on => on != 0 ? "on" : "off"))
            {
                Writable = All,
                IsIn = dpcd => CompressionOffer.Read(dpcd) is not null,
            },
            new(FeatureAddress.Fec, "FEC_CAPABILITY", Flags("FEC")),
            new(0x120, "FEC_CONFIGURATION", Flags("source ready")),
            new(0x280, "FEC_STATUS"),
        ];
    }

    private static DpcdRegister[] StreamRegisters() =>
        [
            new(MsoLinks, "EDP_MSO_LINK_CAPABILITIES", Counted(7, "link"), new(8, "independent")),
            new(
                FeatureAddress.Features,
                "DPRX_FEATURE_ENUMERATION_LIST",
                new(FeatureAddress.SplitPacketsBit, "split packets"),
                new(FeatureAddress.ColorimetryBit, "VSC colorimetry")
            ),
            new(FeatureAddress.SyncFeatures, "DPRX_FEATURE_ENUMERATION_LIST_CONT_1", Flags("Adaptive-Sync packets")),
        ];

    /// <summary>One name for each bit, from bit 0.</summary>
    private static DpcdField[] Flags(params string[] names) =>
        [.. names.Select((name, bit) => new DpcdField(1 << bit, name))];

    private static DpcdField Counted(int mask, string noun) => new(mask, "", n => Words.Count(n, noun));

    private static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);
}
