using System.Text.RegularExpressions;

namespace LinkSim.Formats.Dumps;

/// <summary>
/// The hex on one line of text. Every dump is rows of this shape, in which all but the groups may be missing:
/// <code>
/// [ 7.66] EDID:   00000020:   1050 5400 0000   .PT...
///     prefix       offset         groups        text
/// </code>
/// </summary>
/// <param name="Digits">
/// The groups, joined. A wrapped line may have an odd number, and XX is a byte that could not be read.
/// </param>
/// <param name="GroupDigits">The digits in a group, or 0 for an unbroken run.</param>
/// <param name="Prefix">What stands before the offset, or else before the groups.</param>
/// <param name="Offset">The digits of the offset, in a base that only the next rows can tell.</param>
/// <param name="HasColon">A colon follows the offset, as with xxd and debugfs but not hexdump and od.</param>
/// <param name="HasText">Words follow the groups.</param>
internal sealed partial record HexRow(
    string Digits,
    int GroupDigits,
    string Prefix,
    string? Offset = null,
    bool HasColon = false,
    bool HasText = false
)
{
    public const int UsualDigits = 32;

    /// <summary>The last word of the prefix, which the rows of one dump share while their time stamps differ.</summary>
    public string Lead => LeadOf(Prefix);

    /// <summary>
    /// It is the dump of a block that Linux rejected, as in <c>[00] BAD</c>, and this is the block's number.
    /// </summary>
    public int? Block =>
        BlockLabel().Match(Prefix) is { Success: true } label ? Convert.ToInt32(label.Groups[1].Value, 16) : null;

    /// <summary>Nothing but hex is on the line.</summary>
    public bool IsBare => Offset is null && !HasText && !Prefix.Any(char.IsLetterOrDigit);

    /// <summary>It is more than a number or a word such as "add" within a sentence.</summary>
    public bool IsData =>
        IsBare || Digits.Length >= UsualDigits / 2 || (Offset is not null && string.IsNullOrWhiteSpace(Prefix));

    public static string LeadOf(string text) => BlockLabel().IsMatch(text) ? "block" : LastWord().Match(text).Value;

    /// <summary>The groups after an offset that starts the line, or else the longest run of groups.</summary>
    public static HexRow? Parse(string line)
    {
        var tokens = new List<Range>();
        foreach (ValueMatch token in Token().EnumerateMatches(line))
        {
            tokens.Add(token.Index..(token.Index + token.Length));
        }

        (int First, int Count, int Digits) best = default;
        for (int first = 0, count; first < tokens.Count; first += count)
        {
            count = RunLength(line, tokens, first);
            int digits = count * Width(tokens[first]);
            if (
                first == 1
                && IsOffset(line, tokens[0], tokens[1])
                && line.AsSpan(..tokens[0].Start).Trim(" \t+").IsEmpty
            )
            {
                return Create(line, tokens, first, count);
            }

            // A number that ends so is part of a time stamp or a label.
            best =
                digits >= best.Digits
                && (digits > UsualDigits / 2 || line.AsSpan(tokens[first].End) is not [':' or ']' or '.', ..])
                    ? (first, count, digits)
                    : best;
        }

        return best.Count == 0 ? null : Create(line, tokens, best.First, best.Count);
    }

    /// <summary>
    /// The digits with the bytes of each group reversed, for programs that print little-endian words.
    /// </summary>
    public string Swapped() =>
        GroupDigits <= 2
            ? Digits
            : string.Concat(
                Digits.Chunk(GroupDigits).SelectMany(group => group.Chunk(2).Reverse()).SelectMany(pair => pair)
            );

    private static int Width(Range token) => token.End.Value - token.Start.Value;

    private static int RunLength(string line, List<Range> tokens, int first)
    {
        int width = Width(tokens[first]),
            count = 1,
            usualGap = 0;
        for (; first + count < tokens.Count && width % 2 == 0; count++)
        {
            Range next = tokens[first + count];
            ReadOnlySpan<char> gap = line.AsSpan(tokens[first + count - 1].End..next.Start);
            usualGap = count == 1 ? gap.Length : usualGap;

            // The text column stands further off than a group would, and may itself look like hex.
            bool isText =
                gap.Length > usualGap + 2
                || (
                    gap.Length > usualGap
                    && count * width == UsualDigits
                    && line.Length - next.Start.Value <= UsualDigits / 2
                )
                || (count == 1 && gap.Length > 8);
            if (
                isText
                || !gap.Trim(" \t,").IsEmpty
                || (
                    Width(next) != width
                    && !(
                        width == 4
                        && Width(next) == 2
                        && gap.Length == 1
                        && (count > 1 || (first > 0 && line[tokens[first - 1].End] == ':'))
                    )
                )
            )
            {
                break;
            }

            // xxd ends an odd number of bytes with half a group.
            if (Width(next) != width)
            {
                return count * width < UsualDigits ? count + 1 : count;
            }
        }

        return count;
    }

    private static bool IsOffset(string line, Range token, Range group)
    {
        ReadOnlySpan<char> before = line.AsSpan(..token.Start),
            between = line.AsSpan(token.End..group.Start);
        int digits = OffsetDigits(line.AsSpan(token)).Length;
        return Width(group) is 2 or 4 or 8
            && digits is >= 2 and <= 8
            && between is [.., ' ' or '\t']
            && before is [] or [.., ' ' or '\t' or '+']
            && between.Trim() switch
            {
                ":" => true,
                "" => digits >= 6 || (digits >= 4 && Width(group) == 2),
                _ => false,
            };
    }

    private static ReadOnlySpan<char> OffsetDigits(ReadOnlySpan<char> token) =>
        (token is ['0', 'x' or 'X', .. var rest] ? rest : token).TrimEnd("hH");

    private static HexRow? Create(string line, List<Range> tokens, int first, int count)
    {
        int width = Width(tokens[first]);
        Range? offset = first > 0 && IsOffset(line, tokens[first - 1], tokens[first]) ? tokens[first - 1] : null;
        string digits = string.Concat(tokens.GetRange(first, count).Select(token => line[token])).ToLowerInvariant(),
            after = line[tokens[first + count - 1].End..];
        if (
            digits.Contains('h', StringComparison.Ordinal)
            || (width > 2 && digits.Contains('x', StringComparison.Ordinal))
        )
        {
            return null;
        }

        // Where a web page has closed up the spaces, the start of the text column joins the groups.
        if (
            width <= 8
            && digits.Length is > UsualDigits and < UsualDigits + 12
            && (offset is not null || after.Trim(' ', '\t', ',', '\\').Length > 0)
        )
        {
            digits = digits[..UsualDigits];
        }

        return new HexRow(
            digits,
            width is 2 or 4 or 8 ? width : 0,
            line[..(offset ?? tokens[first]).Start].TrimEnd('+'),
            offset is { } known ? OffsetDigits(line.AsSpan(known)).ToString() : null,
            offset is { } marked && line[marked.End] == ':',
            after.Any(char.IsLetterOrDigit)
        );
    }

    [GeneratedRegex(@"(?<![0-9A-Za-z_])(?:XX|xx|(?:0[xX])?(?>[0-9A-Fa-f]+)[hH]?)(?![0-9A-Za-z_])")]
    private static partial Regex Token();

    [GeneratedRegex(@"\[([0-9a-f]{2})\]\s+(?:GOOD|BAD|ZERO)\s*$", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex BlockLabel();

    [GeneratedRegex("[A-Za-z]{2,}", RegexOptions.RightToLeft)]
    private static partial Regex LastWord();
}
