using System.Globalization;
using System.Text.Json;
using LinkSim.Formats.Panels;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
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
        json.WriteNumber("segments", panel.Segments.Count);
        json.WriteNumber("segmentOverlap", panel.Segments.Overlap);
        if (panel.RefreshRange is { } range)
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

        WriteOffers(json, Served(panel));
        WriteStrings(json, "notModelled", UnmodelledFeatures.InDpcd(panel.DpcdOverrides));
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
        if (UnmodelledFeatures.InDpcd(panel.DpcdOverrides) is { Count: > 0 } features)
        {
            output.WriteLine($"  Not modelled: {string.Join(", ", features)}");
        }

        ServedSink sink = Served(panel);
        if (FeatureRows(sink).ToList() is { Count: > 0 } offered)
        {
            Section("Features", offered);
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
        Section("DPCD at power-on (derived, except where the panel file gives it)", DpcdRows(DerivedDpcd.Of(panel)));
        Section("EDID", panel.Edid.ToArray().Chunk(16).Select(row => new[] { TextTable.Hex(row) }));
    }

    private static ServedSink Served(Panel panel) => ServedSink.Of(panel, Scenario.Ideal.Sink);

    private static void WriteOffers(Utf8JsonWriter json, ServedSink sink)
    {
        void WriteOrNull<T>(string name, T? offer, Action<T> write)
            where T : class
        {
            if (offer is null)
            {
                json.WriteNull(name);
                return;
            }

            json.WriteStartObject(name);
            write(offer);
            json.WriteEndObject();
        }

        WriteOrNull("psr", sink.SelfRefresh, offer =>
        {
            json.WriteNumber("version", offer.HasPsr2 ? 2 : 1);
            json.WriteNumber("setupUs", offer.SetupMicroseconds);
            json.WriteNumber("resyncFrames", offer.ResyncFrames);
        });
        WriteOrNull("dsc", sink.Compression, offer =>
        {
            json.WriteString("version", $"{offer.MajorVersion}.{offer.MinorVersion}");
            json.WriteStartArray("slices");
            offer.SliceCounts.ToList().ForEach(json.WriteNumberValue);
            json.WriteEndArray();
            json.WriteNumberOrNull("maxBpp", offer.MaxBppSixteenths > 0 ? offer.MaxBppSixteenths / 16.0 : null);
        });
        WriteStrings(
            json,
            "backlightControl",
            Enum.GetValues<BacklightInterfaces>().Where(sink.Backlight.Has).Select(each => $"{each}".ToLowerInvariant())
        );
    }

    private static IEnumerable<string[]> FeatureRows(ServedSink sink)
    {
        if (sink.SelfRefresh is { } selfRefresh)
        {
            yield return ["Self refresh", $"{selfRefresh}"];
        }

        if (sink.Backlight.Interfaces != BacklightInterfaces.None)
        {
            string nits = sink.Luminance is { MaxNits: > 0 } light ? $"; up to {light.MaxNits} nits" : "";
            yield return ["Backlight", $"{sink.Backlight}{nits}"];
        }

        if (sink.RefreshRange is { } range)
        {
            yield return ["Refresh range", $"{range}{(sink.IgnoresMsaTiming ? "" : ", but DPCD 007h bit 6 is clear")}"];
        }

        if (sink.Compression is { } compression)
        {
            yield return ["Compression", $"{compression}"];
        }

        if (sink.Segments is { IsSplit: true } segments)
        {
            string lanes = Words.Count(sink.Link.Lanes / segments.Count, "lane");
            string overlap = segments.Overlap > 0 ? $", overlapping by {Words.Count(segments.Overlap, "pixel")}" : "";
            yield return ["Segments", $"{segments.Count} (MSO), each on {lanes}{overlap}"];
        }
    }

    // A register of several bytes has a meaning only when it is whole.
    private static IEnumerable<string[]> DpcdRows(SortedDictionary<int, byte> dpcd) =>
        dpcd
            .Keys.Select(address =>
                DpcdMap.At(address) is { } known ? (known.Address, known.Length) : (Address: address, Length: 1)
            )
            .Distinct()
            .SelectMany(run =>
                DpcdView.Rows(run.Address, Enumerable.Range(run.Address, run.Length).Select(dpcd.At).ToArray())
            );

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
