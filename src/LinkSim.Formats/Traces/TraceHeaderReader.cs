using System.Text.Json;
using LinkSim.Formats.Panels;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Traces;

/// <summary>Reads the first line of a trace, which says what was run.</summary>
internal static class TraceHeaderReader
{
    public static bool IsHeader(JsonElement first) =>
        first.ValueKind == JsonValueKind.Object
        && first.TryGetProperty("linksim", out JsonElement kind)
        && kind.ValueKind == JsonValueKind.String
        && kind.ValueEquals("trace");

    /// <exception cref="InputException">The trace is of a later format.</exception>
    public static TraceHeader Read(JsonElement first, string path)
    {
        if (first.GetProperty("format").GetInt32() is var format and > TraceWriter.Format)
        {
            throw new InputException(
                $"The trace {Words.Quote(path)} has format {format}, "
                    + $"and this LinkSim reads only format {TraceWriter.Format}; upgrade LinkSim."
            );
        }

        var header = new TraceHeader(
            first.GetProperty("panelFile").GetString() is { } panel
                ? PanelFile.Parse(panel, $"the panel in {path}")
                : null,
            Words.Printable(first.GetProperty("board").GetString() ?? ""),
            first.PrintableOrNull("scenario"),
            first.TryGetProperty("log", out _) && first.PrintableOrNull("log") is { } log
                ? new LogOrigin(log, first.PrintableOrNull("channel"))
                : null
        );
        if (first.TryGetProperty("shows", out JsonElement shows))
        {
            var meant = (Goals)first.GetProperty("meant").ReadBits(TraceScope.GoalNames);
            header = header with { Scope = new TraceScope((Evidence)shows.ReadBits(TraceScope.EvidenceNames), meant) };
        }

        if (!first.TryGetProperty("scenarioFile", out JsonElement file))
        {
            return header;
        }

        Scenario scenario = Scenario.Parse(file.GetString() ?? "", "", $"the scenario in {path}");
        foreach (JsonElement setting in first.GetProperty("scenarioSettings").EnumerateArray())
        {
            scenario = scenario.With(setting.GetString() ?? "");
        }

        return header with
        {
            Scenario = scenario,
        };
    }
}
