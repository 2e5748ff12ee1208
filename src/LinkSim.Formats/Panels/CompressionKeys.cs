using LinkSim.Formats.Files;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;

namespace LinkSim.Formats.Panels;

/// <summary>The keys that offer DSC.</summary>
internal sealed class CompressionKeys(Setting table)
{
    private const int MostBpp = 63;

    private readonly bool? isOffered = table["dsc"]?.Flag;
    private readonly int? sliceBits = table["dsc_slices"] is { } slices ? ReadSlices(slices) : null;
    private readonly int? maxBpp = table["dsc_max_bpp"]?.Integer(PictureParameters.LeastBpp, MostBpp);

    public static string[] Names => ["dsc", "dsc_slices", "dsc_max_bpp"];

    public bool Offers => isOffered == true;

    /// <summary>On a sink without DSC the keys other than <c>dsc</c> do nothing.</summary>
    public void ApplyTo(IDictionary<int, byte> dpcd)
    {
        if (isOffered == false)
        {
            dpcd.PutBits(DpcdAddress.DscSupport, 1, false);
        }

        CompressionOffer? offer = CompressionOffer.Read(dpcd.At);
        if (Offers)
        {
            // A log may show 060h alone, which says nothing of the decoder.
            offer = offer is { SliceBits: not 0 } ? offer : new CompressionOffer();
            OfferSettings.RaiseRevision(dpcd, "1.4");
        }

        if (offer is not null && (Offers || sliceBits is not null || maxBpp is not null))
        {
            offer = offer with
            {
                SliceBits = sliceBits ?? offer.SliceBits,
                MaxBppSixteenths = 16 * maxBpp ?? offer.MaxBppSixteenths,
            };
            offer.WriteTo(dpcd);
        }
    }

    private static int ReadSlices(Setting list)
    {
        int[] possible = [.. CompressionOffer.PossibleSliceCounts];
        string[] names = [.. possible.Select(count => $"{count}")];
        return list.Items.Count > 0
            ? CompressionOffer.BitsOf(list.Items.Select(each => possible[each.Choice(names)]))
            : throw list.Error("must name a number of slices at least");
    }
}
