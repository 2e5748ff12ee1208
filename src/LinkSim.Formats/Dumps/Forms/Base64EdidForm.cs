using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Dumps.Forms;

/// <summary>An EDID in base64, as in the <c>data</c> element of a plist, on one line or wrapped.</summary>
internal sealed partial class Base64EdidForm : IEdidForm
{
    // The first seven bytes of the header.
    private const string Start = "AP///////w";
    private const int MaxDigits = 4 * WireFormat.MaxEdidBytes,
        ShortestFullRow = 16;

    private readonly List<FoundEdid> found = [];
    private readonly StringBuilder digits = new();
    private long firstLine;

    public bool Add(TextLine line)
    {
        bool isOurs = digits.Length > 0 && TakeRows(line.Text, 0) > 0;
        int next = isOurs && digits.Length > 0 ? line.Text.Length : 0;
        while (line.Text.IndexOf(Start, next, StringComparison.Ordinal) is >= 0 and var start)
        {
            Close();
            firstLine = line.Number;
            next = Math.Max(TakeRows(line.Text, start), start + Start.Length);
            isOurs = true;
        }

        return isOurs;
    }

    public IReadOnlyList<FoundEdid> Finish()
    {
        Close();
        return found;
    }

    /// <summary>Returns where the last row that it took ends. A web page may have put several on one line.</summary>
    private int TakeRows(string text, int at)
    {
        while (Row().Match(text, at) is { Success: true, Groups: [_, var row] })
        {
            bool isFirst = digits.Length == 0;
            if (!isFirst && row.ValueSpan.StartsWith(Start))
            {
                Close();
                return at;
            }

            digits.Append(row.ValueSpan);
            at = row.Index + row.Length;
            if (digits.Length > MaxDigits || (row.Length < ShortestFullRow && !isFirst))
            {
                Close();
                return at;
            }
        }

        if (!text.AsSpan(at).IsWhiteSpace())
        {
            Close();
        }

        return at;
    }

    private void Close()
    {
        if (digits.Length == 0)
        {
            return;
        }

        // A cut may fall within a group of four digits, and the padding has not been kept.
        int length = digits.Length * 3 / 4;
        digits.Append('A', (4 - (digits.Length % 4)) % 4);
        byte[] bytes = Convert.FromBase64String(digits.ToString())[..length];
        digits.Clear();

        // Where no padding ends it, a word of the text below may have been taken too.
        int whole = length - (length % EdidBlocks.BlockLength);
        if (whole >= EdidBlocks.DeclaredLength(bytes))
        {
            bytes = bytes[..whole];
        }

        FoundEdid.MergeAll(found, new FoundEdid(bytes, firstLine).Split());
    }

    [GeneratedRegex(@"\G\s*([A-Za-z0-9+/]+)")]
    private static partial Regex Row();
}
