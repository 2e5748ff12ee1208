using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;

namespace LinkSim.Lab.Reference;

/// <summary>How pictures go on one link: their depth, the segments, and the PPS if they are compressed.</summary>
internal sealed record StreamForm(PixelFormat Format, StreamShape Shape, PictureParameters? Parameters = null)
{
    /// <summary>"8 bpc", and whatever is unusual.</summary>
    public override string ToString() =>
        $"{Format.Bpc} bpc"
        + (Shape.Segments > 1 ? $" in {Shape.Segments} segments" : "")
        + (Parameters is null ? "" : ", compressed");
}
