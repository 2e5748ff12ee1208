using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Benches;

/// <summary>
/// Reads a sink's whole EDID. The source has its timing from the panel file, so a bad EDID is only a warning.
/// </summary>
internal static class EdidReader
{
    private const int Tries = 4;

    /// <summary>Returns the blocks that were read intact, up to the first that was not.</summary>
    public static byte[] Read(SourcePort port, SourceSettings settings)
    {
        int most =
            settings.Has(SourceBugs.SkipsEdid) ? 0
            : settings.Has(SourceBugs.NoSegmentPointer) ? 2
            : WireFormat.MaxEdidBytes / EdidBlocks.BlockLength;
        var edid = new List<byte>();
        try
        {
            for (int block = 0, blocks = 1; block < Math.Min(blocks, most); block++)
            {
                edid.AddRange(ReadBlock(port.AuxMaster, block, settings.Has(SourceBugs.ReadsEdidOnce) ? 1 : Tries));
                blocks = 1 + edid[EdidBlocks.ExtensionCountOffset];
            }
        }
        catch (LinkException e) when (!settings.Has(SourceBugs.NeedsEdid))
        {
            port.Remark("edid.read", Severity.Warning, $"The EDID could not be read whole. {e.Message}");
        }

        return [.. edid];
    }

    private static byte[] ReadBlock(AuxMaster aux, int block, int tries)
    {
        for (int attempt = 1; ; attempt++)
        {
            byte[] bytes = aux.ReadEdidBlock(block);
            string? fault =
                block == 0 && !bytes.AsSpan().StartsWith(EdidBlocks.Header) ? "header"
                : !EdidBlocks.HasValidChecksum(bytes) ? "checksum"
                : null;
            if (fault is null)
            {
                return bytes;
            }

            if (attempt == tries)
            {
                throw new LinkException(
                    "edid.read",
                    $"Block {block} had a wrong {fault} in {(tries == 1 ? "its one read" : $"each of {tries} reads")}."
                );
            }
        }
    }
}
