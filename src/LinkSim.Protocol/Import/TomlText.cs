using System.Globalization;
using System.Text;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Protocol.Import;

/// <summary>Writes the parts of a panel or scenario file. Whatever a user's file held stays text within a comment or a string.</summary>
internal sealed class TomlText
{
    private const int RowBytes = 16;

    private readonly StringBuilder text = new();

    public static string Quoted(string value) => Setting.Quoted(Words.Printable(value));

    public static string Gbps(LinkRate rate) => (rate.Mbps / 1000.0).ToString(CultureInfo.InvariantCulture);

    public void Line(string line = "") => text.Append(line).Append('\n');

    public void Comment(string comment) => Line($"# {Words.Printable(comment)}");

    public void Value(string key, string value, string origin) => Line($"{key} = {value}  # {Words.Printable(origin)}");

    public void Edid(byte[] edid) => Line($"edid = \"\"\"\n{string.Join('\n', edid.Chunk(RowBytes).Select(Hex))}\n\"\"\"");

    public void Mode(VideoTiming timing)
    {
        Line($"[[mode]]\nwidth = {timing.Width}\nheight = {timing.Height}\npixel_clock = \"{timing.PixelClockKhz}kHz\"");
        foreach (var (prefix, axis) in new[] { ('h', timing.Horizontal), ('v', timing.Vertical) })
        {
            Line($"{prefix}_total = {axis.Total}\n{prefix}_front = {axis.FrontPorch}\n{prefix}_sync = {axis.Sync}\n{prefix}_polarity = \"{(axis.SyncPositive ? '+' : '-')}\"");
        }
    }

    /// <summary>One key for each register, or for a run of bytes without a name.</summary>
    public void Dpcd(SortedDictionary<int, byte> bytes, Func<int, string> origin)
    {
        Line("[dpcd]");
        foreach (int start in bytes.Keys.Where(address => !bytes.ContainsKey(address - 1)))
        {
            byte[] run = [.. Enumerable.Range(start, bytes.Count).TakeWhile(bytes.ContainsKey).Select(address => bytes[address])];
            foreach (var (address, values, register) in DpcdMap.Split(start, run))
            {
                Value(register?.Address == address ? register.Name : $"0x{address:x3}", Quoted(Hex(values.ToArray())), origin(address));
            }
        }
    }

    public override string ToString() => text.ToString();

    private static string Hex(byte[] bytes) => string.Join(' ', bytes.Select(value => $"{value:x2}"));
}
