using LinkSim.Formats.Files;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;

namespace LinkSim.Formats.Panels;

/// <summary>The keys of a panel file that split the panel into segments.</summary>
internal static class SegmentKeys
{
    public static string[] Names => ["segments", "segment_overlap"];

    public static Segmentation Read(Setting file, int lanes)
    {
        int count = 1 << (file["segments"]?.Choice("1", "2", "4") ?? 0);
        int overlap = file["segment_overlap"]?.Integer(0, StreamShape.MaxOverlap) ?? 0;
        if (count > lanes)
        {
            throw file.Require("segments").Error($"is {count}, but each segment needs a lane and lanes is {lanes}");
        }

        return count == 1 && overlap > 0
            ? throw file.Require("segment_overlap").Error("needs segments to be 2 or 4")
            : new Segmentation(count, overlap);
    }

    /// <summary>A mode of the whole panel, out of an EDID's timing.</summary>
    public static PanelMode WholeMode(this Segmentation segments, VideoTiming segment) =>
        PanelMode.Exactly(segment) with
        {
            Timing = segments.Whole(segment),
        };

    /// <summary>Why a mode of the whole panel cannot be sent as these segments, or null if it can.</summary>
    public static string? Obstacle(this Segmentation segments, VideoTiming whole, int lanes)
    {
        int width = segments.Segment(whole).Width;
        int linkLanes = lanes / segments.Count;
        return !segments.IsSplit ? null
            : whole.Width is <= 0 or > VideoTiming.MaxActive || whole.Horizontal.Total > ushort.MaxValue
                ? $"the whole would be {whole.Width} of {whole.Horizontal.Total} pixels wide, "
                    + $"and a board takes 1 to {VideoTiming.MaxActive} of {ushort.MaxValue}"
            : whole.Width % segments.Count != 0 || whole.Horizontal.Total % segments.Count != 0
                ? $"the width and the total of {whole} do not divide by {segments.Count}"
            : width % linkLanes != 0 ? $"a segment of {width} pixels does not divide among its {linkLanes} lanes"
            : null;
    }
}
