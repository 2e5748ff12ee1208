using System.Globalization;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;

namespace LinkSim.Protocol.Packets;

/// <summary>DSC's picture parameter set (PPS): the 128 bytes that tell a decoder how a picture is compressed.</summary>
internal sealed partial class PictureParameters
{
    public const int Length = 128;

    private readonly byte[] bytes;

    private PictureParameters(byte[] bytes) => this.bytes = bytes;

    public ReadOnlyMemory<byte> Bytes => bytes;

    public int MajorVersion => this[Field.MajorVersion];

    public int MinorVersion => this[Field.MinorVersion];

    public int Bpc => ZeroAsSixteen(this[Field.Bpc]);

    public int LineBufferBits => ZeroAsSixteen(this[Field.LineBuffer]);

    public bool BlockPrediction => this[Field.BlockPrediction] != 0;

    public int BppSixteenths => this[Field.Bpp];

    public int Width => this[Field.Width];

    public int Height => this[Field.Height];

    public int SliceWidth => this[Field.SliceWidth];

    public int SliceHeight => this[Field.SliceHeight];

    /// <summary>The slices to a line, and so its chunks.</summary>
    public int Slices => SliceWidth == 0 ? 0 : DivideUp(Width, SliceWidth);

    /// <summary>What one line of one slice is compressed to.</summary>
    public int ChunkBytes => this[Field.ChunkBytes];

    public CompressedFormats Format =>
        this[Field.Native420] != 0 ? CompressedFormats.Native420
        : this[Field.Native422] != 0 ? CompressedFormats.Native422
        : this[Field.Simple422] != 0 ? CompressedFormats.Simple422
        : this[Field.Rgb] != 0 ? CompressedFormats.Rgb
        : CompressedFormats.YCbCr444;

    private bool IsNative => Format is CompressedFormats.Native420 or CompressedFormats.Native422;

    private int this[Field field]
    {
        get => (((bytes[Math.Max(field.LastByte - 1, 0)] << 8) | bytes[field.LastByte]) >> field.Shift) & field.Max;
        set
        {
            int bits = (value & field.Max) << field.Shift;
            bytes[field.LastByte] |= (byte)bits;
            if (bits > byte.MaxValue)
            {
                bytes[field.LastByte - 1] |= (byte)(bits >> 8);
            }
        }
    }

    /// <summary>Takes any bytes. Those that are missing count as zero.</summary>
    public static PictureParameters Parse(ReadOnlySpan<byte> payload)
    {
        byte[] bytes = new byte[Length];
        payload[..Math.Min(payload.Length, Length)].CopyTo(bytes);
        return new PictureParameters(bytes);
    }

    /// <summary>The symbols of a chunk on each lane, its padding and its EOC included.</summary>
    public int ChunkSymbols(int lanes) => DivideUp(ChunkBytes, lanes) + 1;

    public override string ToString() =>
        $"DSC {MajorVersion}.{MinorVersion}, {Width}x{Height} in slices of {SliceWidth}x{SliceHeight}, "
        + $"{Bpc} bpc to {Bpp(BppSixteenths)}, {Words.Count(Slices, "chunk")} of {ChunkBytes} bytes to a line";

    private static string Bpp(int sixteenths) =>
        string.Create(CultureInfo.InvariantCulture, $"{sixteenths / 16.0} bpp");

    private static int ZeroAsSixteen(int bits) => bits == 0 ? 16 : bits;

    private static int DivideUp(long value, long by) => (int)((value + by - 1) / by);

    /// <summary>So many bits, which end <paramref name="Shift"/> above the lowest of their last byte.</summary>
    private readonly record struct Field(string Name, int LastByte, int Bits, int Shift = 0)
    {
        public static readonly Field MajorVersion = new("major version", 0, 4, Shift: 4);
        public static readonly Field MinorVersion = new("minor version", 0, 4);
        public static readonly Field Bpc = new("bits per colour", 3, 4, Shift: 4);
        public static readonly Field LineBuffer = new("line buffer depth", 3, 4);
        public static readonly Field BlockPrediction = new("block prediction", 4, 1, Shift: 5);
        public static readonly Field Rgb = new("RGB", 4, 1, Shift: 4);
        public static readonly Field Simple422 = new("simple 4:2:2", 4, 1, Shift: 3);
        public static readonly Field Bpp = new("bits per pixel", 5, 10);
        public static readonly Field Height = new("picture height", 7, 16);
        public static readonly Field Width = new("picture width", 9, 16);
        public static readonly Field SliceHeight = new("slice height", 11, 16);
        public static readonly Field SliceWidth = new("slice width", 13, 16);
        public static readonly Field ChunkBytes = new("chunk size", 15, 16);
        public static readonly Field TransmitDelay = new("transmit delay", 17, 10);
        public static readonly Field DecodeDelay = new("decode delay", 19, 16);
        public static readonly Field InitialScale = new("initial scale", 21, 6);
        public static readonly Field ScaleIncrease = new("scale increase interval", 23, 16);
        public static readonly Field ScaleDecrease = new("scale decrease interval", 25, 12);
        public static readonly Field FirstLineOffset = new("first-line offset", 27, 5);
        public static readonly Field OtherLinesOffset = new("offset of the other lines", 29, 16);
        public static readonly Field SliceOffset = new("slice offset", 31, 16);
        public static readonly Field InitialOffset = new("initial offset", 33, 16);
        public static readonly Field FinalOffset = new("final offset", 35, 16);
        public static readonly Field FlatnessMin = new("least QP for flatness", 36, 5);
        public static readonly Field FlatnessMax = new("greatest QP for flatness", 37, 5);
        public static readonly Field ModelSize = new("rate model size", 39, 16);
        public static readonly Field EdgeFactor = new("edge factor", 40, 4);
        public static readonly Field FirstQpLimit = new("first QP increase limit", 41, 5);
        public static readonly Field SecondQpLimit = new("second QP increase limit", 42, 5);
        public static readonly Field HighTarget = new("high target offset", 43, 4, Shift: 4);
        public static readonly Field LowTarget = new("low target offset", 43, 4);
        public static readonly Field Native422 = new("native 4:2:2", 88, 1);
        public static readonly Field Native420 = new("native 4:2:0", 88, 1, Shift: 1);

        public int Max => (1 << Bits) - 1;
    }
}
