using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Link;

namespace LinkSim.Formats.Dumps.Finds;

/// <summary>A mode as the kernel or Xorg logs it.</summary>
/// <param name="Timing">The mode.</param>
/// <param name="Line">Where it stands.</param>
/// <param name="IsPreferred">The sink prefers it.</param>
internal sealed partial record Modeline(VideoTiming Timing, long Line, bool IsPreferred)
{
    public const int MinClockKhz = 1000,
        MaxClockKhz = 4_000_000;

    private const int PreferredType = 0x08,
        NegativeHSync = 0x02,
        NegativeVSync = 0x08,
        Interlaced = 0x10;

    /// <summary>The kernel's type and flags follow the timing.</summary>
    public bool HasFlags { get; private init; }

    public static Modeline? Parse(TextLine line)
    {
        if (
            !line.Text.Contains('"', StringComparison.Ordinal)
            || Pattern().Match(line.Text) is not { Success: true, Groups: var groups }
        )
        {
            return null;
        }

        int Hex(string name) => groups[name].Success ? Convert.ToInt32(groups[name].Value, 16) : 0;
        bool Says(string word) => line.Text.Contains(word, StringComparison.OrdinalIgnoreCase);
        int[] edges = [.. groups["edge"].Captures.Select(edge => int.Parse(edge.Value, CultureInfo.InvariantCulture))];
        int clock = (int)
            Math.Round(
                double.Parse(groups["clock"].Value, CultureInfo.InvariantCulture)
                    * (groups["clock"].Value.Contains('.', StringComparison.Ordinal) ? 1000 : 1)
            );
        var timing = new VideoTiming(
            clock,
            Axis(edges.AsSpan(..4), (Hex("flags") & NegativeHSync) == 0 && !Says("-hsync")),
            Axis(edges.AsSpan(4..), (Hex("flags") & NegativeVSync) == 0 && !Says("-vsync"))
        );
        if (!IsUsable(timing) || (Hex("flags") & Interlaced) != 0 || Says(" interlace"))
        {
            return null;
        }

        bool isPreferred =
            (Hex("type") & PreferredType) != 0 || line.Text.TrimEnd().EndsWith("P)", StringComparison.Ordinal);
        return new Modeline(timing, line.Number, isPreferred) { HasFlags = groups["flags"].Success };
    }

    /// <summary>Whether a panel file can hold it.</summary>
    public static bool IsUsable(VideoTiming timing) =>
        timing.PixelClockKhz is >= MinClockKhz and <= MaxClockKhz
        && IsUsable(timing.Horizontal)
        && IsUsable(timing.Vertical);

    private static bool IsUsable(TimingAxis axis) =>
        axis is { Active: > 0 and <= VideoTiming.MaxActive, FrontPorch: >= 0, Sync: >= 0, Total: <= short.MaxValue }
        && axis.Sync <= axis.Start
        && axis.Active < axis.Total;

    private static TimingAxis Axis(ReadOnlySpan<int> edges, bool positive) =>
        new(edges[0], edges[3], edges[1] - edges[0], edges[2] - edges[1], positive);

    // The kernel gives the refresh rate and then kHz; Xorg gives MHz. An older i915_display_info names each figure.
    [GeneratedRegex(
        """
            "[0-9]{3,5}x[0-9]{3,5}[^"\s]{0,16}"
            (?: :? \s+ (?:freq\ )? [0-9]{1,3} \s+ (?:clock\ )? (?<clock>[0-9]{4,7})
              | (?:x[0-9.]{1,6})? \s+ (?<clock>[0-9]{1,4}\.[0-9]{1,3}) )
            (?: \s+ (?:[hv](?:disp|ss|se|tot)\ )? (?<edge>[0-9]{1,5}) ){8}\b
            (?: \s+ (?:type\ )? 0x(?<type>[0-9a-f]{1,4}) \s+ (?:flags\ )? 0x(?<flags>[0-9a-f]{1,7})\b )?
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase
    )]
    private static partial Regex Pattern();
}
