using System.Globalization;
using LinkSim.Protocol.Text;

namespace LinkSim.Protocol.Dpcd;

/// <summary>What a sink says of its DSC decoder, at 060h to 06Fh. The defaults are those of LinkSim's own.</summary>
internal sealed record CompressionOffer
{
    public const int Length = 16;
    public const int VersionAddress = 0x061;
    public const int BufferBlockAddress = 0x062;
    public const int BufferBlocksAddress = 0x063;
    public const int SlicesAddress = 0x064;
    public const int LineBufferAddress = 0x065;
    public const int PredictionAddress = 0x066;
    public const int MaxBppAddress = 0x067;
    public const int FormatsAddress = 0x069;
    public const int DepthsAddress = 0x06A;
    public const int ThroughputAddress = 0x06B;
    public const int SliceWidthAddress = 0x06C;
    public const int MoreSlicesAddress = 0x06D;
    public const int BppStepAddress = 0x06F;
    public const int SliceWidthUnit = 320;

    // By the bits of 064h and then 06Dh. One bit has no meaning.
    private static readonly int[] CountOfBit = [1, 2, 0, 4, 6, 8, 10, 12, 16, 20, 24];

    public static IEnumerable<int> PossibleSliceCounts => CountOfBit.Where(count => count > 0);

    public int MajorVersion { get; init; } = 1;

    public int MinorVersion { get; init; } = 2;

    /// <summary>The rate buffer is made of blocks of 4 to this power of kilobytes.</summary>
    public int BufferBlockCode { get; init; } = 1;

    public int BufferBlocks { get; init; } = 4;

    /// <summary>064h, and above it 06Dh.</summary>
    public int SliceBits { get; init; } = BitsOf([1, 2, 4]);

    public int LineBufferBits { get; init; } = 11;

    public bool BlockPrediction { get; init; } = true;

    /// <summary>Zero if it states no limit, as outside eDP.</summary>
    public int MaxBppSixteenths { get; init; } = 12 * 16;

    public CompressedFormats Formats { get; init; } = CompressedFormats.Rgb;

    /// <summary>As in 06Ah: bits 1 to 3 for 8, 10 and 12 bpc.</summary>
    public int DepthBits { get; init; } = 0x06;

    /// <summary>As in 06Bh bits 3:0.</summary>
    public int ThroughputCode { get; init; } = 2;

    /// <summary>Zero if it states none.</summary>
    public int MaxSliceWidth { get; init; } = 8 * SliceWidthUnit;

    public int BppStepSixteenths { get; init; } = 1;

    /// <summary>The slices to a line that it takes, fewest first.</summary>
    public IReadOnlyList<int> SliceCounts =>
        [.. CountOfBit.Where((count, bit) => count > 0 && (SliceBits & (1 << bit)) != 0)];

    /// <summary>The most pixels of one slice in a microsecond. Zero if it states none.</summary>
    public int SliceMegapixels => Megapixels(ThroughputCode);

    public static int BitsOf(IEnumerable<int> sliceCounts) =>
        sliceCounts.Aggregate(0, (bits, count) => bits | (1 << Array.IndexOf(CountOfBit, count)));

    public static int Megapixels(int code) =>
        code switch
        {
            0 => 0,
            1 => 340,
            15 => 170,
            _ => 300 + (50 * code),
        };

    /// <summary>The depth that a code in 065h stands for.</summary>
    public static int LineBufferDepth(int code) => code >= 8 ? 8 : 9 + code;

    /// <summary>Null if none is offered.</summary>
    public static CompressionOffer? Read(Func<int, byte> dpcd) =>
        (dpcd(DpcdAddress.DscSupport) & 1) == 0
            ? null
            : new CompressionOffer
            {
                MajorVersion = dpcd(VersionAddress) & 15,
                MinorVersion = dpcd(VersionAddress) >> 4,
                BufferBlockCode = dpcd(BufferBlockAddress) & 3,
                BufferBlocks = dpcd(BufferBlocksAddress) + 1,
                SliceBits = dpcd(SlicesAddress) | ((dpcd(MoreSlicesAddress) & 7) << 8),
                LineBufferBits = LineBufferDepth(dpcd(LineBufferAddress) & 15),
                BlockPrediction = (dpcd(PredictionAddress) & 1) != 0,
                MaxBppSixteenths = dpcd(MaxBppAddress) | ((dpcd(MaxBppAddress + 1) & 3) << 8),
                Formats = (CompressedFormats)(dpcd(FormatsAddress) & 0x1F),
                DepthBits = dpcd(DepthsAddress) & 0x0E,
                ThroughputCode = dpcd(ThroughputAddress) & 15,
                MaxSliceWidth = dpcd(SliceWidthAddress) * SliceWidthUnit,
                BppStepSixteenths = 1 << Math.Min(dpcd(BppStepAddress) & 7, 4),
            };

    public bool Takes(int bpc) => bpc is 8 or 10 or 12 && (DepthBits & (1 << ((bpc - 6) / 2))) != 0;

    public void WriteTo(IDictionary<int, byte> dpcd)
    {
        dpcd.PutBits(DpcdAddress.DscSupport, 1, true);
        dpcd.Put(VersionAddress, MajorVersion | (MinorVersion << 4));
        dpcd.Put(BufferBlockAddress, BufferBlockCode, 3);
        dpcd.Put(BufferBlocksAddress, BufferBlocks - 1);
        dpcd.Put(SlicesAddress, SliceBits);
        dpcd.Put(MoreSlicesAddress, SliceBits >> 8, 7);
        dpcd.Put(LineBufferAddress, LineBufferBits == 8 ? 8 : LineBufferBits - 9, 15);
        dpcd.PutBits(PredictionAddress, 1, BlockPrediction);
        dpcd.Put(MaxBppAddress, MaxBppSixteenths);
        dpcd.Put(MaxBppAddress + 1, MaxBppSixteenths >> 8, 3);
        dpcd.Put(FormatsAddress, (int)Formats, 0x1F);
        dpcd.Put(DepthsAddress, DepthBits, 0x0E);
        dpcd.Put(ThroughputAddress, ThroughputCode, 15);
        dpcd.Put(SliceWidthAddress, MaxSliceWidth / SliceWidthUnit);
        dpcd.Put(BppStepAddress, int.Log2(BppStepSixteenths), 7);
    }

    public override string ToString()
    {
        string slices = SliceCounts.Count > 0 ? Words.List(SliceCounts.Select(count => $"{count}")) : "no";
        string limit = string.Create(CultureInfo.InvariantCulture, $", up to {MaxBppSixteenths / 16.0} bpp");
        return $"DSC {MajorVersion}.{MinorVersion}, {slices} slices to a line{(MaxBppSixteenths > 0 ? limit : "")}";
    }
}

/// <summary>DPCD 069h.</summary>
[Flags]
internal enum CompressedFormats
{
    None = 0,
    Rgb = 0x01,
    YCbCr444 = 0x02,
    Simple422 = 0x04,
    Native422 = 0x08,
    Native420 = 0x10,
}
