using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Dumps.Forms;

/// <summary>
/// The EDID in a Windows monitor driver. Each entry gives a block's number, a flag that means binary, and its bytes:
/// <code>HKR,EDID_OVERRIDE,"0",0x01,0x00,0xFF,...,\</code>
/// </summary>
internal sealed partial class InfEdidForm : IEdidForm
{
    private const string Key = "EDID_OVERRIDE";
    private const int Block = EdidBlocks.BlockLength,
        MaxEntryLength = 16 * Block;

    private readonly List<FoundEdid> found = [];
    private readonly SortedDictionary<int, StringBuilder> blocks = [];
    private StringBuilder? entry;
    private long firstLine;

    public bool Add(TextLine line)
    {
        if (blocks.Count == 0 && !line.Text.Contains(Key, StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        string code = line.Text.Split(';', 2)[0].Trim().TrimEnd('\\');
        if (Entry().Match(code) is { Success: true } start)
        {
            Begin(int.Parse(start.Groups["block"].ValueSpan, CultureInfo.InvariantCulture), line.Number);
            entry?.Append(code.AsSpan(start.Length));
            return true;
        }

        if (entry is { Length: < MaxEntryLength } && MoreBytes().IsMatch(code))
        {
            entry.Append(code);
            return true;
        }

        entry = null;
        if (code.StartsWith('['))
        {
            Close();
        }

        return false;
    }

    public IReadOnlyList<FoundEdid> Finish()
    {
        Close();
        return found;
    }

    /// <summary>As far as the fields are bytes, which are hex with or without 0x.</summary>
    private static byte[] BytesOf(StringBuilder entry) =>
        [.. Bytes().Match(entry.ToString()).Groups[1].Captures.Select(field => Convert.ToByte(field.Value, 16))];

    private void Begin(int block, long line)
    {
        if (blocks.ContainsKey(block))
        {
            Close();
        }

        if (blocks.Count == 0)
        {
            firstLine = line;
        }

        entry = new StringBuilder();
        blocks[block] = entry;
    }

    private void Close()
    {
        if (blocks.Count == 0)
        {
            return;
        }

        // Windows reads the blocks that a driver leaves out from the panel, so the EDID is known up to the first gap.
        var bytes = new List<byte>();
        string? damage = blocks.ContainsKey(0) ? null : "the file overrides extension blocks only, and not block 0";
        for (int number = 0; damage is null && blocks.TryGetValue(number, out StringBuilder? text); number++)
        {
            byte[] block = BytesOf(text);
            bytes.AddRange(block);
            if (block.Length == 0 || block.Length % Block != 0)
            {
                damage = $"block {number} has {Words.Count(block.Length, "byte")}, not {Block}";
            }
        }

        FoundEdid.MergeAll(found, [new FoundEdid([.. bytes], firstLine, Damage: damage)]);
        blocks.Clear();
    }

    [GeneratedRegex(
        """^HKR\s*,\s*"?EDID_OVERRIDE"?\s*,\s*"?(?<block>[0-9]{1,3})"?\s*,[^,]{0,40},""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Entry();

    // A mail program wraps an entry without the backslash.
    [GeneratedRegex(@"^[0-9A-Fa-fxX,\s]*$")]
    private static partial Regex MoreBytes();

    [GeneratedRegex(@"^(?>\s*(?:0[xX])?([0-9A-Fa-f]{1,2})\s*(?:,|$))*")]
    private static partial Regex Bytes();
}
