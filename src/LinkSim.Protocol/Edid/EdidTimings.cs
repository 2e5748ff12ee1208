using System.Buffers.Binary;
using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Edid;

/// <summary>The detailed timings of an EDID's base block and of its CTA and DisplayID extensions.</summary>
internal sealed class EdidTimings
{
    public const int FirstDescriptor = 54,
        DescriptorLength = 18;
    public const byte CtaTag = 0x02;

    private const int ChecksumOffset = EdidBlocks.BlockLength - 1,
        MinClockKhz = 1000;

    private readonly List<VideoTiming> timings = [];
    private readonly List<string> faults = [];

    public EdidTimings(ReadOnlySpan<byte> edid)
    {
        edid = EdidBlocks.Declared(edid);
        ReadDescriptors(edid[FirstDescriptor..EdidBlocks.ExtensionCountOffset]);
        for (int at = EdidBlocks.BlockLength; at < edid.Length; at += EdidBlocks.BlockLength)
        {
            ReadOnlySpan<byte> block = edid.Slice(at, ChecksumOffset);
            if (block is [CtaTag, _, >= 4 and < ChecksumOffset and var start, ..])
            {
                ReadDescriptors(block[start..]);
            }
            else if (block[0] == DisplayIdSection.ExtensionTag)
            {
                ReadDisplayId(new DisplayIdSection(edid[at..]), at / EdidBlocks.BlockLength);
            }
        }
    }

    /// <summary>In the order of the bytes, repeats included.</summary>
    public IReadOnlyList<VideoTiming> All => timings;

    /// <summary>One sentence for each timing that was left out or adjusted.</summary>
    public IReadOnlyList<string> Faults => faults;

    private static TimingAxis WithinBlanking(TimingAxis axis)
    {
        int sync = Math.Min(axis.Sync, axis.Total - axis.Active);
        return axis with { Sync = sync, FrontPorch = Math.Min(axis.FrontPorch, axis.Total - axis.Active - sync) };
    }

    // Each field is one less than its value, and the front porch's top bit is the polarity.
    private static TimingAxis DisplayIdAxis(ReadOnlySpan<byte> d)
    {
        static int Word(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt16LittleEndian(bytes);
        return new TimingAxis(
            Word(d) + 1,
            Word(d) + Word(d[2..]) + 2,
            (Word(d[4..]) & 0x7FFF) + 1,
            Word(d[6..]) + 1,
            d[5] >= 0x80
        );
    }

    private void ReadDescriptors(ReadOnlySpan<byte> area)
    {
        for (; area.Length >= DescriptorLength; area = area[DescriptorLength..])
        {
            // A clock of zero marks another kind of descriptor, and some makers pad with ones.
            ReadOnlySpan<byte> d = area[..DescriptorLength];
            if (d is [0, 0, ..] || !d.ContainsAnyExcept((byte)1))
            {
                continue;
            }

            int width = d[2] | (d[4] >> 4 << 8),
                hBlank = d[3] | ((d[4] & 15) << 8);
            int height = d[5] | (d[7] >> 4 << 8),
                vBlank = d[6] | ((d[7] & 15) << 8);
            var horizontal = new TimingAxis(
                width,
                width + hBlank,
                d[8] | (d[11] >> 6 << 8),
                d[9] | (((d[11] >> 4) & 3) << 8),
                (d[17] & 2) != 0
            );
            var vertical = new TimingAxis(
                height,
                height + vBlank,
                (d[10] >> 4) | (((d[11] >> 2) & 3) << 4),
                (d[10] & 15) | ((d[11] & 3) << 4),
                (d[17] & 4) != 0
            );
            Add(new VideoTiming(10 * (d[0] | (d[1] << 8)), horizontal, vertical), interlaced: d[17] >= 0x80);
        }
    }

    private void ReadDisplayId(DisplayIdSection section, int block)
    {
        if (!section.HasValidChecksum)
        {
            faults.Add($"The DisplayID section in block {block} of the EDID has a wrong checksum.");
        }

        section.Blocks.ForEach(ReadDisplayIdTimings);
        if (section.IsOverrun)
        {
            faults.Add(
                $"A DisplayID data block in block {block} of the EDID runs past the end of its section, "
                    + "and is left out."
            );
        }
    }

    private void ReadDisplayIdTimings(DisplayIdBlock block)
    {
        bool isTypeSeven = block.Tag == DisplayIdSection.TypeSevenTimings;
        if (!isTypeSeven && block.Tag != DisplayIdSection.TypeOneTimings)
        {
            return;
        }

        int step = DisplayIdSection.TimingLength + (isTypeSeven ? (block.Revision >> 4) & 7 : 0);
        for (ReadOnlySpan<byte> d = block.Payload; d.Length >= step; d = d[step..])
        {
            int clock = (d[0] | (d[1] << 8) | (d[2] << 16)) + 1;
            var timing = new VideoTiming(
                isTypeSeven ? clock : 10 * clock,
                DisplayIdAxis(d[4..]),
                DisplayIdAxis(d[12..])
            );
            Add(timing, interlaced: (d[3] & 0x10) != 0);
        }
    }

    private void Add(VideoTiming timing, bool interlaced)
    {
        bool possible =
            timing is
            {
                PixelClockKhz: >= MinClockKhz,
                Width: > 0,
                Height: > 0,
                Horizontal.Total: <= ushort.MaxValue,
                Vertical.Total: <= ushort.MaxValue
            };
        if (interlaced || !possible)
        {
            faults.Add(
                $"The EDID's timing of {timing.Width}x{timing.Height} at {timing.PixelClockKhz} kHz is "
                    + $"{(possible ? "interlaced" : "impossible")}, and is left out."
            );
            return;
        }

        timings.Add(
            timing with
            {
                Horizontal = WithinBlanking(timing.Horizontal),
                Vertical = WithinBlanking(timing.Vertical),
            }
        );
        if (timings[^1] != timing)
        {
            faults.Add(
                $"The EDID's {timing} has a negative back porch; "
                    + "it is sent with the same totals and a shorter front porch."
            );
        }
    }
}
