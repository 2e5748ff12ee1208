using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;

namespace LinkSim.Formats.Panels;

/// <summary>The segments that an EDID or a DPCD declares, and the modes of the whole panel that follow.</summary>
internal sealed class ImportedSegments
{
    private readonly Segmentation declared;
    private readonly string place;

    /// <param name="evidence">What the files say.</param>
    /// <param name="edidModes">The EDID's timings, which are those of one segment.</param>
    /// <param name="lanes">Those of the panel, if they are known.</param>
    public ImportedSegments(PanelEvidence evidence, IReadOnlyList<VideoTiming> edidModes, int? lanes)
    {
        Segmentation? inEdid = Segmentation.Of(evidence.Edid?.Bytes);
        int links = evidence.Dpcd.MsoLinks;
        declared = inEdid ?? (links is 2 or 4 ? new Segmentation(links, 0) : Segmentation.None);
        place = inEdid is null ? "DPCD 7A4h" : "the EDID";

        Modes = edidModes.Count > 0 ? [.. edidModes.Select(PanelMode.Exactly)] : evidence.Modes?.Modes ?? [];
        if (!declared.IsSplit)
        {
            return;
        }

        bool areOfSegment = edidModes.Count > 0 || evidence.Modes?.AreOfEdid == true;
        IReadOnlyList<PanelMode> whole = areOfSegment
            ? [.. Modes.Select(mode => declared.WholeMode(mode.Timing))]
            : Modes;
        int wired = lanes ?? LinkConfiguration.MaxLanes;
        string? obstacle =
            wired < declared.Count
                ? "the link has fewer lanes than that"
                : whole.Select(mode => declared.Obstacle(mode.Timing, wired)).FirstOrDefault(why => why is not null);
        if (obstacle is null)
        {
            (Segments, Modes) = (declared, whole);
        }
        else
        {
            Warning =
                $"MSO with {declared.Count} segments is declared in {place}, but {obstacle}; "
                + "the panel is taken to be of one piece.";
        }
    }

    public Segmentation Segments { get; } = Segmentation.None;

    /// <summary>Empty if the files give none.</summary>
    public IReadOnlyList<PanelMode> Modes { get; }

    public string? Warning { get; }

    public void Write(TomlText text)
    {
        if (declared.IsSplit)
        {
            text.Value("segments", $"{Segments.Count}", Warning is null ? $"read from {place}" : "assumed");
        }

        if (Segments.Overlap > 0)
        {
            text.Value("segment_overlap", $"{Segments.Overlap}", $"read from {place}");
        }
    }
}
