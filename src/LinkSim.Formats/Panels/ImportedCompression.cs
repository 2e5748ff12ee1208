using LinkSim.Formats.Dumps.Finds;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;

namespace LinkSim.Formats.Panels;

/// <summary>A panel's DSC decoder: the one that its DPCD describes, or LinkSim's own where it must have one.</summary>
internal sealed class ImportedCompression
{
    private readonly string? reason;

    public ImportedCompression(DpcdImage dpcd, IReadOnlyList<VideoTiming> modes, int bpc, LinkConfiguration link)
    {
        Offer = CompressionOffer.Read(address => dpcd[address] ?? 0);
        bool isUnknown = dpcd[DpcdAddress.DscSupport] is null;
        reason =
            Offer is { SliceBits: 0 } ? "DPCD 060h offers it"
            : isUnknown && dpcd.EnablesDsc ? "DPCD 160h enables it"
            : isUnknown && modes.Any(mode => LinkBudget.NeedsCompression(mode, LinkBudget.Least(bpc)))
                ? "no link carries a mode without it"
            : null;
        if (reason is not null)
        {
            Offer = Suiting([.. modes.Where(mode => LinkBudget.Depth(mode, bpc, link) is null)], link);
        }
    }

    public CompressionOffer? Offer { get; }

    public void Write(TomlText text)
    {
        if (reason is null || Offer is null)
        {
            return;
        }

        const string Assumed = "assumed: a decoder that suits the modes";
        text.Value("dsc", "true", $"derived: {reason}");
        text.Value("dsc_slices", $"[{string.Join(", ", Offer.SliceCounts)}]", Assumed);
        text.Value("dsc_max_bpp", $"{Offer.MaxBppSixteenths / 16}", Assumed);
    }

    // On eDP, i915 takes the most bits and slices on offer, so no more are offered than the modes can use.
    private static CompressionOffer Suiting(VideoTiming[] modes, LinkConfiguration link)
    {
        const int Bpc = 8;
        var usual = new CompressionOffer();
        var widest = usual with { SliceBits = CompressionOffer.BitsOf(CompressionOffer.PossibleSliceCounts) };
        PictureParameters[] chosen =
        [
            .. modes.Select(mode => PictureParameters.Choose(mode, Bpc, link, widest)).OfType<PictureParameters>(),
        ];
        return usual with
        {
            SliceBits = usual.SliceBits | CompressionOffer.BitsOf(chosen.Select(each => each.Slices)),
            MaxBppSixteenths = chosen.Select(each => each.BppSixteenths).Append(usual.MaxBppSixteenths).Min(),
        };
    }
}
