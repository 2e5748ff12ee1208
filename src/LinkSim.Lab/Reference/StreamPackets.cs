using LinkSim.Lab.Benches;
using LinkSim.Protocol.Packets;

namespace LinkSim.Lab.Reference;

/// <summary>The secondary packets that go into every frame of a stream.</summary>
internal static class StreamPackets
{
    /// <summary>For a new stream, which inherits none.</summary>
    public static void Set(VideoPipe video, VideoRequest request, StreamForm form, SinkFeatures features)
    {
        foreach (PacketType type in video.PacketTypes)
        {
            video.RemovePacket(type);
        }

        if (form.Parameters is { } parameters)
        {
            video.SetPacket(SecondaryPacket.OfPictureParameters(parameters.Bytes.Span));
        }

        if (features.TakesSyncPackets)
        {
            int leastTotal = request.Timings.Min(timing => timing.Vertical.Total);
            video.SetPacket(new AdaptiveSyncPacket(AdaptiveSyncMode.Varies, leastTotal).ToPacket());
        }

        // The pictures are said to be mastered for this very panel, so that it has nothing to map.
        if (request.Settings.Hdr && features.FullNits is { } full)
        {
            int nits = (int)Math.Round(full);
            video.SetPacket(new HdrPacket(TransferFunction.Pq, nits, MaxCll: nits, MaxFall: nits).ToPacket());
        }
    }
}
