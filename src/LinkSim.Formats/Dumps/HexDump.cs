using System.Text;

namespace LinkSim.Formats.Dumps;

/// <summary>
/// Rows that follow one another: it checks their offsets, finds the base of those, and unfolds <c>*</c>.
/// </summary>
internal sealed class HexDump
{
    private readonly StringBuilder digits = new();
    private readonly bool swapped;
    private readonly int maxDigits;
    private int[] bases;
    private string lastDigits = "";
    private bool folded;

    /// <param name="first">The first row.</param>
    /// <param name="line">Its line number.</param>
    /// <param name="swapped">The groups are little-endian words.</param>
    /// <param name="maxBytes">Beyond so many, rows are not taken.</param>
    public HexDump(HexRow first, long line, bool swapped, int maxBytes)
    {
        First = first;
        Last = first;
        Line = line;
        this.swapped = swapped;
        maxDigits = 2 * maxBytes;

        // Seven digits are od's octal or hexdump's hex, and hexdump prints words. Both can be asked for decimal, like
        // xxd.
        bases = first switch
        {
            { HasColon: false, Offset.Length: 7, GroupDigits: 4 } => [16, 8, 10],
            { HasColon: false, Offset.Length: 7 } => [8, 16, 10],
            { Offset.Length: 8 } => [16, 10],
            _ => [16],
        };
        Append(first);
    }

    public HexRow First { get; }

    public HexRow Last { get; private set; }

    public long Line { get; }

    public int Length => digits.Length / 2;

    /// <summary>The bytes that <c>*</c> stood for.</summary>
    public int Unfolded { get; private set; }

    /// <summary>The offset of the first row.</summary>
    public long Start => bases.Select(radix => Value(First.Offset ?? "0", radix)).FirstOrDefault(value => value >= 0);

    /// <summary>The first byte that is XX, or else <see cref="Length"/>.</summary>
    public int Readable =>
        digits.ToString().IndexOf('x', StringComparison.Ordinal) is >= 0 and var at ? at / 2 : Length;

    /// <summary>It ends in <c>*</c>, with no offset after that to say how many rows were folded.</summary>
    public bool EndsFolded => folded;

    public bool EndsInHalfAByte => digits.Length % 2 != 0;

    public byte[] Bytes(int start, int count) =>
        Convert.FromHexString(digits.ToString(2 * start, 2 * count).Replace('x', '0'));

    public void Fold() => folded = First.Offset is not null;

    /// <summary>Takes a row if its offset is the next, or if it is the length that closes the dump.</summary>
    public bool TryContinue(HexRow row)
    {
        bool closes = row.IsBare && row.Digits.Length == First.Offset?.Length && !First.HasColon;
        if (First.Offset is not { } start || (closes ? row.Digits : row.Offset) is not { } offset)
        {
            return false;
        }

        long Missing(int radix) =>
            Value(start, radix) < 0
                ? long.MinValue
                : (2 * (Value(offset, radix) - Value(start, radix))) - digits.Length;
        int[] fitting = Array.FindAll(bases, radix =>
            Missing(radix) is var missing
            && (
                folded
                    ? missing > 0 && missing <= maxDigits && (closes || missing % lastDigits.Length == 0)
                    : missing == 0 || (closes && swapped && missing == -2)
            )
        );
        if (fitting.Length == 0 || digits.Length > maxDigits)
        {
            return false;
        }

        // An odd number of bytes is padded to a whole word, which only the closing length gives away.
        int length = digits.Length + (int)Missing(fitting[0]);
        Unfolded += Math.Max(0, length - digits.Length) / 2;
        while (digits.Length < length)
        {
            digits.Append(lastDigits);
        }

        digits.Length = length;
        bases = fitting;
        folded = false;
        if (!closes)
        {
            Append(row);
        }

        return true;
    }

    public void Append(HexRow row)
    {
        if (digits.Length <= maxDigits)
        {
            string more = swapped ? row.Swapped() : row.Digits;
            lastDigits =
                row.Offset is null && First.Offset is not null && lastDigits.Length < HexRow.UsualDigits
                    ? lastDigits + more
                    : more;
            digits.Append(more);
            Last = row;
        }
    }

    /// <summary>Negative if a digit is beyond the base.</summary>
    private static long Value(string offset, int radix)
    {
        long value = 0;
        foreach (char c in offset)
        {
            int digit = char.IsAsciiDigit(c) ? c - '0' : (c | 0x20) - 'a' + 10;
            value = value < 0 || digit >= radix ? int.MinValue : (value * radix) + digit;
        }

        return value;
    }
}
