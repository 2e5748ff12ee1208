using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Dumps.Forms;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Dumps;

/// <summary>
/// What a user's file holds, told by its content. The file is read once and as a stream, so it may be a pipe or a long
/// log.
/// </summary>
internal sealed partial class DumpFile
{
    /// <summary>The limit on a panel file, which is told from a dump by its content.</summary>
    public const int MaxPanelMebibytes = 1;

    private const int HeadBytes = (MaxPanelMebibytes << 20) + 1;

    private readonly int? choice;

    private DumpFile(string path, int? choice) => (Path, this.choice) = (path, choice);

    public string Path { get; }

    /// <summary>The file's name, for comments.</summary>
    public string Name => Words.Printable(System.IO.Path.GetFileName(Path));

    public bool IsEmpty { get; private set; }

    /// <summary>The text, if it is a panel file. Nothing else is then looked for.</summary>
    public string? PanelText { get; private set; }

    public DpcdImage Dpcd { get; } = new();

    public FileContent Content { get; private set; } = new();

    /// <summary>What the user should know about the choice that <see cref="Edid"/> makes.</summary>
    public IEnumerable<string> EdidWarnings =>
        IsOneDump
            ?
            [
                $"{Name} holds {Edids.Count} different EDIDs in one dump: {Listed}. The first is used, "
                    + $"with the rest as its surplus; choose one alone as in {Words.Quote(Name + "#2")}.",
            ]
            : [];

    private List<FoundEdid> Edids => Content.Edids;

    // Real dumps of one panel run on into what an earlier display left in the buffer.
    private bool IsOneDump =>
        choice is null
        && Edids is [{ Joined: not null } first, _, ..]
        && Edids.TrueForAll(edid => edid.Line == first.Line);

    private string Listed => string.Join("; ", Edids.Select((edid, index) => $"#{index + 1} {edid}"));

    /// <summary>Parts <c>FILE#2</c>, unless a file has that very name.</summary>
    public static (string Path, int? Choice) Locate(string argument) =>
        !System.IO.Path.Exists(argument)
        && argument.LastIndexOf('#') is > 0 and var mark
        && int.TryParse(argument.AsSpan(mark + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? (argument[..mark], number)
            : (argument, null);

    /// <param name="argument">A path, with or without <c>#N</c>.</param>
    /// <param name="kind">What messages call the file.</param>
    /// <param name="maxMebibytes">Its size limit.</param>
    /// <param name="readLog">
    /// Gets the lines of a text, and must take them all. Without it, only an EDID is looked for.
    /// </param>
    public static DumpFile Read(
        string argument,
        string kind,
        int maxMebibytes,
        Action<IEnumerable<TextLine>>? readLog = null
    )
    {
        var (path, choice) = Locate(argument);
        var dump = new DumpFile(path, choice);
        using FileStream stored = InputFile.Open(path, kind);
        using Stream file = Compressed.Open(stored, path);
        Memory<byte> head = InputFile.ReadHead(file, path, kind, HeadBytes);
        dump.IsEmpty = head.IsEmpty;
        InputException TooLarge(string limit) =>
            new($"The {kind} {Words.Quote(path)} is larger than the limit of {limit}.");
        if (FoundEdid.IsBinary(head.Span))
        {
            if (head.Length > FoundEdid.MaxPerFile * WireFormat.MaxEdidBytes)
            {
                throw TooLarge($"{WireFormat.MaxEdidBytes} bytes for an EDID");
            }

            FoundEdid.MergeAll(dump.Edids, new FoundEdid(head.ToArray()).Split());
        }
        else if (BinaryPlistForm.Matches(head.Span))
        {
            dump.Edids.AddRange(
                head.Length < HeadBytes ? BinaryPlistForm.Read(head.Span) : throw TooLarge("1 MiB for a binary plist")
            );
        }
        else if (DpcdImage.StartsAsCapabilities(head.Span) && head.Span[0] < ' ')
        {
            dump.Dpcd.Add(0, head.Length < HeadBytes ? head.Span : throw TooLarge("1 MiB for a DPCD"), "raw bytes");
        }
        else if (IsPanelFile(head))
        {
            dump.PanelText =
                head.Length < HeadBytes
                    ? InputFile.Decode(head.Span, $"The {kind} {Words.Quote(path)}")
                    : throw TooLarge($"{MaxPanelMebibytes} MiB");
        }
        else
        {
            IEnumerable<TextLine> lines = dump.Scan(
                TextLines.Read(file, path, kind, maxMebibytes, head),
                withDpcd: readLog is not null
            );
            if (readLog is not null)
            {
                readLog(lines);
            }
            else
            {
                // The scan happens as the lines are drawn.
                _ = lines.LongCount();
            }
        }

        return dump;
    }

    /// <summary>The file's only EDID or the one that was chosen, or null if it has none.</summary>
    /// <exception cref="InputException">There are several to choose from, or it is cut short.</exception>
    public FoundEdid? Edid()
    {
        string subject = Words.Quote(Path);
        if (Edids.Count > FoundEdid.MaxPerFile)
        {
            throw new InputException(
                $"{subject} holds more than the limit of {FoundEdid.MaxPerFile} different EDIDs; "
                    + "copy the one that you want to a file of its own."
            );
        }

        if (choice is null ? Edids.Count > 1 && !IsOneDump : choice < 1 || choice > Edids.Count)
        {
            throw new InputException(
                choice is null
                    ? $"{subject} holds {Edids.Count} different EDIDs: {Listed}. "
                        + $"Choose one, as in {Words.Quote(Path + "#1")}."
                    : $"{subject} has no EDID #{choice}{(Edids.Count > 0 ? $"; it holds {Listed}" : "")}."
            );
        }

        FoundEdid? chosen = Edids.ElementAtOrDefault((choice ?? 1) - 1);
        chosen = IsOneDump && chosen?.Joined is { } all ? chosen with { Bytes = all } : chosen;
        return chosen?.Problem is { } problem
            ? throw new InputException(
                $"The EDID in {subject}{(chosen.Line > 0 ? $", from line {chosen.Line}," : "")} {problem}."
            )
            : chosen;
    }

    // One key alone could be a line of a mail.
    private static bool IsPanelFile(ReadOnlyMemory<byte> head) =>
        TextLines
            .Read(head)
            .Select(line => PanelKey().Match(line.Text).Groups[1].Value.ToUpperInvariant())
            .Where(key => key.Length > 0)
            .Distinct()
            .ToList()
            is var keys
        && (
            keys.Contains("FORMAT")
            || (keys.Count > 1 && (keys.Contains("MAX_RATE") || (keys.Contains("LANES") && keys.Contains("EDID"))))
        );

    private IEnumerable<TextLine> Scan(IEnumerable<TextLine> lines, bool withDpcd)
    {
        var scan = new TextScan(withDpcd ? Dpcd : null);
        foreach (TextLine line in lines)
        {
            scan.Add(line);
            yield return line;
        }

        Content = scan.Finish();
    }

    [GeneratedRegex(
        """^\s*["']?(format(?=["']?\s*=\s*["']?\d+["']?\s*(?:#|$))|name|lanes|max_rate|edid)["']?\s*=""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex PanelKey();
}
