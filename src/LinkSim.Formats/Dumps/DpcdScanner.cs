using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;
using LinkSim.Protocol.AuxChannel;

namespace LinkSim.Formats.Dumps;

/// <summary>
/// Finds dumps of the DPCD in lines of text. Hex counts as one only if its address is known: from its own offsets, from
/// the command above it, or because it starts as the receiver's capabilities do.
/// </summary>
internal sealed partial class DpcdScanner(DpcdImage image)
{
    private const int MaxRemarks = 8,
        FirstSettingAddress = 0x100,
        MaxUnfoldedMebibytes = 8;

    private readonly List<string> remarks = [];
    private HexDump? dump;
    private DumpCommand? command;
    private int unfolded;
    private bool commandUsed,
        interrupted;

    // Whether the rows above, with no other line in between, were taken.
    private bool? listingTaken;

    /// <summary>Hex was taken for the capabilities on its looks alone, with no offset or command.</summary>
    public DpcdImage Unaddressed { get; } = new();

    public void Add(TextLine line, HexRow? row)
    {
        if (DumpCommand.Parse(line.Text) is { } given)
        {
            Close();
            command = given;
            commandUsed = false;
            listingTaken = null;
        }
        else if (row is not null && !row.Prefix.Any(char.IsLetterOrDigit))
        {
            AddRow(row, line.Number);
        }
        else if (line.Text.AsSpan().Trim() is "*" && !interrupted)
        {
            dump?.Fold();
        }
        else if (
            line.Text.Contains("ERROR", StringComparison.Ordinal)
            && FailedRow().Match(line.Text) is { Success: true } failed
        )
        {
            Remark(line.Number, $"the read at {failed.Groups[1].Value}h had failed");
        }
        else
        {
            interrupted = true;
        }
    }

    /// <summary>Says what was left out, as in "line 3: ...".</summary>
    public IReadOnlyList<string> Finish()
    {
        Close();
        return remarks;
    }

    private void AddRow(HexRow row, long number)
    {
        if (row.Digits.Length == 0 || dump?.TryContinue(row) == true)
        {
            interrupted = false;
            return;
        }

        if (
            dump is not null
            && !interrupted
            && row.Offset is null
            && (dump.First.Offset is null || (row.IsBare && row.GroupDigits == dump.First.GroupDigits))
        )
        {
            dump.Append(row);
            return;
        }

        bool sameListing =
            !interrupted && row.Offset?.Length == dump?.First.Offset?.Length && row.Offset?.Trim('0').Length > 0;
        Close();
        if (!sameListing)
        {
            (command, listingTaken) = (commandUsed ? null : command, null);
        }

        dump = new HexDump(
            row,
            number,
            row.GroupDigits > 2 && (command?.PrintsWords ?? row is { Offset: not null, HasColon: false }),
            AuxRequest.MaxAddress + 1
        );
        (commandUsed, interrupted) = (true, false);
    }

    private void Close()
    {
        if (dump is not { First: var first } ended)
        {
            return;
        }

        dump = null;
        unfolded += ended.Unfolded;
        if (unfolded > MaxUnfoldedMebibytes << 20)
        {
            throw new InputException(
                $"The dumps up to line {ended.Line} fold more than the limit of "
                    + $"{MaxUnfoldedMebibytes} MiB into rows of *."
            );
        }

        if (command?.Doubt is { } doubt)
        {
            throw new InputException($"The address of the dump on line {ended.Line} is in doubt: {doubt}.");
        }

        byte[] bytes = ended.Bytes(0, ended.Readable);
        long address = (command?.Skipped ?? 0) + (first.Offset is null ? command?.Sought ?? 0 : ended.Start);
        listingTaken =
            address == 0
                ? DpcdImage.StartsAsCapabilities(bytes)
                    || (bytes.Length < 3 && (command is not null || first.Offset?.Length is 4 or 5))
                : listingTaken
                    ?? (
                        command is not null
                        || (
                            first.Offset?.Length is 4 or 5
                                ? first.HasColon
                                : first.Offset?.Length > 5 && address >= FirstSettingAddress
                        )
                    );
        if (listingTaken.Value)
        {
            (command is null && first.Offset is null ? Unaddressed : image).Add(address, bytes, $"line {ended.Line}");
            if (ended.EndsFolded || ended.EndsInHalfAByte || bytes.Length < ended.Length)
            {
                Remark(ended.Line, $"the dump is cut short at {address + bytes.Length:X3}h");
            }
        }
        else if (address == 0 && (command is not null || first.Offset is not null))
        {
            Remark(
                ended.Line,
                "the dump starts as neither an EDID nor the DPCD at 000h does; "
                    + "if it was made with dd skip=, paste the command above it"
            );
        }
    }

    private void Remark(long line, string text)
    {
        if (remarks.Count < MaxRemarks)
        {
            remarks.Add($"line {line}: {text}");
        }
    }

    [GeneratedRegex(@"^\s*([0-9A-Fa-f]{4,5}): ERROR -?\d")]
    private static partial Regex FailedRow();
}
