namespace LinkSim.Protocol.Link;

/// <summary>
/// The frame CRC by its definition: x^16 + x^15 + x^2 + 1 from zero, high bit first, over each component's samples as
/// left-aligned 16-bit words.
/// </summary>
internal static class Crc16
{
    private const int Polynomial = 0x8005;

    // What the high and the low byte of a word become after 16 shifts.
    private static readonly ushort[] High = BuildTable(8),
        Low = BuildTable(0);

    public static ushort Step(ushort crc, int word) => (ushort)(High[(crc ^ word) >> 8] ^ Low[(byte)(crc ^ word)]);

    public static FrameCrc Append(FrameCrc crc, ReadOnlySpan<byte> pixels, PixelFormat format)
    {
        var (red, green, blue) = crc;
        int align = 16 - format.Bpc;
        for (int x = 0, count = pixels.Length / format.BytesPerPixel; x < count; x++)
        {
            red = Step(red, format.Sample(pixels, x, 0) << align);
            green = Step(green, format.Sample(pixels, x, 1) << align);
            blue = Step(blue, format.Sample(pixels, x, 2) << align);
        }

        return new FrameCrc(red, green, blue);
    }

    private static ushort[] BuildTable(int position)
    {
        var table = new ushort[256];
        for (int i = 0; i < table.Length; i++)
        {
            int crc = i << position;
            for (int bit = 0; bit < 16; bit++)
            {
                crc = (crc << 1) ^ ((crc & 0x8000) != 0 ? Polynomial : 0);
            }

            table[i] = (ushort)crc;
        }

        return table;
    }
}
