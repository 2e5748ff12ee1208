using LinkSim.Formats.Files;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Scenarios;

/// <summary>Reads the <c>[source]</c> of a scenario.</summary>
internal static class SourceReader
{
    // The board carries these out for a linked driver too: the ramps of its rails, and the panel's own delays.
    private static readonly string[] BoardKeys =
    [
        "source.t1",
        "source.t11",
        "source.tA",
        "source.tB",
        "source.t2",
        "source.t3",
        "source.t7",
    ];

    private const int MaxTries = 1000;

    private static readonly (string Key, Func<SourceSettings, Setting, SourceSettings> Apply)[] Table =
    [
        ("power_cycles", (s, v) => s with { PowerCycles = v.Integer(1, 100) }),
        ("pwm", (s, v) =>
            s with
            {
                PwmHertz = v.Measure(Quantity.TryHertz, 10, 1e5, "a frequency from 10Hz to 100kHz with its unit"),
            }
        ),
        ("duty", (s, v) => s with { DutyPercent = Percent(v) }),
        ("brightness", (s, v) => s with { DutyPercent = Percent(v) }),
        ("dim_to", (s, v) => s with { DimToPercent = Percent(v) }),
        ("backlight", (s, v) => s with { Dimming = (Dimming)v.Choice("pwm", "vesa", "luminance", "intel") }),
        ("aux_backlight", (s, v) => s with { AuxBacklight = v.Flag }),
        ("bist", (s, v) => s with { Bist = v.Flag }),
        ("cabc", (s, v) => s with { Cabc = v.Flag }),
        ("aux_tries", (s, v) => s with { AuxTries = v.Integer(1, MaxTries) }),
        ("aux_timeout", (s, v) =>
            s with
            {
                AuxTimeoutMicroseconds = (uint)(
                    1000 * v.Measure(Quantity.TryMilliseconds, 0.05, 50, "from \"50us\" to \"50ms\"")
                ),
            }
        ),
        ("recovery_tries", (s, v) => s with { TriesAtOneLevel = v.Integer(1, MaxTries) }),
        ("equalisation_tries", (s, v) => s with { EqualisationRounds = v.Integer(1, MaxTries) }),
        ("status_wait", (s, v) => s with { StatusWait = v.Duration() }),
        ("fallback", (s, v) => s with { Fallback = (Fallback)v.Choice("rate", "lanes", "rising", "none") }),
        ("fast_training", (s, v) => s with { FastTraining = v.Flag }),
        ("swing", (s, v) => s with { Swing = v.Level() }),
        ("pre_emphasis", (s, v) => s with { PreEmphasis = v.Level() }),
        ("follow_requests", (s, v) => s with { FollowRequests = v.Flag }),
        ("answer_irq", (s, v) => s with { AnswerIrq = v.Flag }),
        ("extended_capabilities", (s, v) => s with { ExtendedCapabilities = v.Flag }),
        ("rate_table", (s, v) => s with { RateTable = v.Flag }),
        ("tps4", (s, v) => s with { Tps4 = v.Flag }),
        ("enhanced_framing", (s, v) => s with { EnhancedFraming = v.Flag }),
        ("transmit_assr", (s, v) => s with { TransmitAssr = v.Flag }),
        ("announce_assr", (s, v) => s with { AnnounceAssr = v.Flag }),
        ("transmit_rate", (s, v) => s with { TransmitRate = v.Rate() }),
        ("pixel_clock", (s, v) =>
            s with
            {
                PixelClockKhz = (int)
                    Math.Round(
                        v.Measure(Quantity.TryHertz, 1e6, 4e9, "a frequency from 1MHz to 4000MHz with its unit") / 1000
                    ),
            }
        ),
        ("h_total", (s, v) => s with { HTotal = v.Integer(2, ushort.MaxValue) }),
        ("v_total", (s, v) => s with { VTotal = v.Integer(2, ushort.MaxValue) }),
        ("sleep_after", (s, v) => s with { SleepAfter = v.Integer(1, int.MaxValue) }),
        ("sleep", (s, v) => s with { Sleep = v.Duration() }),
        ("switch_after", (s, v) => s with { SwitchAfter = v.Integer(1, int.MaxValue) }),
        ("switch_to", (s, v) =>
            s with
            {
                SwitchToHertz = v.Measure(
                    text => Quantity.TryParse(text, ("", 1), ("Hz", 1)),
                    1,
                    1e6,
                    "a refresh rate, such as \"48Hz\""
                ),
            }
        ),
        ("intel_oui", (s, v) => s with { WritesIntelOui = v.Flag }),
        ("psr", (s, v) => s with { Psr = s.Psr with { IsWanted = v.Flag } }),
        ("psr_version", (s, v) => s with { Psr = s.Psr with { HighestVersion = v.Integer(1, 2) } }),
        ("psr_link", (s, v) => s with { Psr = s.Psr with { LinkStaysUp = v.Choice("off", "on") == 1 } }),
        ("psr_wake", (s, v) => s with { Psr = s.Psr with { TrainsOnWake = v.Choice("patterns", "training") == 1 } }),
        ("psr_after", (s, v) => s with { Psr = s.Psr with { Pictures = v.Integer(1, int.MaxValue) } }),
        ("psr_hold", (s, v) => s with { Psr = s.Psr with { Hold = v.Duration() } }),
        ("vrr", (s, v) => s with { Vrr = v.Flag }),
        ("dsc", (s, v) => s with { Dsc = v.Flag }),
        ("hdr", (s, v) => s with { Hdr = v.Flag }),
        ("max_lanes", (s, v) => s with { Limits = s.Limits with { Lanes = v.LaneCount() } }),
        ("max_rate", (s, v) => s with { Limits = s.Limits with { RateMbps = v.Rate().Mbps } }),
        ("max_swing", (s, v) => s with { Limits = s.Limits with { Swing = v.Level() } }),
        ("max_pattern", (s, v) => s with { Limits = s.Limits with { Pattern = 2 + v.Choice("tps2", "tps3", "tps4") } }),
        ("bugs", (s, v) =>
            s with
            {
                Bugs = (SourceBugs)v.Items.Aggregate(0L, (bits, each) => bits | (1L << each.Choice(BugNames))),
            }
        ),
    ];

    /// <summary>By bit number in <see cref="SourceBugs"/>.</summary>
    public static string[] BugNames =>
        [
            "skips-capabilities",
            "skips-edid",
            "no-segment-pointer",
            "reads-edid-once",
            "needs-edid",
            "rejects-short-i2c",
            "impatient",
            "ignores-test-requests",
            "retrains-on-any-pulse",
            "never-wakes",
            "leaves-training-on",
            "mirrors-lanes",
            "adds-up-requests",
            "stops-link-early",
            "trusts-entry",
            "ignores-setup-time",
            "enters-while-leaving",
            "forgets-updates",
            "misplaces-updates",
            "ignores-psr-errors",
            "ignores-wake-errors",
            "stops-standby-link",
            "early-update-packet",
            "psr-with-vrr",
            "assumes-16-bits",
            "trusts-bit-count",
            "ignores-enable-pin",
            "luminance-in-nits",
            "no-oui-wait",
            "ignores-refresh-range",
            "ignores-refresh-steps",
            "segments-by-lanes",
            "assumes-overlap",
            "forgets-dsc-enable",
            "one-slice",
        ];

    public static string[] Keys => [.. PowerSteps.All.Select(step => step.Name()), .. Table.Select(entry => entry.Key)];

    /// <summary>Whether a dotted key steers the reference source alone.</summary>
    public static bool IsOfReferenceSource(string key) =>
        IsSourceKey(key) && !BoardKeys.Contains(key, StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether it steers a source at all. Limits only describe one.</summary>
    public static bool IsSourceKey(string key) =>
        key.StartsWith("source.", StringComparison.OrdinalIgnoreCase)
        && !key.StartsWith("source.max_", StringComparison.OrdinalIgnoreCase);

    public static SourceSettings Read(Setting? table)
    {
        // t12 lies between two power cycles, so setting it asks for a second one.
        var settings = new SourceSettings
        {
            Delays = PowerSteps.All.ReadDelays(table),
            PowerCycles = table?["t12"] is null ? 1 : 2,
        };
        return Table.Aggregate(settings, (sofar, entry) =>
            table?[entry.Key] is { } value ? entry.Apply(sofar, value) : sofar
        );
    }

    private static double Percent(Setting setting) =>
        setting.Measure(Quantity.TryPercent, 0.1, 100, "from \"0.1%\" to \"100%\"");
}
