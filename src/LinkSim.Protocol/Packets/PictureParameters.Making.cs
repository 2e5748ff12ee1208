using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Packets;

// Makes a PPS for an RGB picture.
internal sealed partial class PictureParameters
{
    public const int LeastBpp = 8;

    private const int ModelSize = 8192;
    private const int ThresholdsAt = 44;
    private const int RangesAt = 58;

    // Lower slices compress worse.
    private const int GoodSliceHeight = 108;

    // Room for down-spread, and for the rounding of transfer units.
    private const double UsableShare = 0.97;

    private static ReadOnlySpan<byte> Thresholds => [14, 28, 42, 56, 70, 84, 98, 105, 112, 119, 121, 123, 125, 126];

    // The rate table for 8 bpc at 8 bpp. LinkSim's chunks carry filler, so it is not tuned for other rates.
    private static ReadOnlySpan<byte> LeastQp => [0, 0, 1, 1, 3, 3, 3, 3, 3, 4, 5, 5, 5, 8, 12];

    private static ReadOnlySpan<byte> GreatestQp => [4, 4, 5, 6, 7, 7, 7, 8, 9, 10, 10, 11, 11, 12, 13];

    private static ReadOnlySpan<sbyte> RangeOffsets => [2, 0, 0, -2, -4, -6, -8, -8, -8, -10, -10, -10, -12, -12, -12];

    /// <summary>A PPS of DSC 1.1. Given an offer, it keeps to that sink's line buffer and block prediction.</summary>
    public static PictureParameters For(
        int width,
        int height,
        int slices,
        int sliceHeight,
        int bpc,
        int bppSixteenths,
        CompressionOffer? offer = null
    )
    {
        int deeper = 2 * (bpc - 8);
        var made = new PictureParameters(new byte[Length])
        {
            [Field.MajorVersion] = 1,
            [Field.MinorVersion] = 1,
            [Field.Bpc] = bpc,
            [Field.LineBuffer] = Math.Min(bpc + 1, offer?.LineBufferBits ?? int.MaxValue),
            [Field.BlockPrediction] = offer?.BlockPrediction == false ? 0 : 1,
            [Field.Rgb] = 1,
            [Field.Bpp] = bppSixteenths,
            [Field.Width] = width,
            [Field.Height] = height,
            [Field.SliceWidth] = DivideUp(width, slices),
            [Field.SliceHeight] = sliceHeight,

            // The encoder waits until the model is half full.
            [Field.TransmitDelay] = ModelSize / 2 * 16 / bppSixteenths,
            [Field.FirstLineOffset] = Math.Min(15, 2 * (sliceHeight - 1)),

            // From three quarters of the model at 8 bpp down to a quarter at 12.
            [Field.InitialOffset] = Math.Clamp(14336 - (64 * bppSixteenths), ModelSize / 4, 3 * ModelSize / 4),
            [Field.FlatnessMin] = 3 + deeper,
            [Field.FlatnessMax] = 12 + deeper,
            [Field.ModelSize] = ModelSize,
            [Field.EdgeFactor] = 6,
            [Field.FirstQpLimit] = 11 + deeper,
            [Field.SecondQpLimit] = 11 + deeper,
            [Field.HighTarget] = 3,
            [Field.LowTarget] = 3,
        };
        Thresholds.CopyTo(made.bytes.AsSpan(ThresholdsAt));
        for (int i = 0; i < LeastQp.Length; i++)
        {
            made[new Field("range", RangesAt + (2 * i) + 1, 16)] =
                ((LeastQp[i] + deeper) << 11) | ((GreatestQp[i] + deeper) << 6) | (RangeOffsets[i] & 0x3F);
        }

        made.Derived().ForEach(derived => made[derived.Field] = derived.Value);
        return made;
    }

    /// <summary>The best way to compress a mode that the sink takes and the link carries, or null.</summary>
    public static PictureParameters? Choose(
        VideoTiming timing,
        int bpc,
        LinkConfiguration link,
        CompressionOffer offer
    ) => Choices(timing, bpc, link, offer).FirstOrDefault();

    /// <summary>All such ways at whole bits per pixel: the most bits first, and then the fewest slices.</summary>
    public static IEnumerable<PictureParameters> Choices(
        VideoTiming timing,
        int bpc,
        LinkConfiguration link,
        CompressionOffer offer
    )
    {
        const int SymbolKhzPerMbps = 100;
        double room = UsableShare * timing.Width * link.Rate.Mbps * SymbolKhzPerMbps / timing.PixelClockKhz;
        int mostBpp = Math.Min((3 * bpc) - 1, offer.MaxBppSixteenths > 0 ? offer.MaxBppSixteenths / 16 : int.MaxValue);
        int[] heights =
        [
            .. Enumerable
                .Range(1, timing.Height)
                .Where(height => timing.Height % height == 0)
                .OrderBy(height => height < GoodSliceHeight)
                .ThenBy(height => Math.Abs(height - GoodSliceHeight)),
        ];
        foreach (int bpp in Enumerable.Range(LeastBpp, Math.Max(0, mostBpp - LeastBpp + 1)).Reverse())
        {
            foreach (int slices in offer.SliceCounts.Where(count => timing.Width % count == 0))
            {
                PictureParameters? made = heights
                    .Select(height => For(timing.Width, timing.Height, slices, height, bpc, 16 * bpp, offer))
                    .FirstOrDefault(each => each.Derived().TrueForAll(derived => derived.Value <= derived.Field.Max));
                if (
                    made is not null
                    && slices * made.ChunkSymbols(link.Lanes) <= room
                    && made.FaultsAgainst(offer, timing.PixelClockKhz).Count == 0
                )
                {
                    yield return made;
                }
            }
        }
    }
}
