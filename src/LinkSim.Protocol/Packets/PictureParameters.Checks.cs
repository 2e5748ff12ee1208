using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;

namespace LinkSim.Protocol.Packets;

// What follows from a PPS's other fields, and what a sink's limits allow.
internal sealed partial class PictureParameters
{
    private const int PixelsPerGroup = 3;

    // Scales are in eighths, and offsets per group have 11 binary places.
    private const int UnitScale = 8;
    private const int OffsetUnit = 1 << 11;

    /// <summary>
    /// A phrase for each field that does not follow from the others. The rate table is the encoder's choice and is not
    /// judged, nor is the arithmetic of the native 4:2:2 and 4:2:0 modes.
    /// </summary>
    public List<string> ArithmeticFaults()
    {
        if (Impossibility() is { } impossible)
        {
            return [impossible];
        }

        if (IsNative)
        {
            return [];
        }

        // Drivers cut a value down to its field. A decoder may also be told to wait longer than it must.
        return
        [
            .. from derived in Derived()
            let given = this[derived.Field]
            let due = derived.Value & derived.Field.Max
            where derived.Field == Field.DecodeDelay ? given < due : given != due
            select $"the {derived.Field.Name} is {given}, where the other fields give {due}",
        ];
    }

    /// <summary>A phrase for each of the sink's limits that it breaks.</summary>
    /// <param name="offer">The limits.</param>
    /// <param name="pixelClockKhz">That of the mode, if the speed of a slice is to be checked too.</param>
    public List<string> FaultsAgainst(CompressionOffer offer, int pixelClockKhz = 0)
    {
        var faults = new List<string>();
        void Require(bool holds, string fault)
        {
            if (!holds)
            {
                faults.Add(fault);
            }
        }

        // The native modes state twice their bits per pixel.
        int bpp = IsNative ? BppSixteenths / 2 : BppSixteenths;
        string counts = Words.List(offer.SliceCounts.Select(count => $"{count}").DefaultIfEmpty("none"));
        Require(
            MajorVersion == offer.MajorVersion && MinorVersion <= offer.MinorVersion,
            $"it is of DSC {MajorVersion}.{MinorVersion}, and the sink has {offer.MajorVersion}.{offer.MinorVersion}"
        );
        Require(
            offer.SliceCounts.Contains(Slices),
            $"it has {Words.Count(Slices, "slice")} to a line, and the sink takes {counts}"
        );
        Require(
            offer.MaxSliceWidth == 0 || SliceWidth <= offer.MaxSliceWidth,
            $"its slices are {SliceWidth} pixels wide, and the sink takes {offer.MaxSliceWidth} at most"
        );
        Require(
            IsNative || offer.SliceMegapixels == 0 || pixelClockKhz <= 1000L * offer.SliceMegapixels * Slices,
            $"a slice has {pixelClockKhz / 1000 / Math.Max(Slices, 1)} Mpixel/s, "
                + $"and the sink decodes {offer.SliceMegapixels} at most"
        );
        Require(offer.Takes(Bpc), $"it has {Bpc} bpc, which the sink does not decode");
        Require((offer.Formats & Format) != 0, "it has a colour format that the sink does not decode");
        Require(
            offer.MaxBppSixteenths == 0 || bpp <= offer.MaxBppSixteenths,
            $"it has {Bpp(bpp)}, and the sink takes {Bpp(offer.MaxBppSixteenths)} at most"
        );
        Require(
            BppSixteenths % offer.BppStepSixteenths == 0,
            $"it has {Bpp(bpp)}, and the sink takes steps of {Bpp(offer.BppStepSixteenths)}"
        );
        Require(
            LineBufferBits <= offer.LineBufferBits,
            $"its line buffer has {LineBufferBits} bits, and the sink's has {offer.LineBufferBits}"
        );
        Require(!BlockPrediction || offer.BlockPrediction, "it uses block prediction, which the sink lacks");
        return faults;
    }

    /// <summary>Why nothing can be derived, if so.</summary>
    private string? Impossibility()
    {
        Field[] needed = [Field.Width, Field.Height, Field.SliceWidth, Field.SliceHeight, Field.Bpp, Field.ModelSize];
        if (Array.FindIndex(needed, field => this[field] == 0) is >= 0 and var zero)
        {
            return $"the {needed[zero].Name} is 0";
        }

        int model = this[Field.ModelSize];
        return this[Field.InitialOffset] >= model ? $"the initial offset is not below the rate model size, {model}"
            : !IsNative && FinalOffset() >= model
                ? "the transmit delay is too short to leave a final offset in the rate model"
            : !IsNative && FinalOffset() < 0 ? "the transmit delay holds more bits than the rate model"
            : null;
    }

    private List<(Field Field, int Value)> Derived()
    {
        int model = this[Field.ModelSize];
        int delay = this[Field.TransmitDelay];
        int firstLine = this[Field.FirstLineOffset];
        int headroom = model - this[Field.InitialOffset];
        int groups = DivideUp(SliceWidth, PixelsPerGroup);

        // The scale falls to one within the first line, and rises again towards the end of the slice.
        int initialScale = Math.Min(UnitScale * model / headroom, groups + UnitScale);
        int finalScale = UnitScale * model / (model - FinalOffset());
        int otherLines = SliceHeight > 1 ? DivideUp(firstLine * OffsetUnit, SliceHeight - 1) : 0;
        int slice = DivideUp((long)(headroom + SpareBits()) * OffsetUnit, (long)groups * SliceHeight);
        long rise = (long)(otherLines + slice) * (finalScale - UnitScale - 1);
        long bufferBits = headroom + DivideUp(delay * BppSixteenths, 16) + (groups * firstLine);
        return
        [
            (Field.ChunkBytes, DueChunkBytes()),
            (Field.DecodeDelay, DivideUp(16 * bufferBits, BppSixteenths) - delay),
            (Field.InitialScale, initialScale),
            (Field.ScaleIncrease, rise > 0 ? (int)((long)FinalOffset() * OffsetUnit / rise) : 0),
            (
                Field.ScaleDecrease,
                initialScale > UnitScale ? groups / (initialScale - UnitScale) : Field.ScaleDecrease.Max
            ),
            (Field.OtherLinesOffset, otherLines),
            (Field.SliceOffset, slice),
            (Field.FinalOffset, FinalOffset()),
        ];
    }

    private int DueChunkBytes() => DivideUp(SliceWidth * BppSixteenths, 8 * 16);

    private int FinalOffset() =>
        this[Field.ModelSize] - (((this[Field.TransmitDelay] * BppSixteenths) + 8) / 16) + SpareBits();

    /// <summary>The bits kept back for the three substreams' last words, such that the rest is whole words.</summary>
    private int SpareBits()
    {
        int word = Bpc <= 10 ? 48 : 64;
        int most = Format == CompressedFormats.Rgb ? 3 * (word + (4 * Bpc) + 2) : (3 * word) + (12 * Bpc) + 2;
        long sliceBits = 8L * DueChunkBytes() * SliceHeight;
        int over = (int)((((most - sliceBits) % word) + word) % word);
        return most - over;
    }
}
