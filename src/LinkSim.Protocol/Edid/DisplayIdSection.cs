namespace LinkSim.Protocol.Edid;

/// <summary>One data block of a DisplayID section.</summary>
internal sealed record DisplayIdBlock(byte Tag, byte Revision, byte[] Payload);

/// <summary>
/// The DisplayID section in an extension block: a version, a length, two more bytes, data blocks (tag, revision,
/// length, payload) and a checksum.
/// </summary>
internal sealed class DisplayIdSection
{
    public const byte ExtensionTag = 0x70,
        TypeOneTimings = 0x03,
        TypeSevenTimings = 0x22;
    public const int TimingLength = 20;

    private const int SectionHeader = 4,
        BlockHeader = 3;

    /// <param name="extension">The whole block of the EDID.</param>
    public DisplayIdSection(ReadOnlySpan<byte> extension)
    {
        ReadOnlySpan<byte> section = extension[1..(EdidBlocks.BlockLength - 1)];
        int end = Math.Min(SectionHeader + section[1], section.Length - 1);
        HasValidChecksum = EdidBlocks.HasValidChecksum(section[..(end + 1)]);
        ReadOnlySpan<byte> rest = section[SectionHeader..end];
        while (rest is [var tag, var revision, var length, ..])
        {
            if (BlockHeader + length > rest.Length)
            {
                IsOverrun = true;
                return;
            }

            Blocks.Add(new DisplayIdBlock(tag, revision, rest.Slice(BlockHeader, length).ToArray()));
            rest = rest[(BlockHeader + length)..];
        }
    }

    public List<DisplayIdBlock> Blocks { get; } = [];

    public bool HasValidChecksum { get; }

    /// <summary>A further data block runs past the end of the section.</summary>
    public bool IsOverrun { get; }

    /// <summary>The data blocks in all the extensions that an EDID announces.</summary>
    public static IEnumerable<DisplayIdBlock> AllBlocks(ReadOnlySpan<byte> edid) =>
        EdidBlocks
            .Declared(edid)
            .ToArray()
            .Chunk(EdidBlocks.BlockLength)
            .Skip(1)
            .Where(extension => extension[0] == ExtensionTag)
            .SelectMany(extension => new DisplayIdSection(extension).Blocks);
}
