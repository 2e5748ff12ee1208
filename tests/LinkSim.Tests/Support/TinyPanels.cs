using LinkSim.Formats.Panels;

namespace LinkSim.Tests.Support;

/// <summary>Small panels with short delays, on which a whole run takes a few milliseconds of board time.</summary>
internal static class TinyPanels
{
    /// <summary>An EDID of so many blocks, each with a right checksum and its own bytes.</summary>
    public static byte[] Edid(int blocks)
    {
        byte[] edid = Seeded.Bytes(128 * blocks, blocks);
        new byte[] { 0, 255, 255, 255, 255, 255, 255, 0 }.CopyTo(edid, 0);
        edid[126] = (byte)(blocks - 1);
        for (int end = 127; end < edid.Length; end += 128)
        {
            edid[end] = (byte)-edid[(end - 127)..end].Sum(value => value);
        }

        return edid;
    }

    public static string Text(
        int lanes = 4,
        string rate = "2.7",
        int bpc = 8,
        int width = 131,
        int height = 12,
        int hBlank = 100,
        int vBlank = 4,
        int clockKhz = 25_175,
        int edidBlocks = 1
    ) =>
        $$"""
            format = 1
            name = "Tiny"
            lanes = {{lanes}}
            max_rate = {{rate}}
            bpc = {{bpc}}
            edid = "{{Convert.ToHexString(Edid(edidBlocks))}}"

            [[mode]]
            width = {{width}}
            height = {{height}}
            pixel_clock = "{{clockKhz}}kHz"
            h_total = {{width + hBlank}}
            h_front = 1
            h_sync = 2
            v_total = {{height + vBlank}}
            v_front = 0
            v_sync = 1

            [power]
            t3 = { max = "1ms" }
            tA = { max = "0.1ms" }
            tB = { max = "0.1ms" }
            tC = { max = "0.1ms" }
            tD = { max = "0.1ms" }
            tE = { max = "0.1ms" }
            tF = { max = "0.1ms" }

            [delays]
            t2 = "200us"
            t3 = "500us"
            t7 = "300us"

            """;

    public static Panel Parse(string text) => PanelFile.Parse(text, "tiny.toml");

    public static Panel Default { get; } = Parse(Text());
}
