namespace LinkSim.Tests.Support;

/// <summary>The link layer written out bit by bit from its definition. It shares no code with the product.</summary>
internal static class Definitions
{
    public static ushort Crc(IEnumerable<int> samples, int bpc)
    {
        int crc = 0;
        foreach (int sample in samples)
        {
            crc ^= sample << (16 - bpc);
            for (int bit = 0; bit < 16; bit++)
            {
                crc = ((crc << 1) & 0xFFFF) ^ (crc >= 0x8000 ? 0x8005 : 0);
            }
        }

        return (ushort)crc;
    }

    /// <summary>Takes samples in the order R, G, B, R, ...</summary>
    public static FrameCrc FrameCrc(int[] samples, int bpc)
    {
        ushort Component(int first) =>
            Crc(Enumerable.Range(0, samples.Length / 3).Select(pixel => samples[(3 * pixel) + first]), bpc);
        return new FrameCrc(Component(0), Component(1), Component(2));
    }

    /// <summary>The samples of pixels as they lie in the product's memory.</summary>
    public static int[] Samples(byte[] pixels, int bpc) =>
        bpc == 10
            ?
            [
                .. pixels
                    .Chunk(4)
                    .Select(word => BitConverter.ToInt32(word))
                    .SelectMany(word => new[] { (word >> 20) & 1023, (word >> 10) & 1023, word & 1023 }),
            ]
            : [.. pixels.Select(sample => sample >> (8 - bpc))];

    /// <summary>The bytes of each lane, interleaved.</summary>
    public static byte[] Pack(int[] samples, int bpc, int lanes)
    {
        int width = samples.Length / 3,
            perLane = (width + lanes - 1) / lanes;
        var packed = new byte[lanes * (((perLane * 3 * bpc) + 7) / 8)];
        for (int i = 0; i < samples.Length; i++)
        {
            for (int bit = 0; bit < bpc; bit++)
            {
                int x = i / 3,
                    place = (((x / lanes * 3) + (i % 3)) * bpc) + bit;
                packed[(place / 8 * lanes) + (x % lanes)] |= (byte)(
                    ((samples[i] >> (bpc - 1 - bit)) & 1) << (7 - (place % 8))
                );
            }
        }

        return packed;
    }
}
