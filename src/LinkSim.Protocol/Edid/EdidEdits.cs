namespace LinkSim.Protocol.Edid;

/// <summary>Changes an EDID, and keeps its checksums and its count of extensions right.</summary>
internal static class EdidEdits
{
    private const int ChecksumOffset = EdidBlocks.BlockLength - 1;

    /// <summary>A whole block out of its first bytes.</summary>
    public static byte[] Block(ReadOnlySpan<byte> start)
    {
        byte[] block = new byte[ChecksumOffset];
        start[..Math.Min(start.Length, ChecksumOffset)].CopyTo(block);
        return WithChecksum(block);
    }

    /// <summary>An extension of DisplayID 2.0 that holds these data blocks.</summary>
    public static byte[] DisplayIdExtension(params IEnumerable<DisplayIdBlock> blocks)
    {
        const byte Version = 0x20;
        const byte GenericDisplay = 0x02;
        return DisplayIdExtension([DisplayIdSection.ExtensionTag, Version, 0, GenericDisplay, 0], blocks);
    }

    public static byte[] WithExtension(byte[] edid, byte[] extension)
    {
        byte[] longer = [.. EdidBlocks.Declared(edid), .. extension];
        longer[EdidBlocks.ExtensionCountOffset] = (byte)((longer.Length / EdidBlocks.BlockLength) - 1);
        return WithBaseChecksum(longer);
    }

    public static byte[] WithDisplayId(byte[] edid, DisplayIdBlock block) =>
        WithExtension(edid, DisplayIdExtension(block));

    public static byte[] WithoutDisplayId(byte[] edid, Predicate<DisplayIdBlock> isUnwanted)
    {
        byte[] Filtered(byte[] block, int index)
        {
            bool isDisplayId = index > 0 && block[0] == DisplayIdSection.ExtensionTag;
            List<DisplayIdBlock> data = isDisplayId ? new DisplayIdSection(block).Blocks : [];
            return data.RemoveAll(isUnwanted) > 0 ? DisplayIdExtension(block, data) : block;
        }

        return [.. edid.Chunk(EdidBlocks.BlockLength).SelectMany(Filtered)];
    }

    public static byte[] WithBaseChecksum(byte[] edid) => [.. Block(edid), .. edid.AsSpan(EdidBlocks.BlockLength)];

    private static byte[] DisplayIdExtension(byte[] header, IEnumerable<DisplayIdBlock> blocks)
    {
        byte[] data =
        [
            .. blocks.SelectMany(block =>
                (byte[])[block.Tag, block.Revision, (byte)block.Payload.Length, .. block.Payload]
            ),
        ];
        return Block([header[0], .. WithChecksum([header[1], (byte)data.Length, header[3], header[4], .. data])]);
    }

    private static byte[] WithChecksum(byte[] bytes) => [.. bytes, (byte)-bytes.Sum(value => value)];
}
