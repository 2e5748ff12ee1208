using System.Diagnostics;
using System.IO.Compression;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Import;

/// <summary>
/// EDIDs made of a datasheet's base block and extensions laid out by hand, and the ways that programs print them.
/// </summary>
internal static class Samples
{
    public static byte[] Plain { get; } = Panel.Load("N133HCE-GP2").Edid.ToArray();

    public static byte[] Other { get; } = Panel.Load("N133BGE-E51").Edid.ToArray();

    /// <summary>CTA-861's 1280x720 at 74.25 MHz in 1650x750, after one data block.</summary>
    public static byte[] Cta { get; } = Block("02030600 4104 011d007251d01e206e28550000000000001e");

    /// <summary>A type VII timing: 2560x1600 at 768 MHz in 2720x1711.</summary>
    public static byte[] DisplayId { get; } =
        DisplayIdBlock("220014 ffb70b 85 ff09 9f00 2f80 1f00 3f06 6e00 0200 0500");

    public static byte[] Extended { get; } = With(Cta, DisplayId);

    public static Dictionary<string, Func<byte[], string>> Forms { get; } =
        new()
        {
            ["edid-decode"] = edid =>
                $"EDID (hex):\n{Rows(edid, 16, "")}\nedid-decode (hex):\n\n"
                + $"{string.Join('\n', edid.Chunk(128).Select(block => Rows(block)))}\n----------------\n\n"
                + "Block 0, Base EDID:\n"
                + "  Manufacturer-Specified Display Descriptor (0x02): "
                + "00 02 00 0c 30 ff 10 3c 96 13 0c 1f 96 00 00 00 '...0..<.........'\n"
                + "    00 0c 30 ff 10 3c 96 13 0c 1f 96 00 00 00 00 2c\n",
            ["xrandr"] = edid =>
                "eDP-1 connected primary 1920x1080+0+0\n\tEDID: \n"
                + $"{Rows(edid, 16, "", _ => "\t\t")}\tscaling mode: Full aspect\n\tGUID: \n"
                + $"\t\t{new string('0', 32)}\n",
            ["xorg"] = edid =>
                string.Concat(
                    Enumerable.Repeat(
                        "7:[ 44.299] (II) intel(0): EDID (in hex):\n"
                            + Rows(edid, 16, "", at => $"{8 + (at / 16)}-[ 44.299] (II) intel(0): \t")
                            + "[ 44.3] (II) done\n",
                        2
                    )
                ),
            ["wrapped xorg"] = edid =>
                "(II) intel(0): EDID (in hex):\n" + Rows(edid, 16, "", _ => "[ 44.299] (II) intel(0):\n"),
            ["nvidia"] = edid =>
                "(--) NVIDIA(GPU-0): Raw EDID bytes:\n(--) NVIDIA(GPU-0):\n"
                + string.Join(
                    "(--) NVIDIA(GPU-0):\n",
                    edid.Chunk(128).Select(block => Rows(block, lead: _ => "(--) NVIDIA(GPU-0):   "))
                ),
            ["dmesg"] = edid =>
                "eDP-1: EDID is invalid:\n"
                + Rows(edid, lead: at =>
                    (at == 48 ? "usb 1-1: descriptor 12 01 00 02 09 00 01 40 6b 1d 02 00 15 05 03 02\n" : "")
                    + $"Apr 22 23:47:11 host kernel: \t[{at / 128:x2}] GOOD "
                ),
            ["wrapped dmesg"] = edid =>
                string.Concat(
                    edid.Chunk(16)
                        .Select(
                            (row, i) =>
                                $"[ 12.{i:d6}] [{i / 8:x2}] GOOD {Hex(row[..(2 + (i % 12))], " ")}\n"
                                + $"{Hex(row[(2 + (i % 12))..], " ")}\n"
                        )
                ),
            ["old dmesg"] = edid => "Raw EDID:\n" + Rows(edid, lead: _ => "<3>", tail: _ => "  ab 12..........."),
            ["driver"] = edid => Rows(edid, lead: at => $"[ 7.666310][ T11] EDID: {at:x8}: "),
            ["reg"] = edid =>
                "Windows Registry Editor Version 5.00\n\n"
                + "[HKEY_LOCAL_MACHINE\\SYSTEM\\Enum\\DISPLAY\\CMN1376\\4&1\\Device Parameters]\n"
                + "\"EDID\"=hex:"
                + string.Join(",\\\n  ", edid[22..].Chunk(25).Prepend(edid[..22]).Select(row => Hex(row, ",")))
                + "\n\"Other\"=hex:01,02,03,04,05,06,07,08,09,0a\n",
            ["ioreg"] = edid =>
                $"    | |   \"IODisplayEDID\" = <{Hex(edid, "")}>\n    | |   \"DisplayProductID\" = 4982\n",
            ["wrapped ioreg"] = edid =>
                string.Join('\n', $"\"IODisplayEDID\" = <{Hex(edid, "")}>".Chunk(71).Select(part => new string(part))),
            ["c"] = edid =>
                "// Checksum: 0x27\nstatic const uint8_t edid[0x80] = {\n"
                + Rows(
                    edid,
                    12,
                    ", 0x",
                    at => at == 24 ? "\t/*\n\t0x01, 0x02,\n\t*/\n\t// 0xAA, 0xBB, 0xCC,\n\t0x" : "\t0x",
                    _ => ", /* row */"
                )
                + "};\n",
            ["patch"] = edid =>
                "+static const u8 edid[] = {\n"
                + Rows(edid, 8, ", 0x", at => at == 16 ? "-\t0x01, 0x02, 0x03,\n+\t0x" : "+\t0x", _ => ",")
                    .ToUpperInvariant()
                + "+};\n",
            ["i2cdump"] = edid =>
                "No size specified (using byte-data access)\n"
                + "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef\n"
                + Rows(
                    [.. edid, .. Enumerable.Repeat((byte)0xFF, Math.Max(0, 256 - edid.Length))],
                    lead: at => $"{at:x2}: ",
                    tail: _ => "    0123456789abcdef"
                ),
            ["ddcutil"] = edid =>
                "        +0          +4          +8          +c            0   4   8   c\n"
                + Rows(edid, lead: at => $"   +{at:x4}   ", tail: _ => "   .........m!w...."),
            ["betterdisplay"] = edid =>
                Rows(edid, lead: at => $"0x{at:x4}: ", tail: _ => " // ../*..").ToUpperInvariant(),
            ["plist"] = edid =>
                $"<key>IODisplayEDID</key><data>{Convert.ToBase64String(edid)}</data><key>a</key><data>AAAA</data>\n",
            ["wrapped plist"] = edid =>
                $"\t<data>\n\t{Base64(edid, 52, "\n\t")}\n\t</data>\n\t<key>DisplayVendorID</key>\n",
            ["plist on a web page"] = edid => $"<data> {Base64(edid, 68, " ")} </data>\n",
            ["base64"] = edid => $"$ base64 edid\n{Base64(edid, 76, "\n")}\nThanks for looking\n",
            ["inf"] = edid =>
                "[Old.DelReg]\nHKR,EDID_OVERRIDE\n[Panel.AddReg]\n;HKR,EDID_OVERRIDE,\"0\",0x01,0x00,0xFF\n"
                + string.Concat(
                    edid.Chunk(128)
                        .Select((block, i) => $"HKR,EDID_OVERRIDE,\"{i}\",0x01,0x{Hex(block, ",0x")} ; block\n")
                )
                + "HKR,,DPMS,,1\n",
            ["inf backwards"] = edid =>
                string.Concat(
                    edid.Chunk(128)
                        .Select(
                            (block, i) =>
                                $"hkr, \"edid_override\", {i}, %REG_BINARY%, \\\n"
                                + Rows(block, 16, ", ", _ => "  ", at => at < 112 ? ", \\" : "")
                        )
                        .Reverse()
                ),
            ["colons"] = edid =>
                "At 10:42:07, from 00:11:22:33:44:55:\n"
                + Rows(edid, 15, ":", _ => "    ", at => at + 15 < edid.Length ? ":" : ""),
            ["hyphens"] = edid => $"EDID: {BitConverter.ToString(edid)}\n",
            ["hexdump with notes"] = edid =>
                Rows(
                    edid,
                    lead: at => $"{(at == 64 ? "   ^^ 36 36 is the clock\n" : "")}{at:x8}  ",
                    tail: _ => "  |................|"
                ) + $"{edid.Length:x8}\n",
        };

    public static string Hex(byte[] bytes, string separator) =>
        string.Join(separator, bytes.Select(value => $"{value:x2}"));

    public static string Base64(byte[] bytes, int width, string separator) =>
        string.Join(separator, Convert.ToBase64String(bytes).Chunk(width).Select(row => new string(row)));

    public static string Rows(
        byte[] bytes,
        int width = 16,
        string separator = " ",
        Func<int, string> lead = null,
        Func<int, string> tail = null
    ) =>
        string.Concat(
            bytes
                .Chunk(width)
                .Select((row, i) => $"{lead?.Invoke(i * width)}{Hex(row, separator)}{tail?.Invoke(i * width)}\n")
        );

    public static byte[] With(params byte[][] extensions) =>
        [.. Summed([.. Plain[..126], (byte)extensions.Length]), .. extensions.SelectMany(block => block)];

    public static byte[] Changed(int at, params byte[] bytes) =>
        Summed([.. Plain[..at], .. bytes, .. Plain[(at + bytes.Length)..127]]);

    public static byte[] DisplayIdBlock(string dataBlocks)
    {
        byte[] data = Convert.FromHexString(dataBlocks.Replace(" ", "", StringComparison.Ordinal));
        return Block("70" + Convert.ToHexString(Summed([0x20, (byte)data.Length, 2, 0, .. data])));
    }

    /// <summary>What a real program prints for these bytes. The test is skipped where it is not installed.</summary>
    public static string Printed(string command, byte[] bytes)
    {
        string[] words = command.Split(' ');
        Surroundings.Need(Missing(words[0]));
        using var folder = new TempFolder();
        var start = new ProcessStartInfo(words[0], [.. words[1..], folder.Write("bytes", bytes)])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        return Process.Start(start).Finish().Expect(0).Out;
    }

    /// <summary>Why a test that needs this program is skipped, or null.</summary>
    public static string Missing(string program) =>
        Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)))
            ? null
            : $"{program} is not installed.";

    /// <summary>The path of a file in the form that people paste into bug reports.</summary>
    public static string Case(string name) => Path.Combine(Surroundings.Root, "tests/LinkSim.Tests/Cases/panels", name);

    public static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }

    private static byte[] Block(string start) =>
        Summed(Convert.FromHexString(start.Replace(" ", "", StringComparison.Ordinal).PadRight(254, '0')));

    private static byte[] Summed(byte[] bytes) => [.. bytes, (byte)-bytes.Sum(value => value)];
}
