using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using LinkSim.Protocol.Link;

namespace LinkSim.Formats.Pictures;

/// <summary>
/// Saves a frame as PNG, with its samples' high bits repeated to fill 8 bits, or 16 for a 10 bpc frame.
/// StbImageWriteSharp has no 16-bit form, and would hold two more copies of the frame.
/// </summary>
internal static class PngWriter
{
    private const int ChunkBytes = 1 << 16;

    public static void Write(Frame frame, Stream output)
    {
        int depth = frame.Format.Bpc > 8 ? 16 : 8;
        output.Write([0x89, (byte)'P', (byte)'N', (byte)'G', 0x0D, 0x0A, 0x1A, 0x0A]);
        Span<byte> header = [0, 0, 0, 0, 0, 0, 0, 0, (byte)depth, 2, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, frame.Width);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], frame.Height);
        WriteChunk(output, "IHDR"u8, header);
        WriteChunk(output, "sBIT"u8, [(byte)frame.Format.Bpc, (byte)frame.Format.Bpc, (byte)frame.Format.Bpc]);

        using var compressed = new MemoryStream();
        using (
            var zlib = new ZLibStream(compressed, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true)
        )
        {
            // A row starts with its filter type, which stays 0.
            var row = new byte[1 + (3 * frame.Width * depth / 8)];
            for (int y = 0; y < frame.Height; y++)
            {
                Widen(frame, y, depth, row.AsSpan(1));
                zlib.Write(row);
                if (compressed.Length >= ChunkBytes)
                {
                    WriteChunk(output, "IDAT"u8, compressed.GetBuffer().AsSpan(0, (int)compressed.Length));
                    compressed.SetLength(0);
                }
            }
        }

        WriteChunk(output, "IDAT"u8, compressed.GetBuffer().AsSpan(0, (int)compressed.Length));
        WriteChunk(output, "IEND"u8, []);
    }

    private static void Widen(Frame frame, int y, int depth, Span<byte> row)
    {
        ReadOnlySpan<byte> line = frame.Line(y);
        if (frame.Format.Bpc == depth)
        {
            line.CopyTo(row);
            return;
        }

        for (int i = 0; i < 3 * frame.Width; i++)
        {
            int sample = PixelFormat.Rescale(frame.Format.Sample(line, i / 3, i % 3), frame.Format.Bpc, depth);
            if (depth == 8)
            {
                row[i] = (byte)sample;
            }
            else
            {
                BinaryPrimitives.WriteUInt16BigEndian(row[(2 * i)..], (ushort)sample);
            }
        }
    }

    private static void WriteChunk(Stream output, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        var crc = new Crc32();
        crc.Append(type);
        crc.Append(data);
        Span<byte> number = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(number, data.Length);
        output.Write(number);
        output.Write(type);
        output.Write(data);
        BinaryPrimitives.WriteUInt32BigEndian(number, crc.GetCurrentHashAsUInt32());
        output.Write(number);
    }
}
