using System.Globalization;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Dumps.Forms;

/// <summary>A node of a device tree, which may describe a timing.</summary>
/// <param name="label">What the source calls it, or empty.</param>
/// <param name="line">Where it opens.</param>
internal sealed class DeviceTreeNode(string label, long line)
{
    public long Line => line;

    /// <summary>The cells of each property as they are written, in their angle brackets.</summary>
    public Dictionary<string, string> Properties { get; } = new(StringComparer.OrdinalIgnoreCase);

    public bool IsTiming => Properties.ContainsKey("hactive") || Properties.ContainsKey("vactive");

    /// <summary>Source refers to a node by its label, and a compiled tree by its phandle.</summary>
    public bool IsCalled(string? reference) =>
        reference is not null
        && (reference == label || reference == Properties.GetValueOrDefault("phandle")?.Trim('<', '>'));

    /// <exception cref="FormatException">It is no usable timing. The message goes on from "since".</exception>
    public PanelMode Mode()
    {
        if (Properties.ContainsKey("interlaced"))
        {
            throw new FormatException("it is interlaced");
        }

        Figure hertz = Read("clock-frequency");
        var khz = new Figure((hertz.Min + 500) / 1000, (hertz.Typical + 500) / 1000, (hertz.Max + 500) / 1000);
        var (horizontal, hTotal) = Axis('h');
        var (vertical, vTotal) = Axis('v');
        var timing = new VideoTiming((int)khz.Typical, horizontal, vertical);
        if (!Modeline.IsUsable(timing))
        {
            throw new FormatException(
                $"{timing.Width}x{timing.Height} at {hertz.Typical} Hz is no mode that a panel can have"
            );
        }

        return PanelMode.Exactly(timing) with
        {
            PixelClockKhz = khz.Within(Modeline.MinClockKhz, Modeline.MaxClockKhz),
            HTotal = hTotal.Within(horizontal.Active + 1, ushort.MaxValue),
            VTotal = vTotal.Within(vertical.Active + 1, ushort.MaxValue),
        };
    }

    private static long? Number(string cell)
    {
        string digits = cell.TrimEnd('u', 'U', 'l', 'L');
        bool isHex = digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase);

        // A leading zero would mean octal.
        if (!isHex && digits is ['0', _, ..])
        {
            return null;
        }

        var style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return uint.TryParse(isHex ? digits[2..] : digits, style, CultureInfo.InvariantCulture, out uint value)
            ? value
            : null;
    }

    private (TimingAxis Axis, Figure Total) Axis(char axis)
    {
        long active = Read($"{axis}active").Typical;
        Figure front = Read($"{axis}front-porch"),
            sync = Read($"{axis}sync-len"),
            back = Read($"{axis}back-porch");
        var total = new Figure(
            active + front.Min + sync.Min + back.Min,
            active + front.Typical + sync.Typical + back.Typical,
            active + front.Max + sync.Max + back.Max
        );
        if (total.Typical > short.MaxValue)
        {
            throw new FormatException($"its total of {total.Typical} is beyond the limit of {short.MaxValue}");
        }

        bool isPositive = !Properties.ContainsKey($"{axis}sync-active") || Read($"{axis}sync-active").Typical != 0;
        var typical = new TimingAxis(
            (int)active,
            (int)total.Typical,
            (int)front.Typical,
            (int)sync.Typical,
            isPositive
        );
        return (typical, total);
    }

    private Figure Read(string name)
    {
        string cells = Properties.GetValueOrDefault(name) ?? throw new FormatException($"it has no {name}");
        long?[] numbers =
        [
            .. cells.Split(['<', '>', ',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Select(Number),
        ];
        return numbers switch
        {
            [{ } only] => new Figure(only, only, only),
            [{ } min, { } typical, { } max] when min <= typical && typical <= max => new Figure(min, typical, max),
            _ => throw new FormatException($"{name} is {Words.Quote(cells)}, not a plain number or <min typ max>"),
        };
    }

    private readonly record struct Figure(long Min, long Typical, long Max)
    {
        /// <summary>Its range, as far as a panel file can hold it. A single value sets no limits.</summary>
        public Bounds Within(long least, long most) =>
            Min == Max ? default : new(Math.Max(Min, least), Math.Min(Max, most));
    }
}
