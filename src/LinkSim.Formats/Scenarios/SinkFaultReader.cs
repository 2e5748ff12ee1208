using LinkSim.Formats.Files;
using LinkSim.Formats.Panels;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>Reads what a <c>[sink]</c> gets wrong in self refresh and in its backlight.</summary>
internal static class SinkFaultReader
{
    public static string[] Keys =>
        [
            "psr_faults",
            "psr_faults_while",
            "psr_faults_until",
            "backlight_ignores",
            "backlight_faults",
            "backlight_kept_bits",
        ];

    /// <summary>By the bits of <see cref="SelfRefreshFaults"/>.</summary>
    private static string[] PsrNames =>
        [
            "dead",
            "stuck",
            "stale-if-early",
            "misplaces-updates",
            "wake-error",
            "fails-after-update",
            "black-in-training",
            "crc-error",
        ];

    public static SelfRefreshFaults SelfRefresh(Setting? table) =>
        (SelfRefreshFaults)
            (table?["psr_faults"]?.Items ?? []).Aggregate(0, (all, each) => all | (1 << each.Choice(PsrNames)));

    public static BacklightFaults Backlight(Setting? table)
    {
        const string StopsVesa = "oui-stops-vesa";
        const string Resets = "second-oui-resets";
        const string ReadsZero = "bit-count-zero";
        string[] names = [StopsVesa, Resets, ReadsZero];
        string[] given = [.. (table?["backlight_faults"]?.Items ?? []).Select(each => names[each.Choice(names)])];
        return new BacklightFaults
        {
            Ignored = table?["backlight_ignores"] is { } ignored ? BacklightKeys.Interfaces(ignored, orPin: false) : 0,
            OuiStopsVesa = given.Contains(StopsVesa),
            SecondOuiResets = given.Contains(Resets),
            BitCountReadsZero = given.Contains(ReadsZero),
            KeptBits = table?["backlight_kept_bits"]?.Integer(1, 24),
        };
    }
}
