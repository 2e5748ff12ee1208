using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Protocol.Panels;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Protocol.Import;

/// <summary>What a user's file holds, told by its content. The file is read once and as a stream, so it may be a pipe or a long log.</summary>
internal sealed partial class DumpFile
{
    private const int HeadBytes = (PanelFile.MaxMebibytes << 20) + 1;

    private readonly int? choice;
    private List<FoundEdid> edids = [];

    private DumpFile(string path, int? choice) => (Path, this.choice) = (path, choice);

    public string Path { get; }

    /// <summary>The file's name, for comments.</summary>
    public string Name => Words.Printable(System.IO.Path.GetFileName(Path));

    public bool IsEmpty { get; private set; }

    /// <summary>The text, if it is a panel file. Nothing else is then looked for.</summary>
    public string? PanelText { get; private set; }

    public DpcdImage Dpcd { get; } = new();

    /// <inheritdoc cref="DpcdScanner.Unaddressed"/>
    public DpcdImage UnaddressedDpcd { get; private set; } = new();

    /// <summary>What was left out of the DPCD, as in "line 3: ...".</summary>
    public IReadOnlyList<string> Remarks { get; private set; } = [];

    /// <summary>The first that is marked as preferred, or else the first.</summary>
    public Modeline? Mode { get; private set; }

    /// <summary>What the user should know about the choice that <see cref="Edid"/> makes.</summary>
    public IEnumerable<string> EdidWarnings => IsOneDump
        ? [$"{Name} holds {edids.Count} different EDIDs in one dump: {Listed}. The first is used, with the rest as its surplus; choose one alone as in {Words.Quote(Name + "#2")}."]
        : [];

    // Real dumps of one panel run on into what an earlier display left in the buffer.
    private bool IsOneDump => choice is null && edids is [{ Joined: not null } first, _, ..] && edids.TrueForAll(edid => edid.Line == first.Line);

    private string Listed => string.Join("; ", edids.Select((edid, index) => $"#{index + 1} {edid}"));

    /// <summary>Parts <c>FILE#2</c>, unless a file has that very name.</summary>
    public static (string Path, int? Choice) Locate(string argument) =>
        !System.IO.Path.Exists(argument) && argument.LastIndexOf('#') is > 0 and var mark && int.TryParse(argument.AsSpan(mark + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? (argument[..mark], number)
            : (argument, null);

    /// <param name="argument">A path, with or without <c>#N</c>.</param>
    /// <param name="kind">What messages call the file.</param>
    /// <param name="maxMebibytes">Its size limit.</param>
    /// <param name="readLog">Gets the lines of a text, and must take them all. Without it, only an EDID is looked for.</param>
    public static DumpFile Read(string argument, string kind, int maxMebibytes, Action<IEnumerable<TextLine>>? readLog = null)
    {
        var (path, choice) = Locate(argument);
        var dump = new DumpFile(path, choice);
        using FileStream file = InputFile.Open(path, kind);
        Memory<byte> head = InputFile.ReadHead(file, path, kind, HeadBytes);
        dump.IsEmpty = head.IsEmpty;
        InputException TooLarge(string limit) => new($"The {kind} {Words.Quote(path)} is larger than the limit of {limit}.");
        if (FoundEdid.IsBinary(head.Span))
        {
            foreach (FoundEdid edid in head.Length <= FoundEdid.MaxPerFile * WireFormat.MaxEdidBytes ? new FoundEdid(head.ToArray()).Split() : throw TooLarge($"{WireFormat.MaxEdidBytes} bytes for an EDID"))
            {
                FoundEdid.Merge(dump.edids, edid);
            }
        }
        else if (DpcdImage.StartsAsCapabilities(head.Span) && head.Span[0] < ' ')
        {
            dump.Dpcd.Add(0, head.Length < HeadBytes ? head.Span : throw TooLarge("1 MiB for a DPCD"), "raw bytes");
        }
        else if (IsPanelFile(head))
        {
            dump.PanelText = head.Length < HeadBytes ? InputFile.Decode(head.Span, $"The {kind} {Words.Quote(path)}") : throw TooLarge($"{PanelFile.MaxMebibytes} MiB");
        }
        else
        {
            IEnumerable<TextLine> lines = dump.Scan(TextLines.Read(file, path, kind, maxMebibytes, head), withDpcd: readLog is not null);
            (readLog ?? (all => _ = all.LongCount()))(lines);
        }

        return dump;
    }

    /// <summary>The file's only EDID or the one that was chosen, or null if it has none.</summary>
    /// <exception cref="InputException">There are several to choose from, or it is cut short.</exception>
    public FoundEdid? Edid()
    {
        string subject = Words.Quote(Path);
        if (edids.Count > FoundEdid.MaxPerFile)
        {
            throw new InputException($"{subject} holds more than the limit of {FoundEdid.MaxPerFile} different EDIDs; copy the one that you want to a file of its own.");
        }

        if (choice is null ? edids.Count > 1 && !IsOneDump : choice < 1 || choice > edids.Count)
        {
            throw new InputException(choice is null
                ? $"{subject} holds {edids.Count} different EDIDs: {Listed}. Choose one, as in {Words.Quote(Path + "#1")}."
                : $"{subject} has no EDID #{choice}{(edids.Count > 0 ? $"; it holds {Listed}" : "")}.");
        }

        FoundEdid? chosen = edids.ElementAtOrDefault((choice ?? 1) - 1);
        chosen = IsOneDump && chosen?.Joined is { } all ? chosen with { Bytes = all } : chosen;
        return chosen?.Problem is { } problem ? throw new InputException($"The EDID in {subject}{(chosen.Line > 0 ? $", from line {chosen.Line}," : "")} {problem}.") : chosen;
    }

    // One key alone could be a line of a mail.
    private static bool IsPanelFile(ReadOnlyMemory<byte> head) =>
        TextLines.Read(head).Select(line => PanelKey().Match(line.Text).Groups[1].Value.ToUpperInvariant()).Where(key => key.Length > 0).Distinct().ToList() is var keys
        && (keys.Contains("FORMAT") || (keys.Count > 1 && (keys.Contains("MAX_RATE") || (keys.Contains("LANES") && keys.Contains("EDID")))));

    private IEnumerable<TextLine> Scan(IEnumerable<TextLine> lines, bool withDpcd)
    {
        var (rows, edid, dpcd) = (new HexLines(), new EdidScanner(), withDpcd ? new DpcdScanner(Dpcd) : null);
        foreach (TextLine line in lines)
        {
            HexRow? row = rows.Parse(line.Text);
            bool isEdid = edid.Add(line.Text, row, line.Number);
            dpcd?.Add(line, isEdid ? null : row);
            Mode = Modeline.Parse(line) is { } mode && (Mode is null || (mode.IsPreferred && !Mode.IsPreferred)) ? mode : Mode;
            yield return line;
        }

        (edids, Remarks, UnaddressedDpcd) = (edid.Finish(), dpcd?.Finish() ?? [], dpcd?.Unaddressed ?? UnaddressedDpcd);
    }

    [GeneratedRegex("""^\s*["']?(format(?=["']?\s*=\s*["']?\d+["']?\s*(?:#|$))|name|lanes|max_rate|edid)["']?\s*=""", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PanelKey();
}
