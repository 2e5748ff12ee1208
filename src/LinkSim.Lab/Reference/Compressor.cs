using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;

namespace LinkSim.Lab.Reference;

/// <summary>Chooses the parameters of DSC for a link, within what the sink offers.</summary>
internal sealed class Compressor(CompressionOffer offer, SourceSettings settings)
{
    private const int LeastBpc = 8;

    /// <summary>The one that compresses least and carries all the timings, which are of one size; or null.</summary>
    public StreamForm? Choose(IReadOnlyList<VideoTiming> timings, PixelFormat wanted, LinkConfiguration link)
    {
        VideoTiming fastest = timings.MaxBy(timing => timing.PixelClockKhz);
        var format = new PixelFormat(wanted.Bpc > LeastBpc && offer.Takes(wanted.Bpc) ? wanted.Bpc : LeastBpc);
        return PictureParameters
            .Choices(fastest, format.Bpc, link, offer)
            .Select(parameters => settings.Has(SourceBugs.OneSlice) ? InOneSlice(parameters) : parameters)
            .Select(parameters => new StreamForm(
                format,
                new StreamShape(Chunking: Chunking.Of(parameters.Bytes.Span)),
                parameters
            ))
            .FirstOrDefault(form =>
                timings.All(timing => FramePlan.TryCreate(timing, format, link, out _, form.Shape) is null)
            );
    }

    private static PictureParameters InOneSlice(PictureParameters good) =>
        PictureParameters.For(good.Width, good.Height, slices: 1, good.SliceHeight, good.Bpc, good.BppSixteenths);
}
