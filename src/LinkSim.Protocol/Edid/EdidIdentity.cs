using System.Text;

namespace LinkSim.Protocol.Edid;

/// <summary>What the base block says about the panel itself.</summary>
/// <param name="Code">The maker's three letters and the product code, as in CMN1376.</param>
/// <param name="Name">The product name, if there is one.</param>
/// <param name="Notes">The free text, where laptop panels mostly give their maker and model.</param>
/// <param name="Bpc">Bits per colour, 6 to 16. Only a digital EDID 1.4 can state them.</param>
internal sealed record EdidIdentity(string Code, string? Name, string Notes, int? Bpc)
{
    public const byte NameTag = 0xFC;

    private const byte TextTag = 0xFE;

    public static EdidIdentity Of(ReadOnlySpan<byte> edid)
    {
        int maker = (edid[8] << 8) | edid[9],
            depth = (edid[20] >> 4) & 7;
        char Letter(int shift) => ((maker >> shift) & 31) is >= 1 and <= 26 and var letter ? (char)('@' + letter) : '?';
        return new EdidIdentity(
            $"{Letter(10)}{Letter(5)}{Letter(0)}{edid[11]:X2}{edid[10]:X2}",
            Texts(edid, NameTag).FirstOrDefault(),
            string.Join(' ', Texts(edid, TextTag)),
            edid[19] >= 4 && edid[20] >= 0x80 && depth is >= 1 and <= 6 ? 4 + (2 * depth) : null
        );
    }

    public override string ToString() => $"{Code} {Name ?? Notes}".TrimEnd();

    private static List<string> Texts(ReadOnlySpan<byte> edid, byte tag)
    {
        var texts = new List<string>();
        for (
            int at = EdidTimings.FirstDescriptor;
            at < EdidBlocks.ExtensionCountOffset;
            at += EdidTimings.DescriptorLength
        )
        {
            if (edid.Slice(at, EdidTimings.DescriptorLength) is [0, 0, _, var kind, _, .. var field] && kind == tag)
            {
                // Some makers put a binary byte between a part number and the model.
                string line = Encoding.Latin1.GetString(field).Split('\n')[0];
                texts.Add(string.Concat(line.Select(c => c is >= ' ' and <= '~' ? c : ' ')).Trim());
            }
        }

        return texts.FindAll(text => text.Length > 0);
    }
}
