using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Dumps;

/// <summary>
/// Finds the EDIDs in lines of text. One starts at a header, or under a heading that announces it. While bytes are due,
/// it takes rows of its own shape even across other lines; once it is whole, only those that follow directly.
/// </summary>
internal sealed partial class EdidScanner
{
    private const int Block = EdidBlocks.BlockLength,
        MaxDumpBytes = 4 * WireFormat.MaxEdidBytes;

    private static readonly string HeaderDigits = Convert.ToHexStringLower(EdidBlocks.Header);

    private readonly List<FoundEdid> found = [];
    private HexDump? dump;
    private string? output,
        dumpOutput,
        damage;
    private bool interrupted,
        headed,
        announced;

    // The last word of the prefix that the dump's lines have. A mail program may put it on a line of its own.
    private string? prefixLead,
        loneLead;

    // Where other lines came between two blocks. What follows there may be hex of another kind.
    private int? resumedAt;

    private bool IsWhole =>
        dump is { Length: >= Block } && dump.Length >= EdidBlocks.DeclaredLength(dump.Bytes(0, Block));

    /// <summary>Returns whether the row is part of an EDID.</summary>
    public bool Add(string line, HexRow? row, long number)
    {
        if (row is null)
        {
            AddText(line.Trim());
            return false;
        }

        bool taken = row.Digits.Length == 0 || TryContinue(row) || TryStart(row, number);
        if (
            !taken
            && dump is not null
            && !IsWhole
            && row.Offset?.Length == dump.First.Offset?.Length
            && row.Offset is not null
            && row.Lead == dump.First.Lead
            && !interrupted
        )
        {
            damage ??= $"the offset {row.Offset} on line {number} does not follow from the row before";
        }

        interrupted = !taken;
        headed = false;
        announced = false;
        return taken;
    }

    /// <summary>
    /// The different EDIDs, in the order of the text, and one more than <see cref="FoundEdid.MaxPerFile"/> at most.
    /// </summary>
    public List<FoundEdid> Finish()
    {
        Close();
        return found;
    }

    private static bool StartsWithHeader(string digits) => digits.StartsWith(HeaderDigits, StringComparison.Ordinal);

    private void AddText(string text)
    {
        if (text == "*" && !interrupted)
        {
            dump?.Fold();
        }
        else if (
            text.StartsWith("--", StringComparison.Ordinal)
            && dump is { First.Offset: null }
            && dump.Length % Block == 0
        )
        {
            // The rule under edid-decode's hex, or the one between grep's matches.
            Close();
        }
        else if (
            text.Any(char.IsLetter) && !(text.EndsWith(':') && dump is not null && HexRow.LeadOf(text) == prefixLead)
        )
        {
            interrupted = true;
            headed |= text.EndsWith(':');
            announced = text.EndsWith(':') && Heading().IsMatch(text);
            loneLead = text.EndsWith(':') && !announced ? HexRow.LeadOf(text) : null;
            output =
                text.Contains(" connected", StringComparison.Ordinal)
                && Connector().Match(text) is { Success: true } name
                    ? name.Groups[1].Value
                    : output;
        }
    }

    private bool TryContinue(HexRow row)
    {
        if (dump is null || damage is not null)
        {
            return false;
        }

        if (dump.TryContinue(row))
        {
            return true;
        }

        if (row.Offset is not null || !Belongs(dump, row))
        {
            return false;
        }

        resumedAt ??= interrupted && row.Block is null && dump.Length % Block == 0 ? dump.Length : null;
        dump.Append(row);
        return true;
    }

    private bool Belongs(HexDump open, HexRow row)
    {
        if (row.Block is { } block)
        {
            return open.First.Block is not null
                && block == open.Length / Block
                && !(open.Length % Block != 0 && StartsWithHeader(row.Digits));
        }

        if (announced || (StartsWithHeader(row.Digits) && (interrupted || open.Length % Block != 0)))
        {
            return false;
        }

        bool alike =
            open.First.Offset is null
            && row.GroupDigits == open.First.GroupDigits
            && (row.Lead == open.Last.Lead || row.Lead == open.First.Lead);
        if (interrupted)
        {
            // Bare hex under a heading, or in unbroken runs, is the value of something else, such as the next of
            // xrandr's properties.
            return alike
                && !IsWhole
                && !(row.IsBare && (headed || row.GroupDigits == 0))
                && (row.Digits.Length == open.Last.Digits.Length || row.Digits.Length == open.First.Digits.Length);
        }

        // Bare hex is the rest of a wrapped row, or goes on from a first row that had a label.
        bool goesOn =
            row.IsBare
            && (open.First.Offset is null || open.Last.Digits.Length < HexRow.UsualDigits)
            && (row.GroupDigits == open.First.GroupDigits || open.First.GroupDigits == 0);
        return (alike || goesOn)
            && (!IsWhole || open.Length % Block != 0 || row.Digits.Length >= HexRow.UsualDigits / 2 || goesOn);
    }

    private bool TryStart(HexRow row, long number)
    {
        bool swapped = !StartsWithHeader(row.Digits) && StartsWithHeader(row.Swapped());
        bool nearly =
            row.Digits.Length >= HeaderDigits.Length
                ? HeaderDigits.Chunk(2).Zip(row.Digits.Chunk(2)).Count(pair => pair.First.SequenceEqual(pair.Second))
                    >= 7
                : HeaderDigits.StartsWith(row.Digits, StringComparison.Ordinal) && row.Digits.Length >= 2;
        bool labelled = row.Block == 0 || (announced && row.Digits.Length >= HexRow.UsualDigits && row.Block is null);
        if (!(swapped || labelled || StartsWithHeader(row.Digits) || (nearly && (dump is null || IsWhole))))
        {
            return false;
        }

        Close();
        dump = new HexDump(row, number, swapped, MaxDumpBytes);
        dumpOutput = output;
        prefixLead = row.IsBare ? loneLead : row.Lead;
        return true;
    }

    private void Close()
    {
        if (dump is not null && found.Count <= FoundEdid.MaxPerFile)
        {
            byte[] bytes = dump.Bytes(0, dump.Readable);
            int declared = EdidBlocks.DeclaredLength(bytes),
                whole = bytes.Length / Block * Block;
            string? cause =
                bytes.Length >= declared ? null
                : bytes.Length < dump.Length ? "the next byte is XX, a failed read"
                : dump.EndsFolded ? "it ends in *, with no offset to say how many rows that stands for"
                : damage;

            // i2cdump always prints 256 bytes, whatever the EDID's length.
            int length =
                dump.First.Offset?.Length == 2 ? Math.Min(bytes.Length, declared)
                : whole >= declared ? whole
                : resumedAt == whole ? whole
                : bytes.Length;
            if (bytes.Length >= Block || EdidBlocks.HeaderScore(bytes) >= 7 || dump.First.Block is not null)
            {
                FoundEdid.MergeAll(found, new FoundEdid(bytes[..length], dump.Line, dumpOutput, cause).Split());
            }
        }

        dump = null;
        damage = null;
        resumedAt = null;
    }

    [GeneratedRegex(@"\b(?:EDID|edid-decode)(?: \((?:in )?hex\)| bytes)?:$", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();

    [GeneratedRegex(@"^([A-Za-z][\w-]{1,30}) connected\b")]
    private static partial Regex Connector();
}
