using System.Globalization;
using System.Text.Json;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;

namespace LinkSim.Judging.Results;

/// <summary>An EDID that a log or a dump prints, and what is wrong with it.</summary>
internal sealed class LoggedEdid
{
    public const string Rule = EdidEvent.Rule;
    public const int MaxKept = FoundEdid.MaxPerFile;

    private readonly FoundEdid found;
    private readonly List<string> faults;
    private readonly IReadOnlyList<VideoTiming> modes;

    public LoggedEdid(EdidEvent printed)
    {
        found = new FoundEdid(printed.Bytes, printed.Line, null, printed.Damage);
        faults = found.Problem is { } problem ? [$"The EDID {problem}."] : EdidFaults.Of(printed.Bytes);
        modes = found.Problem is null ? [.. new EdidTimings(printed.Bytes).All.Distinct()] : [];
    }

    public IEnumerable<Finding> Findings =>
        faults.Count == 0
            ? []
            :
            [
                new Finding(
                    Rule,
                    Severity.Warning,
                    null,
                    $"{string.Join(' ', faults)}{(found.Line > 0 ? $" It starts on line {found.Line}." : "")}"
                ),
            ];

    public static string Describe(VideoTiming mode) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{mode}, totals {mode.Horizontal.Total}x{mode.Vertical.Total}, {mode.PixelClockKhz / 1000.0:0.###} MHz"
        );

    public static void WriteFields(Utf8JsonWriter json, VideoTiming mode)
    {
        json.WriteNumber("width", mode.Width);
        json.WriteNumber("height", mode.Height);
        json.WriteNumber("hTotal", mode.Horizontal.Total);
        json.WriteNumber("vTotal", mode.Vertical.Total);
        json.WriteNumber("pixelClockKhz", mode.PixelClockKhz);
    }

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumberOrNull("line", found.Line > 0 ? found.Line : null);
        json.WriteBoolean("valid", faults.Count == 0);
        json.WriteString("bytes", Convert.ToHexStringLower(found.Bytes));
        json.WriteObjects("modes", modes, mode => WriteFields(json, mode));
    }

    public override string ToString()
    {
        string listed = string.Concat(modes.Select(mode => $"; {mode}").Distinct());
        return $"{found}:  {found.Bytes.Length} bytes, {(faults.Count == 0 ? "valid" : "invalid")}{listed}";
    }
}
