using System.Globalization;
using System.Text.Json;
using LinkSim.Formats.Panels;
using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Host.Output;

/// <summary>Describes panels for people and as JSON.</summary>
internal static class PanelView
{
    public static void WriteFields(Utf8JsonWriter json, Panel panel)
    {
        json.WriteString("name", panel.Name);
        json.WriteNumber("lanes", panel.Lanes);
        json.WriteNumber("maxRateMbps", panel.MaxRate.Mbps);
        json.WriteNumberOrNull("bpc", panel.StatedBpc);
        json.WriteString("edid", Convert.ToHexStringLower(panel.Edid.Span));
        json.WriteObjects("modes", panel.Modes, mode =>
        {
            MeasuredMode.From(mode.Timing, panel.SentBpc(mode.Timing)).WriteFields(json);
            json.WriteNumber("refreshHz", mode.RefreshHz);
            json.WriteBoolean("needsCompression", panel.NeedsCompression(mode.Timing));
        });
        if (RefreshRange.Of(panel.Edid.Span) is { } range)
        {
            json.WriteStartObject("refreshRange");
            json.WriteNumber("minHz", range.MinHz);
            json.WriteNumber("maxHz", range.MaxHz);
            json.WriteEndObject();
        }
        else
        {
            json.WriteNull("refreshRange");
        }

        WriteStrings(json, "notModelled", UnmodelledFeatures.Of(panel));
        WriteStrings(json, "warnings", Warnings(panel));
    }

    /// <summary>Those of the import, and the faults of the EDID, which a panel file may have too.</summary>
    public static IEnumerable<string> Warnings(Panel panel) => panel.Warnings.Union(EdidFaults.Of(panel.Edid.Span));

    public static void List(TextWriter output, IEnumerable<Panel> panels) =>
        TextTable.Write(
            output,
            panels
                .Select(panel =>
                    new[]
                    {
                        panel.Name,
                        Size(panel.Modes[0].Timing),
                        string.Join(", ", panel.Modes.Select(mode => Number(mode.RefreshHz))),
                        $"{panel.Bpc}",
                        $"{new LinkConfiguration(panel.Lanes, panel.MaxRate)}",
                        panel.Description,
                    }
                )
                .Prepend(["Panel", "Pixels", "Hz", "bpc", "Link", "Description"])
        );

    public static void Show(TextWriter output, Panel panel)
    {
        void Section(string title, IEnumerable<string[]> rows)
        {
            output.WriteLine($"\n{title}");
            TextTable.Write(output, rows, "  ");
        }

        string pins = string.Concat(
            (panel.ExtraPins & Pins.BistEn) != 0 ? ", BIST_EN" : "",
            (panel.ExtraPins & Pins.CabcEn) != 0 ? ", CABC_EN" : ""
        );
        output.WriteLine($"{panel.Name}  {panel.Description}".TrimEnd());
        output.WriteLine(
            $"  eDP {PanelFile.EdpRevisions[panel.EdpRevision]}, "
                + $"up to {new LinkConfiguration(panel.Lanes, panel.MaxRate)}, "
                + $"{panel.Bpc} bpc{(panel.StatedBpc is null ? " (assumed)" : "")}{pins}"
        );
        if (UnmodelledFeatures.Of(panel) is { Count: > 0 } features)
        {
            output.WriteLine($"  Not modelled: {string.Join(", ", features)}");
        }

        Section(
            "Modes",
            panel
                .Modes.Select(mode => ModeRow(panel, mode))
                .Prepend(["Hz", "Pixels", "Clock, MHz", "H total", "V total", "Front, sync", "Needs, Mb/s"])
        );
        Section(
            "Power sequence",
            PowerSteps.All.Select(step =>
                new[]
                {
                    step.Name(),
                    step.Meaning(),
                    panel.Limit(step).Milliseconds.Describe("ms")
                        + (panel.Limit(step).Recommended ? " (recommended)" : ""),
                }
            )
        );
        Section(
            "Backlight",
            [
                ["PWM", panel.Backlight.Hertz.Describe("Hz")],
                ["Duty", panel.Backlight.DutyPercent.Describe("%")],
            ]
        );
        Section(
            "DPCD at power-on (derived, except where the panel file gives it)",
            DerivedDpcd.Of(panel).SelectMany(entry => DpcdView.Rows(entry.Key, new[] { entry.Value }))
        );
        Section("EDID", panel.Edid.ToArray().Chunk(16).Select(row => new[] { TextTable.Hex(row) }));
    }

    private static void WriteStrings(Utf8JsonWriter json, string name, IEnumerable<string> items)
    {
        json.WriteStartArray(name);
        foreach (string item in items)
        {
            json.WriteStringValue(item);
        }

        json.WriteEndArray();
    }

    private static string[] ModeRow(Panel panel, PanelMode mode)
    {
        static string Typical(double value, Bounds bounds, double scale = 1) =>
            Number(value * scale) + (bounds.IsGiven ? $" ({bounds.Describe("", scale)})" : "");
        static string Sync(TimingAxis axis) => $"{axis.FrontPorch}, {axis.Sync}{(axis.SyncPositive ? '+' : '-')}";
        VideoTiming timing = mode.Timing;
        int bpc = panel.SentBpc(timing);
        string note =
            panel.NeedsCompression(timing) ? " (needs compression)"
            : bpc != panel.Bpc ? $" (at {bpc} bpc)"
            : "";
        return
        [
            Number(mode.RefreshHz),
            Size(timing),
            Typical(timing.PixelClockKhz, mode.PixelClockKhz, 1e-3),
            Typical(timing.Horizontal.Total, mode.HTotal),
            Typical(timing.Vertical.Total, mode.VTotal),
            $"H {Sync(timing.Horizontal)} V {Sync(timing.Vertical)}",
            Number(Math.Round(timing.PixelClockKhz * 3e-3 * bpc, 1)) + note,
        ];
    }

    private static string Size(VideoTiming timing) => $"{timing.Width}x{timing.Height}";

    private static string Number(double value) => value.ToString("0.###", CultureInfo.InvariantCulture);
}
