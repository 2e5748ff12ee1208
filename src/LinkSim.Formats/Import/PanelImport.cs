using LinkSim.Formats.Dumps;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Dumps.Forms;
using LinkSim.Formats.KernelLogs;
using LinkSim.Formats.Panels;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Import;

/// <summary>Gathers what several files say about one panel, and refuses them if they speak of more than one.</summary>
internal sealed class PanelImport
{
    private readonly List<DumpFile> files = [];
    private readonly List<string> warnings = [];
    private readonly DpcdImage dpcd = new();
    private (byte[] Bytes, string File)? edid;
    private FoundModes? modes;
    private PowerDelays? delays;
    private ToldLink told;
    private bool describesPanel;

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

        return PanelDraft.Create(import.Evidence());
    }

    private static FoundSink SinkOn(DumpedPort port)
    {
        // ASSR, or the registers at 700h.
        bool isEmbedded = (port.Dpcd.Capability(DpcdAddress.EdpConfigurationCap) & 9) > 0;
        return new FoundSink(port.Number, $"port {port.Number}", isEmbedded, port.Dpcd);
    }

    private PanelEvidence Evidence()
    {
        if (dpcd.Conflict is { } conflict)
        {
            throw new InputException($"{conflict}; import the dumps of one panel at a time.");
        }

        if (!describesPanel)
        {
            throw new InputException(
                $"{Words.Quote(files[0].Path)} holds only power delays; import it with an EDID or a DPCD dump, "
                    + "or take a kernel log from boot with drm.debug=0x104."
            );
        }

        return new PanelEvidence([.. files.Select(file => file.Name)], edid, warnings)
        {
            Dpcd = dpcd,
            Modes = modes,
            Told = told,
            Delays = delays,
        };
    }

    private void Add(string argument, string? channel)
    {
        string path = DumpFile.Locate(argument).Path;
        IReadOnlyList<LoggedSink> logged = [];
        DumpFile file = DumpFile.Read(argument, "file", KernelLog.MaxMebibytes, lines =>
            logged = LoggedSink.ReadAll(lines, path)
        );
        FileContent content = file.Content;
        FoundEdid? found = file.Edid();
        FoundSink[] sinks = [.. logged.Select(LoggedPanel.Of), .. content.Ports.Select(SinkOn)];
        bool hasRegisters = sinks.Length > 0 || !file.Dpcd.IsEmpty || !content.UnaddressedDpcd.IsEmpty;
        if (found is not null || hasRegisters || content.Modes is not null)
        {
            describesPanel = true;
        }
        else if (content.Delays is null)
        {
            throw new InputException($"{Words.Quote(path)} {Lack(file)}.");
        }

        files.Add(file);
        warnings.AddRange([.. file.EdidWarnings, .. content.Remarks.Select(remark => $"{file.Name}, {remark}.")]);
        dpcd.Add(file.Dpcd, file.Name);
        if (found is not null)
        {
            AddEdid(found.Bytes, file.Name);
        }

        if (content.Delays is { } given && delays is not { AreVbts: true })
        {
            delays = given with { Place = $"{given.Place} of {file.Name}" };
        }

        // In a log, bare hex is the rest of a wrapped line.
        if (sinks.Length == 0)
        {
            dpcd.Add(content.UnaddressedDpcd, file.Name);
        }
        else
        {
            AddSink(SinkChoice.Of(sinks, channel, path), file.Name, wasGuessed: sinks.Length > 1 && channel is null);
        }

        // Beside several sinks, a modeline may be any one's.
        if (sinks.Length <= 1)
        {
            OfferModes(content.Modes, file.Name);
        }
    }

    private void AddSink(FoundSink sink, string file, bool wasGuessed)
    {
        dpcd.Add(sink.Dpcd, file);
        told = new ToldLink(told.Lanes ?? sink.Told.Lanes, told.Rate ?? sink.Told.Rate);
        OfferModes(sink.Modes, file);
        if (wasGuessed)
        {
            warnings.Add(
                $"{file} describes several sinks, and the embedded one, {Words.Quote(sink.Name)}, is taken; "
                    + "--channel chooses another."
            );
        }
    }

    private void OfferModes(FoundModes? offered, string file)
    {
        if (offered is not null && (modes is null || offered.Outweigh(modes)))
        {
            modes = offered with { Place = $"{offered.Place} in {file}" };
        }
    }

    private void AddEdid(byte[] bytes, string file)
    {
        if (
            edid is not { } known
            || (bytes.Length > known.Bytes.Length && bytes.AsSpan().StartsWith(EdidBlocks.Declared(known.Bytes)))
        )
        {
            edid = (bytes, file);
        }
        else if (!known.Bytes.AsSpan().StartsWith(EdidBlocks.Declared(bytes)))
        {
            throw new InputException(
                $"{known.File} and {file} hold different EDIDs ({EdidIdentity.Of(known.Bytes)} and "
                    + $"{EdidIdentity.Of(bytes)}); import one panel at a time."
            );
        }
    }

    private static string Lack(DumpFile file) =>
        file switch
        {
            { IsEmpty: true } => "is empty, as the edid file of a connector is while nothing is connected",
            { PanelText: not null } => "is a panel file already; pass it to --panel",
            { Content.Remarks: [var remark, ..] } => $"holds no EDID and no DPCD capabilities; {remark}",
            { Dpcd.DroppedAny: true } => "holds only DPCD settings and status, which do not describe a panel; "
                + "dump the capabilities from address 0",
            _ => "holds no EDID, DPCD capabilities or mode in a form that docs/reference/import.md lists; "
                + "a kernel log has them if it is taken from boot with drm.debug=0x104",
        };
}
