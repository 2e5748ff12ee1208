using LinkSim.Formats.Files;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Panels;

/// <summary>Reads the panel file format of docs/reference/panels.md.</summary>
internal static class PanelFile
{
    public const int Format = 1;
    public const int DefaultEdpRevision = 2;
    public const string UndefinedBpc = "undefined";

    private const int MaxNameLength = 100;

    public static string[] EdpRevisions => ["1.1", "1.2", "1.3", "1.4", "1.4a", "1.4b"];

    /// <param name="text">The file.</param>
    /// <param name="source">What messages call it.</param>
    /// <param name="warnings">Those of the import that wrote it.</param>
    public static Panel Parse(string text, string source, IReadOnlyList<string>? warnings = null)
    {
        Setting file = Setting.Parse(text, source);
        file.RequireFormat(Format);
        file.Only([
            "format",
            "name",
            "description",
            "lanes",
            "max_rate",
            "rates",
            "bpc",
            "edp",
            "pins",
            "dsc_enabled",
            "edid",
            "mode",
            "power",
            "backlight",
            "delays",
            "dpcd",
            .. OfferSettings.Keys,
            .. SegmentKeys.Names,
        ]);
        byte[] edid = ReadEdid(file.Require("edid"));
        int lanes = 1 << file.Require("lanes").Choice("1", "2", "4");
        Segmentation segments = SegmentKeys.Read(file, lanes);
        List<PanelMode> modes = file["mode"] is { } listed
            ? [.. listed.Items.Select(ReadMode)]
            : [.. new EdidTimings(edid).All.Select(timing => segments.WholeMode(timing))];
        if (modes.Count == 0)
        {
            throw file.Error("needs a [[mode]], since its EDID has no detailed timing");
        }

        if (
            modes.Select(mode => segments.Obstacle(mode.Timing, lanes)).FirstOrDefault(why => why is not null) is
            { } obstacle
        )
        {
            throw file.Require("segments").Error($"is {segments.Count}, but {obstacle}");
        }

        LinkRate maxRate = file.Require("max_rate").Read(rate => LinkRate.Parse(rate.Scalar));
        List<LinkRate> rateTable = ReadRateTable(file, maxRate);
        int depth = file.Require("bpc").Choice(UndefinedBpc, "6", "8", "10", "12", "14", "16");
        int? bpc = depth > 0 ? 4 + (2 * depth) : null;
        if (warnings is null && file["mode"] is null && file["segments"] is null && Segmentation.Of(edid) is { } told)
        {
            warnings =
            [
                $"The EDID declares MSO with {told.Count} streams, so {modes[0].Timing} is one segment of "
                    + $"{told.Whole(modes[0].Timing)}. Only that segment is sent and judged, "
                    + $"unless the panel file says segments = {told.Count}.",
            ];
        }

        OfferSettings offers = OfferSettings.Read(file);
        edid = segments.IsSplit && Segmentation.Of(edid) != segments ? segments.WriteTo(edid) : edid;
        edid = offers.ApplyTo(edid, modes.Select(mode => mode.RefreshHz));
        if (edid.Length > WireFormat.MaxEdidBytes)
        {
            throw file.Require("edid").Error("has no room for the blocks that the file's other keys add");
        }

        return new Panel
        {
            FileText = text,
            Warnings = warnings ?? [],
            Name = ReadName(file.Require("name")),
            Description = Words.Printable(file["description"]?.Text ?? ""),
            Lanes = lanes,
            Segments = segments,
            Offers = offers,
            MaxRate = maxRate,
            RateTable = rateTable,
            StatedBpc = bpc,
            DscWasEnabled = file["dsc_enabled"]?.Flag ?? false,
            EdpRevision = file["edp"]?.Choice(EdpRevisions)
                ?? (rateTable.Count > 0 ? RateTable.FirstEdpRevision : DefaultEdpRevision),
            ExtraPins = (file["pins"]?.Items ?? []).Aggregate(Pins.None, (pins, pin) =>
                pins | (pin.Choice("bist_en", "cabc_en") == 0 ? Pins.BistEn : Pins.CabcEn)
            ),
            Edid = edid,
            Modes = modes,
            Power = ReadSteps(file["power"], PowerSteps.All, ReadLimit),
            Backlight = file["backlight"] is { } backlight ? ReadBacklight(backlight) : default,
            Delays = ReadSteps(file["delays"], [PowerStep.T2, PowerStep.T3, PowerStep.T7], delay => delay.Duration()),
            DpcdOverrides = ReadDpcd(file["dpcd"]),
        };
    }

    private static string ReadName(Setting name) =>
        name.Text.Trim() is { Length: > 0 and <= MaxNameLength } text && !text.Any(char.IsControl)
            ? text
            : throw name.Error($"must be one line of 1 to {MaxNameLength} characters");

    public static List<LinkRate> ReadRateTable(Setting file, LinkRate maxRate)
    {
        if (file["rates"] is not { } listed)
        {
            return LinkRate.Standard.Contains(maxRate)
                ? []
                : throw file.Require("max_rate")
                    .Error("is a rate that only a rate table can offer, so list the table in rates");
        }

        List<LinkRate> rates = [.. listed.Items.Select(item => item.Read(rate => LinkRate.Parse(rate.Scalar)))];
        return
            rates.Count is > 0 and <= RateTable.Entries
            && rates[^1] == maxRate
            && rates.Zip(rates.Skip(1)).All(pair => pair.First.Mbps < pair.Second.Mbps)
            ? rates
            : throw listed.Error($"must be 1 to {RateTable.Entries} rates that rise to max_rate");
    }

    public static byte[] ReadEdid(Setting setting)
    {
        byte[] edid = setting.Bytes();
        return edid.Length is > 0 and <= WireFormat.MaxEdidBytes && edid.Length % EdidBlocks.BlockLength == 0
            ? edid
            : throw setting.Error(
                $"has {edid.Length} bytes, but must be whole blocks of {EdidBlocks.BlockLength}, "
                    + $"up to {WireFormat.MaxEdidBytes} bytes"
            );
    }

    private static PanelMode ReadMode(Setting mode)
    {
        mode.Only(
            "refresh",
            "width",
            "height",
            "pixel_clock",
            "h_total",
            "h_front",
            "h_sync",
            "h_polarity",
            "v_total",
            "v_front",
            "v_sync",
            "v_polarity"
        );
        var (clock, clockBounds) = ReadTypical(mode.Require("pixel_clock"), value =>
            Math.Round(
                value.Measure(Quantity.TryHertz, 1e6, 4e9, "a frequency from 1MHz to 4000MHz with its unit") / 1000
            )
        );
        var (horizontal, hBounds) = ReadAxis(mode, "width", "h");
        var (vertical, vBounds) = ReadAxis(mode, "height", "v");
        var timing = new VideoTiming((int)clock, horizontal, vertical);
        double refresh = Math.Round(timing.RefreshHz);
        if (mode["refresh"] is { } stated)
        {
            refresh = stated.Measure(
                text => Quantity.TryParse(text, ("", 1), ("Hz", 1)),
                timing.RefreshHz - 1,
                timing.RefreshHz + 1,
                $"within 1 Hz of the {refresh} Hz that the timing gives"
            );
        }

        return new PanelMode(refresh, timing, clockBounds, hBounds, vBounds);
    }

    private static (TimingAxis Axis, Bounds Total) ReadAxis(Setting mode, string activeKey, string prefix)
    {
        int active = mode.Require(activeKey).Integer(1, VideoTiming.MaxActive);
        var (total, bounds) = ReadTypical(mode.Require($"{prefix}_total"), value =>
            value.Integer(active + 1, ushort.MaxValue)
        );
        int front = mode.Require($"{prefix}_front").Integer(0, (int)total - active);
        int sync = mode.Require($"{prefix}_sync").Integer(0, Math.Min((int)total - active - front, short.MaxValue));
        return (
            new TimingAxis(active, (int)total, front, sync, (mode[$"{prefix}_polarity"]?.Choice("+", "-") ?? 0) == 0),
            bounds
        );
    }

    /// <summary>A single value, or a table of min, typ and max.</summary>
    private static (double Typical, Bounds Bounds) ReadTypical(Setting setting, Func<Setting, double> read)
    {
        if (!setting.IsTable)
        {
            return (read(setting), default);
        }

        Bounds bounds = ReadBounds(setting.Only("min", "typ", "max"), read);
        double typical = read(setting.Require("typ"));
        return bounds.Contains(typical)
            ? (typical, bounds)
            : throw setting.Error("must have its typ between its min and max");
    }

    private static Bounds ReadBounds(Setting table, Func<Setting, double> read)
    {
        var bounds = new Bounds(table["min"] is { } min ? read(min) : null, table["max"] is { } max ? read(max) : null);
        return bounds.Min > bounds.Max ? throw table.Error("has a min above its max") : bounds;
    }

    private static PowerLimit ReadLimit(Setting limit) =>
        new(
            ReadBounds(limit.Only("min", "max", "recommended"), value => value.Duration().Milliseconds),
            limit["recommended"]?.Flag ?? false
        );

    private static Dictionary<PowerStep, T> ReadSteps<T>(
        Setting? table,
        IReadOnlyList<PowerStep> steps,
        Func<Setting, T> read
    )
    {
        var result = new Dictionary<PowerStep, T>();
        table?.Only([.. steps.Select(step => step.Name())]);
        foreach (PowerStep step in steps)
        {
            if (table?[step.Name()] is { } setting)
            {
                result[step] = read(setting);
            }
        }

        return result;
    }

    private static BacklightLimits ReadBacklight(Setting table)
    {
        static double Hertz(Setting value) =>
            value.Measure(Quantity.TryHertz, 1, 1e5, "a frequency from 1Hz to 100kHz with its unit");
        static double Percent(Setting value) => value.Measure(Quantity.TryPercent, 0, 100, "from \"0%\" to \"100%\"");
        table.Only("pwm", "duty", "banding_below", "duty_step");
        return new BacklightLimits(
            table["pwm"] is { } pwm ? ReadBounds(pwm.Only("min", "max"), Hertz) : default,
            table["duty"] is { } duty ? ReadBounds(duty.Only("min", "max"), Percent) : default,
            table["banding_below"] is { } banding ? Hertz(banding) : null,
            table["duty_step"] is { } step ? Percent(step) : null
        );
    }

    public static Dictionary<int, byte> ReadDpcd(Setting? table)
    {
        var bytes = new Dictionary<int, byte>();
        foreach (var (key, setting) in table?.Table ?? [])
        {
            int address = setting.Read(_ => DpcdMap.ParseAddress(key));
            foreach (byte value in setting.Bytes())
            {
                if (WireFormat.DpcdIndex(address) < 0 || !bytes.TryAdd(address, value))
                {
                    throw setting.Error(
                        bytes.ContainsKey(address)
                            ? $"sets {address:X3}h a second time"
                            : $"reaches {address:X3}h, but the sink holds only 000h to 7FFh and 2000h to 27FFh"
                    );
                }

                address++;
            }
        }

        return bytes;
    }
}
