using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Datasheets;

namespace LinkSim.Formats.Dumps.Forms;

/// <summary>How long a laptop waits at each step of its panel's power sequence.</summary>
/// <param name="Milliseconds">By step.</param>
/// <param name="AreVbts">They are the VBT's own, and not those that the driver settled on.</param>
/// <param name="Place">Where they stand, as in "line 3".</param>
internal sealed record PowerDelays(IReadOnlyDictionary<PowerStep, double> Milliseconds, bool AreVbts, string Place);

/// <summary>The power delays that i915 and xe log, or show in i915_panel_timings.</summary>
internal sealed partial class PowerDelayForm
{
    private const double VbtUnitsPerMillisecond = 10;
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace;

    private static readonly PowerStep[] Steps =
    [
        PowerStep.T3,
        PowerStep.T8,
        PowerStep.T9,
        PowerStep.T10,
        PowerStep.T12,
    ];

    private readonly SortedDictionary<PowerStep, double> settled = [];
    private PowerDelays? vbt;
    private long settledLine;

    // The line before, if it names delays and may have been wrapped.
    private TextLine? before;

    /// <summary>The last that were given, since the driver reads the VBT again once it knows the panel.</summary>
    public PowerDelays? Delays =>
        vbt ?? (settled.Count > 0 ? new PowerDelays(settled, AreVbts: false, $"line {settledLine}") : null);

    public void Add(TextLine line)
    {
        if (before is { } start)
        {
            Read(start with { Text = $"{start.Text} {line.Text}" });
        }

        bool namesDelays =
            line.Text.Contains("vbt", StringComparison.OrdinalIgnoreCase)
            || line.Text.Contains(" delay", StringComparison.OrdinalIgnoreCase);
        before = namesDelays ? line : null;
        if (namesDelays)
        {
            Read(line);
        }
    }

    private static double Number(Group digits) => double.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    private void Read(TextLine line)
    {
        if (Vbt().Match(line.Text) is { Success: true } table)
        {
            var delays = Steps.ToDictionary(
                step => step,
                step => Number(table.Groups[step.Name()]) / VbtUnitsPerMillisecond
            );

            // A VBT without delays is logged as zeros, to which older drivers have added 100 ms of t12.
            if (delays.Any(delay => delay.Key != PowerStep.T12 && delay.Value > 0))
            {
                vbt = new PowerDelays(delays, AreVbts: true, $"line {line.Number}");
            }
        }

        foreach (Match match in Settled().Matches(line.Text))
        {
            foreach (PowerStep step in Steps.Where(step => match.Groups[step.Name()].Success))
            {
                settledLine = settled.Count == 0 ? line.Number : settledLine;
                settled[step] = Number(match.Groups[step.Name()]);
            }
        }
    }

    [GeneratedRegex(
        """
            \bvbt \s+ (?:t1_t3|power_up) \s+ (?<t3>[0-9]{1,5})
            \s+ (?:t8|backlight_on) \s+ (?<t8>[0-9]{1,5})
            \s+ (?:t9|backlight_off) \s+ (?<t9>[0-9]{1,5})
            \s+ (?:t10|power_down) \s+ (?<t10>[0-9]{1,5})
            \s+ (?:t11_t12|power_cycle) \s+ (?<t12>[0-9]{1,5})\b
            """,
        Options
    )]
    private static partial Regex Vbt();

    // The log's two sentences, and then the five lines of debugfs.
    [GeneratedRegex(
        """
            panel\ power\ up\ delay \s+ (?<t3>[0-9]{1,5}),
              \s+ power\s+down\s+delay \s+ (?<t10>[0-9]{1,5}), \s+ power\s+cycle\s+delay \s+ (?<t12>[0-9]{1,5})
            | backlight\ on\ delay \s+ (?<t8>[0-9]{1,5}), \s+ off\s+delay \s+ (?<t9>[0-9]{1,5})
            | panel\ power\ up\ delay:\ (?<t3>[0-9]{1,5})
            | panel\ power\ down\ delay:\ (?<t10>[0-9]{1,5})
            | panel\ power\ cycle\ delay:\ (?<t12>[0-9]{1,5})
            | backlight\ on\ delay:\ (?<t8>[0-9]{1,5})
            | backlight\ off\ delay:\ (?<t9>[0-9]{1,5})
            """,
        Options
    )]
    private static partial Regex Settled();
}
