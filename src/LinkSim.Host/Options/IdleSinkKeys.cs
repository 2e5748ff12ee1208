using System.CommandLine;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Host.Options;

/// <summary>Warns of keys that shape a feature which neither the panel nor the scenario offers.</summary>
internal static class IdleSinkKeys
{
    private static readonly Feature[] Features =
    [
        new(
            "psr_setup psr_resync psr_granularity psr_early_update psr_faults psr_faults_while psr_faults_until",
            "self refresh; sink.psr",
            sink => sink.SelfRefresh is not null
        ),
        new(
            "backlight_bits backlight_ignores backlight_faults backlight_kept_bits",
            "a brightness over AUX; sink.backlight_control",
            sink => sink.Backlight.Interfaces != BacklightInterfaces.None
        ),
        new("refresh_lengthen refresh_shorten", "a refresh range; sink.refresh_range", sink =>
            sink.RefreshRange is not null
        ),
        new("dsc_slices dsc_max_bpp", "compression; sink.dsc", sink => sink.Compression is not null),
    ];

    public static void Warn(ParseResult parsed, Panel panel, Scenario scenario)
    {
        // Their axes and scenarios may offer the feature.
        if (IdleOptions.TopCommand(parsed) is "sweep" or "test")
        {
            return;
        }

        string[] given = IdleOptions.Keys(parsed, "--set");
        foreach (Feature feature in Features)
        {
            string[] keys = [.. given.Where(feature.IsShapedBy)];
            if (keys.Length > 0 && !feature.IsOffered(ServedSink.Of(panel, scenario.Sink)))
            {
                IdleOptions.Warn(parsed, keys, $"on a sink without {feature.Lack} offers it");
            }
        }
    }

    /// <param name="Keys">Those of <c>[sink]</c> that shape it.</param>
    /// <param name="Lack">Its name, and the key that offers it.</param>
    /// <param name="IsOffered">Whether a sink has it.</param>
    private sealed record Feature(string Keys, string Lack, Func<ServedSink, bool> IsOffered)
    {
        public bool IsShapedBy(string key) =>
            Keys.Split(' ').Any(name => key.Equals($"sink.{name}", StringComparison.OrdinalIgnoreCase));
    }
}
