using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Edid;

/// <summary>Makes a plain EDID 1.4 for a panel whose own is not known.</summary>
internal static class StandInEdid
{
    /// <summary>The timing is left out if a base block's fields are too narrow for it.</summary>
    public static byte[] For(VideoTiming timing, int bpc)
    {
        var edid = new byte[EdidBlocks.BlockLength];
        void Put(int at, params ReadOnlySpan<byte> bytes) => bytes.CopyTo(edid.AsSpan(at));
        static int Descriptor(int index) => EdidTimings.FirstDescriptor + (index * EdidTimings.DescriptorLength);

        // Maker LSM, the year 2020, DisplayPort, gamma 2.2, the sRGB primaries, and no standard timings.
        Put(0, [.. EdidBlocks.Header, 0x32, 0x6D]);
        Put(17, 30, 1, 4, (byte)(0x85 | ((bpc - 4) << 3)), 0, 0, 120, 0x06, 0xEE, 0x91, 0xA3, 0x54, 0x4C, 0x99, 0x26, 0x0F, 0x50, 0x54);
        edid.AsSpan(38..EdidTimings.FirstDescriptor).Fill(1);
        for (int i = 0; i < 4; i++)
        {
            Put(Descriptor(i) + 3, 0x10);
        }

        Put(Descriptor(1) + 3, [EdidIdentity.NameTag, 0, .. "Stand-in\n    "u8]);
        var (h, v, clock) = (timing.Horizontal, timing.Vertical, (timing.PixelClockKhz + 5) / 10);
        int hBlank = h.Total - h.Active, vBlank = v.Total - v.Active;
        if (clock >> 16 == 0 && (h.Active | hBlank | v.Active | vBlank) >> 12 == 0 && (h.FrontPorch | h.Sync) >> 10 == 0 && (v.FrontPorch | v.Sync) >> 6 == 0)
        {
            int[] fields =
            [
                clock, clock >> 8, h.Active, hBlank, (h.Active >> 8 << 4) | (hBlank >> 8), v.Active, vBlank, (v.Active >> 8 << 4) | (vBlank >> 8),
                h.FrontPorch, h.Sync, (v.FrontPorch << 4) | (v.Sync & 15), (h.FrontPorch >> 8 << 6) | (h.Sync >> 8 << 4) | (v.FrontPorch >> 4 << 2) | (v.Sync >> 4),
                0, 0, 0, 0, 0, 0x18 | (v.SyncPositive ? 4 : 0) | (h.SyncPositive ? 2 : 0),
            ];
            Put(Descriptor(0), [.. fields.Select(field => (byte)field)]);
        }

        edid[^1] = (byte)-edid.Sum(value => value);
        return edid;
    }
}
