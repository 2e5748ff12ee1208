using LinkSim.Formats.Dumps.Finds;
using LinkSim.Protocol.Edid;

namespace LinkSim.Formats.Dumps.Forms;

/// <summary>The EDIDs in a binary plist, where the value of a <c>data</c> element stands as it is.</summary>
internal static class BinaryPlistForm
{
    public static bool Matches(ReadOnlySpan<byte> file) => file.StartsWith("bplist0"u8);

    public static List<FoundEdid> Read(ReadOnlySpan<byte> file)
    {
        var found = new List<FoundEdid>();
        while (file.IndexOf(EdidBlocks.Header) is >= 0 and var start)
        {
            // Data is marked 4Fh, and its length follows as an integer of one byte (10h) or two (11h).
            int length = file[..start] switch
            {
                [.., 0x4F, 0x10, var only] => only,
                [.., 0x4F, 0x11, var high, var low] => (high << 8) | low,
                _ => 0,
            };
            file = file[start..];
            length = Math.Min(length, file.Length);
            if (length > 0)
            {
                FoundEdid.MergeAll(found, [new FoundEdid(file[..length].ToArray())]);
            }

            file = file[Math.Max(length, 1)..];
        }

        return found;
    }
}
