using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;

namespace LinkSim.Lab.Reference;

/// <summary>The features of a sink that the source is going to use.</summary>
internal sealed record SinkFeatures
{
    public const string UnofferedRule = "source.feature";

    // Linux takes a narrower range for a mistake.
    private const int NarrowestRangeHz = 10;

    public Segmentation Segments { get; init; } = Segmentation.None;

    public CompressionOffer? Compression { get; init; }

    public SelfRefreshOffer? SelfRefresh { get; init; }

    /// <summary>Null unless frames are to vary.</summary>
    public RefreshRange? Range { get; init; }

    public bool TakesSyncPackets { get; init; }

    /// <summary>The brightest that its EDID's HDR metadata states, if it has any.</summary>
    public double? FullNits { get; init; }

    /// <summary>
    /// Reads them, and warns of each that is asked for but not offered. Only what the scenario asks for, or the
    /// machine's firmware knows of, is looked for, so an older panel gets no request that it has no use for.
    /// </summary>
    /// <param name="port">The way to the sink.</param>
    /// <param name="edid">As it was read. If it could not be read whole, the firmware's copy is taken.</param>
    /// <param name="request">The mode, and what the firmware knows.</param>
    public static SinkFeatures Read(SourcePort port, byte[] edid, VideoRequest request)
    {
        SourceSettings settings = request.Settings;
        ServedSink firmware = request.Firmware;
        byte[] whole = edid.Length >= firmware.Edid.Length ? edid : firmware.Edid;
        byte Dpcd(int address) => port.AuxMaster.Read(address, 1)[0];

        RefreshRange? range = settings.Vrr ? RefreshRange.Of(whole) : null;
        bool varies =
            range is { } offered
            && offered.MaxHz - offered.MinHz > NarrowestRangeHz
            && request.Timings.All(timing => offered.Contains(timing.RefreshHz))
            && (ReceiverCapabilities.Byte(FeatureAddress.PortCount, at => Dpcd(at)) & FeatureAddress.CanIgnoreMsaBit)
                > 0;
        bool mayCompress = settings.Dsc ?? firmware.Compression is not null;
        var features = new SinkFeatures
        {
            Segments = firmware.Segments.IsSplit
                ? firmware.Segments with
                {
                    Count = Math.Max(1, Dpcd(DpcdAddress.MsoLinks) & 7),
                }
                : Segmentation.None,
            Compression = mayCompress ? ReadCompression(port.AuxMaster) : null,
            SelfRefresh = settings.Psr.IsWanted ? SelfRefreshOffer.Read(Dpcd) : null,
            Range = varies ? range : null,
            TakesSyncPackets = varies && (Dpcd(FeatureAddress.SyncFeatures) & FeatureAddress.SyncPacketBit) != 0,
            FullNits = LuminanceRange.Of(whole)?.MaxNits,
        };
        if (features.Lack(settings) is { } lack)
        {
            port.Remark(UnofferedRule, Severity.Warning, lack);
        }

        bool clashes = varies && !settings.Has(SourceBugs.PsrWithVrr);
        return clashes ? features with { SelfRefresh = null } : features;
    }

    private static CompressionOffer? ReadCompression(AuxMaster aux)
    {
        byte[] bytes = aux.Read(DpcdAddress.DscSupport, CompressionOffer.Length);
        return CompressionOffer.Read(address => bytes[address - DpcdAddress.DscSupport]);
    }

    private string? Lack(SourceSettings settings)
    {
        bool clashes = SelfRefresh is not null && Range is not null && !settings.Has(SourceBugs.PsrWithVrr);
        (bool IsLacking, string Sentence)[] checks =
        [
            (settings.Psr.IsWanted && SelfRefresh is null, "The sink does not offer self refresh; set sink.psr."),
            (clashes, "Self refresh is left off, since it is unreliable together with adaptive sync."),
            (
                settings.Vrr && Range is null,
                $"The sink offers no adaptive sync over more than {NarrowestRangeHz} Hz around this mode; "
                    + "set sink.refresh_range."
            ),
            (settings.Dsc == true && Compression is null, "The sink does not offer compression; set sink.dsc."),
            (settings.Dsc == true && Segments.IsSplit, "LinkSim does not compress the stream of a segmented panel."),
            (settings.Hdr && FullNits is null, "The sink's EDID does not offer HDR, so no metadata is sent."),
        ];
        string[] sentences = [.. checks.Where(each => each.IsLacking).Select(each => each.Sentence)];
        return sentences.Length > 0 ? string.Join(' ', sentences) : null;
    }
}
