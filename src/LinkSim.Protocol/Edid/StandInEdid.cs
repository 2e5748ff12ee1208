using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Edid;

/// <summary>Makes a plain EDID 1.4 for a panel whose own is not known.</summary>
internal static class StandInEdid
{
    private const int Descriptors = 4,
        TimingsPerExtension = 5;

    /// <summary>
    /// Holds the timings in their order. From the first that a base block cannot hold, they are in DisplayID.
    /// </summary>
    public static byte[] For(IReadOnlyList<VideoTiming> timings, int bpc)
    {
        VideoTiming[] inBase = [.. timings.TakeWhile(FitsDescriptor).Take(Descriptors - 1)];
        byte[][] extensions =
        [
            .. timings
                .Skip(inBase.Length)
                .Select(timing => TypeSeven(timing, isPreferred: timing == timings[0]))
                .Chunk(TimingsPerExtension)
                .Select(Extension),
        ];
        return [.. BaseBlock(inBase, bpc, extensions.Length), .. extensions.SelectMany(block => block)];
    }

    private static byte[] BaseBlock(VideoTiming[] timings, int bpc, int extensions)
    {
        var edid = new byte[EdidBlocks.BlockLength - 1];
        void Put(int at, params ReadOnlySpan<byte> bytes) => bytes.CopyTo(edid.AsSpan(at));
        static int Place(int index) => EdidTimings.FirstDescriptor + (index * EdidTimings.DescriptorLength);

        // Maker LSM, the year 2020, DisplayPort, gamma 2.2, the sRGB primaries, and no standard timings.
        Put(0, [.. EdidBlocks.Header, 0x32, 0x6D]);
        Put(17, 30, 1, 4, (byte)(0x85 | ((bpc - 4) << 3)), 0, 0, 120, 0x06);
        Put(25, 0xEE, 0x91, 0xA3, 0x54, 0x4C, 0x99, 0x26, 0x0F, 0x50, 0x54);
        edid.AsSpan(38..EdidTimings.FirstDescriptor).Fill(1);
        for (int i = 0; i < Descriptors; i++)
        {
            Put(Place(i), i < timings.Length ? Descriptor(timings[i]) : [0, 0, 0, 0x10]);
        }

        Put(Place(Math.Max(timings.Length, 1)) + 3, [EdidIdentity.NameTag, 0, .. "Stand-in\n    "u8]);
        edid[EdidBlocks.ExtensionCountOffset] = (byte)extensions;
        return EdidEdits.Block(edid);
    }

    private static int TensOfKilohertz(VideoTiming timing) => (timing.PixelClockKhz + 5) / 10;

    private static int Blank(TimingAxis axis) => axis.Total - axis.Active;

    private static bool FitsDescriptor(VideoTiming timing)
    {
        static bool Fits(TimingAxis axis, int porchBits) =>
            (axis.Active | Blank(axis)) >> 12 == 0 && (axis.FrontPorch | axis.Sync) >> porchBits == 0;
        return TensOfKilohertz(timing) <= ushort.MaxValue && Fits(timing.Horizontal, 10) && Fits(timing.Vertical, 6);
    }

    private static byte[] Descriptor(VideoTiming timing)
    {
        TimingAxis h = timing.Horizontal,
            v = timing.Vertical;
        int clock = TensOfKilohertz(timing);
        int[] fields =
        [
            clock,
            clock >> 8,
            h.Active,
            Blank(h),
            (h.Active >> 8 << 4) | (Blank(h) >> 8),
            v.Active,
            Blank(v),
            (v.Active >> 8 << 4) | (Blank(v) >> 8),
            h.FrontPorch,
            h.Sync,
            (v.FrontPorch << 4) | (v.Sync & 15),
            (h.FrontPorch >> 8 << 6) | (h.Sync >> 8 << 4) | (v.FrontPorch >> 4 << 2) | (v.Sync >> 4),
            0,
            0,
            0,
            0,
            0,
            0x18 | (v.SyncPositive ? 4 : 0) | (h.SyncPositive ? 2 : 0),
        ];
        return [.. fields.Select(field => (byte)field)];
    }

    // Each field is one less than its value, and the front porch's top bit is the polarity.
    private static byte[] TypeSeven(VideoTiming timing, bool isPreferred)
    {
        const int AspectFromSize = 0x08,
            Preferred = 0x80;
        static byte[] Word(int value, int flag = 0)
        {
            int field = Math.Max(value - 1, 0) | flag;
            return [(byte)field, (byte)(field >> 8)];
        }

        static byte[] Axis(TimingAxis axis) =>
            [
                .. Word(axis.Active),
                .. Word(Blank(axis)),
                .. Word(axis.FrontPorch, axis.SyncPositive ? 0x8000 : 0),
                .. Word(axis.Sync),
            ];
        int clock = timing.PixelClockKhz - 1;
        return
        [
            (byte)clock,
            (byte)(clock >> 8),
            (byte)(clock >> 16),
            (byte)(AspectFromSize | (isPreferred ? Preferred : 0)),
            .. Axis(timing.Horizontal),
            .. Axis(timing.Vertical),
        ];
    }

    private static byte[] Extension(byte[][] timings) =>
        EdidEdits.DisplayIdExtension(
            new DisplayIdBlock(DisplayIdSection.TypeSevenTimings, 0, [.. timings.SelectMany(timing => timing)])
        );
}
