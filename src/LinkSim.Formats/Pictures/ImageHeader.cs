using System.Buffers.Binary;
using System.IO.Hashing;

namespace LinkSim.Formats.Pictures;

/// <summary>
/// What a picture file says of itself. The decoder fills a cut JPEG or BMP with blank pixels and skips PNG's checksums,
/// so whether a file is whole is settled here, as is its size, before any memory is spent on it.
/// </summary>
/// <param name="Width">As stored, before any turning.</param>
/// <param name="Height">As stored, before any turning.</param>
/// <param name="Fault">Why the file cannot be shown, or null.</param>
/// <param name="Deep">It has 16 bits per sample.</param>
/// <param name="Orientation">The Exif value, 1 to 8, by which a camera says how to turn it.</param>
internal readonly record struct ImageHeader(
    long Width,
    long Height,
    string? Fault = null,
    bool Deep = false,
    int Orientation = 1
)
{
    public const string Cut = "is cut short";

    // Without Adobe's marker nothing says whether 0 is no ink or full ink, and the decoder would take it for YCbCr.
    private const string UnmarkedCmyk =
        "is a CMYK JPEG without Adobe's marker, so its colours are in doubt; save it as RGB";

    /// <summary>Null if the file is no PNG, JPEG or BMP.</summary>
    public static ImageHeader? Read(ReadOnlySpan<byte> file) =>
        file switch
        {
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => Png(file),
            [0xFF, 0xD8, ..] => Jpeg(file),
            [(byte)'B', (byte)'M', ..] => Bmp(file),
            _ => null,
        };

    private static ImageHeader Png(ReadOnlySpan<byte> file)
    {
        if (file.Length < 25)
        {
            return new(0, 0, Cut);
        }

        var header = new ImageHeader(
            BinaryPrimitives.ReadUInt32BigEndian(file[16..]),
            BinaryPrimitives.ReadUInt32BigEndian(file[20..]),
            Deep: file[24] == 16
        );
        for (
            file = file[8..];
            file.Length >= 12 && BinaryPrimitives.ReadUInt32BigEndian(file) is var length && length <= file.Length - 12;
            file = file[(12 + (int)length)..]
        )
        {
            ReadOnlySpan<byte> chunk = file.Slice(4, 4 + (int)length);
            bool critical = char.IsAsciiLetterUpper((char)chunk[0]);
            if (
                critical
                && Crc32.HashToUInt32(chunk) != BinaryPrimitives.ReadUInt32BigEndian(file[(8 + (int)length)..])
            )
            {
                return header with { Fault = "is damaged: a checksum is wrong" };
            }

            if (chunk.StartsWith("IEND"u8))
            {
                return header;
            }
        }

        return header with
        {
            Fault = Cut,
        };
    }

    private static ImageHeader Jpeg(ReadOnlySpan<byte> file)
    {
        var header = new ImageHeader(0, 0);
        bool hasFourInks = false,
            namesInks = false;
        file = file[2..];
        while (file.IndexOf((byte)0xFF) is var at and >= 0 && at + 1 < file.Length)
        {
            byte marker = file[at + 1];
            file = file[(at + 1)..];
            if (marker == 0xD9)
            {
                return hasFourInks && !namesInks ? header with { Fault = UnmarkedCmyk } : header;
            }

            // Stuffed bytes, restarts and padding have no length.
            if (marker is 0x00 or 0x01 or 0xFF or (>= 0xD0 and <= 0xD8))
            {
                continue;
            }

            if (
                file.Length < 3
                || BinaryPrimitives.ReadUInt16BigEndian(file[1..]) is var length
                    && (length < 2 || length >= file.Length)
            )
            {
                break;
            }

            ReadOnlySpan<byte> segment = file[3..(1 + length)];
            bool startsFrame = marker is >= 0xC0 and <= 0xCF and not (0xC4 or 0xC8 or 0xCC) && segment.Length >= 6;
            hasFourInks |= startsFrame && segment[5] == 4;

            // Its last byte is 0 for CMYK and 2 for YCCK.
            namesInks |=
                marker == 0xEE && segment.StartsWith("Adobe"u8) && segment.Length >= 12 && segment[11] is 0 or 2;
            header = marker switch
            {
                _ when startsFrame => header with
                {
                    Height = BinaryPrimitives.ReadUInt16BigEndian(segment[1..]),
                    Width = BinaryPrimitives.ReadUInt16BigEndian(segment[3..]),
                },
                0xE1 when segment.StartsWith("Exif\0\0"u8) => header with
                {
                    Orientation = ExifOrientation(segment[6..]),
                },
                _ => header,
            };
            file = file[(1 + length)..];
        }

        return header with
        {
            Fault = Cut,
        };
    }

    private static int ExifOrientation(ReadOnlySpan<byte> tiff)
    {
        static long Number(ReadOnlySpan<byte> tiff, long at, int size)
        {
            long value = 0;
            for (int i = 0; i < size && at + size <= tiff.Length; i++)
            {
                value = (value << 8) | tiff[(int)at + (tiff[0] == 'I' ? size - 1 - i : i)];
            }

            return value;
        }

        long directory = Number(tiff, 4, 4);
        for (long entry = directory + 2, end = entry + (12 * Number(tiff, directory, 2)); entry < end; entry += 12)
        {
            if (Number(tiff, entry, 2) == 0x0112 && Number(tiff, entry + 8, 2) is var value and >= 1 and <= 8)
            {
                return (int)value;
            }
        }

        return 1;
    }

    private static ImageHeader Bmp(ReadOnlySpan<byte> file)
    {
        if (file.Length < 34)
        {
            return new(0, 0, Cut);
        }

        bool old = BinaryPrimitives.ReadUInt32LittleEndian(file[14..]) == 12;
        long width = old
            ? BinaryPrimitives.ReadUInt16LittleEndian(file[18..])
            : BinaryPrimitives.ReadUInt32LittleEndian(file[18..]);
        long height = old
            ? BinaryPrimitives.ReadUInt16LittleEndian(file[20..])
            : Math.Abs((long)BinaryPrimitives.ReadInt32LittleEndian(file[22..]));
        int bits = BinaryPrimitives.ReadUInt16LittleEndian(file[(old ? 24 : 28)..]);
        double needed =
            BinaryPrimitives.ReadUInt32LittleEndian(file[10..])
            + ((double)(((width * bits) + 31) / 32 * 4) * (height - 1))
            + (width * bits / 8);
        bool runLength = !old && BinaryPrimitives.ReadUInt32LittleEndian(file[30..]) is 1 or 2;
        return new(
            width,
            height,
            runLength ? "is a run-length coded BMP, which is not supported; save it as PNG"
                : needed > file.Length ? Cut
                : null
        );
    }
}
