using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;

namespace LinkSim.Judging.State;

/// <summary>What the sink offers, whether or not the source has read it. Without a panel, that is nothing.</summary>
internal sealed class SinkOffers(Panel? panel, Scenario scenario)
{
    private readonly ServedSink? served = panel is null ? null : ServedSink.Of(panel, scenario.Sink);

    public byte[]? Edid => served?.Edid;

    public SelfRefreshOffer? SelfRefresh => served?.SelfRefresh;

    public CompressionOffer? Compression => served?.Compression;

    public BacklightOffer Backlight => served?.Backlight ?? Undimmed;

    public LuminanceRange? Luminance => served?.Luminance;

    /// <summary>The EDID's.</summary>
    public RefreshRange? Range => served?.RefreshRange;

    /// <summary>DPCD 007h bit 6.</summary>
    public bool CanIgnoreMsaTiming => served?.IgnoresMsaTiming ?? false;

    public int Segments => Segmentation.Count;

    public Segmentation Segmentation => served?.Segments ?? Segmentation.None;

    private static BacklightOffer Undimmed { get; } = new();

    /// <summary>The DPCD at power-on.</summary>
    public byte this[int address] => served?[address] ?? 0;

    /// <summary>What so many pixels of a segment's line make of the whole panel's.</summary>
    public int WholeWidth(int pixels) => (int)Math.Min(int.MaxValue, (long)(pixels - Segmentation.Overlap) * Segments);

    public bool FitsCompressed(VideoTiming timing, LinkConfiguration link) =>
        Compression is { } offer && PictureParameters.Choose(timing, bpc: 8, link, offer) is not null;
}
