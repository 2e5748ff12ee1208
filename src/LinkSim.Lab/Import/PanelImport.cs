using LinkSim.Lab.KernelLogs;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Import;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Import;

/// <summary>Gathers what several files say about one panel, and refuses them if they speak of more than one.</summary>
internal sealed class PanelImport
{
    private readonly List<DumpFile> files = [];
    private readonly List<string> warnings = [];
    private readonly DpcdImage dpcd = new();
    private (byte[] Bytes, string File)? edid;
    private (VideoTiming Timing, string Place)? mode;
    private ModeRank modeRank;
    private ToldLink told;

    private enum ModeRank
    {
        None, Listed, Preferred, Fixed,
    }

    /// <param name="arguments">Paths, with or without <c>#N</c>.</param>
    /// <param name="channel">The AUX channel to take from logs.</param>
    /// <exception cref="InputException">They describe no panel or several, or one of them is cut short.</exception>
    public static Panel Read(IEnumerable<string> arguments, string? channel)
    {
        var import = new PanelImport();
        foreach (string argument in arguments)
        {
            import.Add(argument, channel);
        }

        return import.dpcd.Conflict is { } conflict
            ? throw new InputException($"{conflict}; import the dumps of one panel at a time.")
            : PanelDraft.Create(new PanelEvidence([.. import.files.Select(file => file.Name)], import.edid, import.mode, import.dpcd, import.warnings, import.told));
    }

    private void Add(string argument, string? channel)
    {
        string path = DumpFile.Locate(argument).Path;
        IReadOnlyList<LoggedSink> sinks = [];
        DumpFile file = DumpFile.Read(argument, "file", KernelLog.MaxMebibytes, lines => sinks = LoggedSink.ReadAll(lines, path));
        FoundEdid? found = file.Edid();
        if (found is null && sinks.Count == 0 && file is { Mode: null, Dpcd.IsEmpty: true, UnaddressedDpcd.IsEmpty: true })
        {
            throw new InputException($"{Words.Quote(path)} {Lack(file)}.");
        }

        files.Add(file);
        warnings.AddRange([.. file.EdidWarnings, .. file.Remarks.Select(remark => $"{file.Name}, {remark}.")]);
        dpcd.Add(file.Dpcd, file.Name);
        if (found is not null)
        {
            AddEdid(found.Bytes, file.Name);
        }

        // Beside several sinks, a modeline may be any one's.
        if (file.Mode is { } line && sinks.Count <= 1)
        {
            OfferMode(line.Timing, $"line {line.Line} of {file.Name}", line.IsPreferred ? ModeRank.Preferred : ModeRank.Listed);
        }

        // In a log, bare hex is the rest of a wrapped line.
        if (sinks.Count == 0)
        {
            dpcd.Add(file.UnaddressedDpcd, file.Name);
        }
        else
        {
            AddSink(LoggedPanel.Choose(sinks, channel, path), file.Name, wasGuessed: sinks.Count > 1 && channel is null);
        }
    }

    private void AddSink(LoggedSink sink, string file, bool wasGuessed)
    {
        dpcd.Add(LoggedPanel.Dpcd(sink), file);
        told = new ToldLink(told.Lanes ?? sink.MaxLanes, told.Rate ?? LinkRate.Standard.Cast<LinkRate?>().LastOrDefault(rate => rate?.Mbps <= sink.MaxRateMbps));
        if (sink.Modes is [var timing, ..] && Modeline.IsUsable(timing))
        {
            OfferMode(timing, $"the panel's fixed mode in {file}", ModeRank.Fixed);
        }

        if (wasGuessed)
        {
            warnings.Add($"{file} describes several sinks, and the embedded one, {Words.Quote(LoggedPanel.NameOf(sink))}, is taken; --channel chooses another.");
        }
    }

    private void OfferMode(VideoTiming timing, string place, ModeRank rank) => (mode, modeRank) = rank > modeRank ? ((timing, place), rank) : (mode, modeRank);

    private void AddEdid(byte[] bytes, string file)
    {
        if (edid is not { } known || (bytes.Length > known.Bytes.Length && bytes.AsSpan().StartsWith(EdidBlocks.Declared(known.Bytes))))
        {
            edid = (bytes, file);
        }
        else if (!known.Bytes.AsSpan().StartsWith(EdidBlocks.Declared(bytes)))
        {
            throw new InputException($"{known.File} and {file} hold different EDIDs ({EdidIdentity.Of(known.Bytes)} and {EdidIdentity.Of(bytes)}); import one panel at a time.");
        }
    }

    private static string Lack(DumpFile file) => file switch
    {
        { IsEmpty: true } => "is empty, as the edid file of a connector is while nothing is connected",
        { PanelText: not null } => "is a panel file already; pass it to --panel",
        { Remarks: [var remark, ..] } => $"holds no EDID and no DPCD capabilities; {remark}",
        { Dpcd.DroppedAny: true } => "holds only DPCD settings and status, which do not describe a panel; dump the capabilities from address 0",
        _ => "holds no EDID, DPCD capabilities or mode in a form that docs/import.md lists; a kernel log has them if it is taken from boot with drm.debug=0x104",
    };
}
