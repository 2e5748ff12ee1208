using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Dumps;

/// <summary>
/// A pasted command that reads <c>/dev/drm_dp_auxN</c>. Often it alone tells the address of the dump below it.
/// </summary>
/// <param name="Skipped">What dd skipped, which the printed offsets leave out.</param>
/// <param name="Sought">What the dumping program skipped, which its offsets include if it prints any.</param>
/// <param name="PrintsWords">Groups of more than a byte are little-endian.</param>
/// <param name="Doubt">Why the address cannot be told.</param>
internal sealed partial record DumpCommand(long Skipped, long Sought, bool PrintsWords, string? Doubt)
{
    private const int DefaultBlock = 512;

    public static DumpCommand? Parse(string line)
    {
        bool readsAux =
            line.Contains("drm_dp_aux", StringComparison.Ordinal)
            && Reader().IsMatch(line)
            && !line.Contains("of=/dev/drm", StringComparison.Ordinal);
        if (!readsAux && !(line.Contains("skip=", StringComparison.Ordinal) && LooseSkip().IsMatch(line)))
        {
            return null;
        }

        string? doubt = null;
        long Operand(Regex pattern, long absent, bool isDd)
        {
            if (pattern.Match(line) is not { Success: true, Groups: [_, { Value: var text }] })
            {
                return absent;
            }

            // To GNU dd, 0x200 is 0 times 200. Others read it as hex.
            long? value = isDd && text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? null : Number(text, isDd);
            if (value is null)
            {
                string reader = isDd ? "dd" : "program";
                doubt ??=
                    $"{Words.Quote(text)} in the command is not a number that every {reader} reads alike; "
                    + "write it in decimal";
            }

            return value ?? 0;
        }

        long skip = Operand(Skip(), 0, isDd: true);
        long block =
            skip == 0 || line.Contains("skip_bytes", StringComparison.Ordinal)
                ? 1
                : Operand(BlockSize(), DefaultBlock, isDd: true);
        long sought = Operand(Seek(), 0, isDd: false);
        return new DumpCommand(skip * block, sought, WordPrinter().IsMatch(line), doubt);
    }

    private static int? Number(string text, bool isDd)
    {
        string bare = text.Trim('$', '(', ')', '[', ']', '"', '\'', ' ', '+');
        bool isHex =
            bare.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            || bare.StartsWith("16#", StringComparison.Ordinal);

        // A leading zero means octal to all but dd itself.
        bool isOctal = !isHex && bare is ['0', _, ..] && !(isDd && bare == text);
        return
            !isOctal
            && int.TryParse(
                isHex ? bare[(bare[0] == '0' ? 2 : 3)..] : bare,
                isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None,
                CultureInfo.InvariantCulture,
                out int value
            )
            && value >= 0
            ? value
            : null;
    }

    [GeneratedRegex(@"\b(?:dd|xxd|od|hexdump|hd)\b")]
    private static partial Regex Reader();

    // The device may be in a variable, or on the line before.
    [GeneratedRegex(@"\bif=""?\$|^(?!.*\bif=).*\b(?:bs|count)=")]
    private static partial Regex LooseSkip();

    [GeneratedRegex(@"(?<![\w-])skip=(""?\$\(\([^)]{0,40}\)\)""?|[^\s|;]+)")]
    private static partial Regex Skip();

    [GeneratedRegex(@"\bi?bs=([^\s|;]+)")]
    private static partial Regex BlockSize();

    [GeneratedRegex(@"\s(?:-seek\s|-s|-j|--skip(?:-bytes)?[=\s])\s?(\$\(\([^)]{0,40}\)\)|[+$0-9][^\s|;]*)")]
    private static partial Regex Seek();

    [GeneratedRegex(@"\b(?:od|hexdump)\b|\bxxd\s[^|]{0,40}(?<=\s)-e\b")]
    private static partial Regex WordPrinter();
}
