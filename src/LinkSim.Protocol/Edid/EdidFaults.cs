using LinkSim.Protocol.Text;

namespace LinkSim.Protocol.Edid;

/// <summary>Says what is wrong in an EDID of whole blocks, in one sentence for each fault.</summary>
internal static class EdidFaults
{
    public static List<string> Of(ReadOnlySpan<byte> edid)
    {
        var faults = new List<string>();
        if (!edid.StartsWith(EdidBlocks.Header))
        {
            faults.Add("The EDID is invalid: its header is not 00 ff ff ff ff ff ff 00.");
        }

        int present = edid.Length / EdidBlocks.BlockLength,
            declared = EdidBlocks.DeclaredLength(edid) / EdidBlocks.BlockLength;
        for (int i = 0; i < Math.Min(present, declared); i++)
        {
            ReadOnlySpan<byte> block = edid.Slice(i * EdidBlocks.BlockLength, EdidBlocks.BlockLength);
            if (!EdidBlocks.HasValidChecksum(block))
            {
                faults.Add($"The EDID is invalid: block {i} has a wrong checksum.");
            }

            if (i > 0 && block.StartsWith(EdidBlocks.Header))
            {
                faults.Add($"Block {i} of the EDID is a base block again, where an extension should be.");
            }
        }

        if (present != declared)
        {
            string count = $"announces {Words.Count(declared - 1, "extension block")} but has {present - 1}";
            faults.Add(
                present < declared
                    ? $"The EDID is cut short: it {count}, so modes may be missing."
                    : $"The EDID {count}; the surplus is served, but gives no modes."
            );
        }

        return [.. faults.Union(new EdidTimings(edid).Faults)];
    }
}
