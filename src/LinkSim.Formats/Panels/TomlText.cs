using System.Globalization;
using System.Text;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Panels;

/// <summary>
/// Writes the parts of a panel or scenario file. Whatever a user's file held stays text within a comment or a string.
/// </summary>
internal sealed class TomlText
{
    private const int RowBytes = 16;

    private readonly StringBuilder text = new();

    public static string Quoted(string value) => Setting.Quoted(Words.Printable(value));

    public static string Gbps(LinkRate rate) => (rate.Mbps / 1000.0).ToString(CultureInfo.InvariantCulture);

    public void Line(string line = "") => text.Append(line).Append('\n');

    public void Comment(string comment) => Line($"# {Words.Printable(comment)}");

    public void Value(string key, string value, string origin) => Line($"{key} = {value}  # {Words.Printable(origin)}");

    public void Edid(byte[] edid) =>
        Line($"edid = \"\"\"\n{string.Join('\n', edid.Chunk(RowBytes).Select(Hex))}\n\"\"\"");

    public void Mode(PanelMode mode)
    {
        VideoTiming timing = mode.Timing;
        Line("[[mode]]");
        Line($"width = {timing.Width}");
        Line($"height = {timing.Height}");
        Line($"pixel_clock = {Typical(timing.PixelClockKhz, mode.PixelClockKhz, khz => $"\"{khz}kHz\"")}");
        Axis('h', timing.Horizontal, mode.HTotal);
        Axis('v', timing.Vertical, mode.VTotal);
    }

    /// <summary>One key for each register, or for a run of bytes without a name.</summary>
    public void Dpcd(SortedDictionary<int, byte> bytes, Func<int, string> origin)
    {
        Line("[dpcd]");
        foreach (int start in bytes.Keys.Where(address => !bytes.ContainsKey(address - 1)))
        {
            byte[] run =
            [
                .. Enumerable.Range(start, bytes.Count).TakeWhile(bytes.ContainsKey).Select(address => bytes[address]),
            ];
            foreach (var (address, values, register) in DpcdMap.Split(start, run))
            {
                Value(
                    register?.Address == address ? register.Name : $"0x{address:x3}",
                    Quoted(Hex(values.ToArray())),
                    origin(address)
                );
            }
        }
    }

    public override string ToString() => text.ToString();

    private static string Typical(int value, Bounds bounds, Func<int, string> write) =>
        bounds is { Min: { } min, Max: { } max }
            ? $"{{ min = {write((int)min)}, typ = {write(value)}, max = {write((int)max)} }}"
            : write(value);

    private void Axis(char prefix, TimingAxis axis, Bounds total)
    {
        Line($"{prefix}_total = {Typical(axis.Total, total, count => $"{count}")}");
        Line($"{prefix}_front = {axis.FrontPorch}");
        Line($"{prefix}_sync = {axis.Sync}");
        Line($"{prefix}_polarity = \"{(axis.SyncPositive ? '+' : '-')}\"");
    }

    private static string Hex(byte[] bytes) => string.Join(' ', bytes.Select(value => $"{value:x2}"));
}
