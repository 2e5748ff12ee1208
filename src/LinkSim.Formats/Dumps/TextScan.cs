using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Dumps.Forms;
using LinkSim.Formats.Files;

namespace LinkSim.Formats.Dumps;

/// <summary>Shows each line of a text to the reader of every form, in one pass.</summary>
/// <param name="dpcd">Takes the registers that are dumped. Without it, only EDIDs are looked for.</param>
internal sealed class TextScan(DpcdImage? dpcd)
{
    private readonly HexLines rows = new();
    private readonly EdidScanner hexEdids = new();
    private readonly IEdidForm[] edidForms = [new Base64EdidForm(), new InfEdidForm()];
    private readonly DpcdScanner? hexDpcd = dpcd is null ? null : new DpcdScanner(dpcd);
    private readonly AgdcDumpForm agdc = new();
    private readonly ModelineForm modelines = new();
    private readonly DeviceTreeForm deviceTree = new();
    private readonly PowerDelayForm delays = new();

    public void Add(TextLine line)
    {
        bool isTaken = hexDpcd is not null && agdc.Add(line);
        foreach (IEdidForm form in edidForms)
        {
            isTaken |= form.Add(line);
        }

        HexRow? row = isTaken ? null : rows.Parse(line.Text);
        bool isEdid = hexEdids.Add(line.Text, row, line.Number);
        if (hexDpcd is not null)
        {
            hexDpcd.Add(line, isEdid ? null : row);
            modelines.Add(line);
            deviceTree.Add(line);
            delays.Add(line);
        }
    }

    public FileContent Finish()
    {
        var edids = new List<FoundEdid>();
        var ofEveryForm = hexEdids.Finish().Concat(edidForms.SelectMany(form => form.Finish()));
        FoundEdid.MergeAll(edids, ofEveryForm.OrderBy(edid => edid.Line));
        FoundModes? modes = deviceTree.Finish() ?? modelines.Finish();
        return new FileContent
        {
            Edids = edids,
            Modes = modes,
            Delays = delays.Delays,
            Ports = agdc.Ports,
            Remarks = [.. hexDpcd?.Finish() ?? [], .. deviceTree.Remarks],
            UnaddressedDpcd = hexDpcd?.Unaddressed ?? new(),
        };
    }
}

/// <summary>What was found in a file, besides the registers whose address and sink are plain.</summary>
internal sealed class FileContent
{
    /// <summary>The different EDIDs, in the order of the file.</summary>
    public List<FoundEdid> Edids { get; init; } = [];

    public FoundModes? Modes { get; init; }

    public PowerDelays? Delays { get; init; }

    public IReadOnlyList<DumpedPort> Ports { get; init; } = [];

    /// <summary>What was left out, as in "line 3: ...".</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <inheritdoc cref="DpcdScanner.Unaddressed"/>
    public DpcdImage UnaddressedDpcd { get; init; } = new();
}
