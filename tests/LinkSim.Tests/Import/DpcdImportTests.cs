using System.Text.Json.Nodes;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Import;

[TestClass]
public sealed class DpcdImportTests : IDisposable
{
    /// <summary>DPCD 1.2, two lanes at 5.4 Gb/s.</summary>
    internal const string Caps = "12 14 c2 41 00 00 01 c0 02 00 00 00 00 0b 00";

    internal const string Debugfs =
        $"0000: {Caps}\n0070: 01 00\n0080: 00 00\n0100: 0a 81 21 02 02 00 00 00 01 00 01\n"
        + "0200: 41 00 77 00 01 01 22 00\n0600: 02\n0700: 02\n0701: 83 01 00 00\n0720: ERROR -5\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    [DataRow(Debugfs)]
    [DataRow(
        $"00000h: {Caps} 00 // ...A............\n"
            + "00020h: 00 00 00 00 00 00 00 00 00 00 00 00 00 00 01 00 // ................\n"
            + "00200h: 41 00 77 00 // A.w.\n"
    )]
    [DataRow($"0x0000:  {Caps}\n0x200e:  80\n")]
    [DataRow($"Here is mine:\n{Caps}\nThanks\n")]
    [DataRow(
        $"# dd if=/dev/drm_dp_aux0 bs=1 count=15 | od -tx1\n15+0 records in\n0000000 {Caps}\n0000017\n"
            + "# dd if=/dev/drm_dp_aux0 bs=1 skip=$((0x200)) count=3 status=none | od -tx1\n"
            + "0000000 11 06 81\n0000003\n"
    )]
    public void ADumpGivesTheLinkAndAPanelThatRuns(string dump)
    {
        Outcome imported = Import(folder.Write("dump", dump)).Expect(0);
        Assert.AreEqual((2, 5400), Link(imported.Json));
        Assert.Contains("1920x1080 at 60 Hz, is assumed", imported.Error);
        Assert.Contains("lanes = 2  # read from DPCD 002h", File.ReadAllText(folder["out.toml"]));
        Assert.AreEqual(
            5400,
            (int)
                Linksim.Run("run", "--panel", folder["out.toml"], "--frames", "1", "--json").Expect(0).Json["link"][
                    "rateMbps"
                ]
        );
        Assert.IsFalse(
            Panel.Load(folder["out.toml"]).DpcdOverrides.Keys.Any(address => address is >= 0x100 and < 0x700)
        );
    }

    [TestMethod]
    [DataRow("xxd")]
    [DataRow("xxd -a")]
    [DataRow("xxd -p")]
    [DataRow("hexdump")]
    [DataRow("hexdump -Cv")]
    [DataRow("od -tx1")]
    [DataRow("od -An -v -tx1")]
    public void RealProgramsDumpsLandAtTheAddressInTheirCommand(string program)
    {
        byte[] caps = Convert.FromHexString(Caps.Replace(" ", "", StringComparison.Ordinal)),
            edp = [2, 0x83, 1];
        string Pasted(string operands, byte[] bytes) =>
            $"$ sudo dd if=/dev/drm_dp_aux0 {operands} | {program}\n{Samples.Printed(program, bytes)}";
        Import(folder.Write("parts", Pasted("bs=1 count=15", caps) + Pasted("bs=16 skip=112 count=1", edp))).Expect(0);
        List<(int Address, byte Value)> expected = [.. caps.Index(), .. edp.Select((value, i) => (0x700 + i, value))];
        Assert.AreSequenceEqual(expected, Overrides());

        byte[] whole = [.. caps, .. new byte[0x700 - caps.Length], .. edp];
        foreach (
            string file in new[] { folder.Write("whole", Samples.Printed(program, whole)), folder.Write("raw", whole) }
        )
        {
            Import(file, "--force").Expect(0);
            Assert.AreSequenceEqual(
                expected.Where(entry => entry.Value != 0),
                Overrides().Where(entry => entry.Value != 0)
            );
        }
    }

    [TestMethod]
    public void TheRateTableAndTheExtendedCapabilitiesAreRead()
    {
        // 8100 and 10800 units of 200 kb/s are 1.62 and 2.16 Gb/s.
        string table = "0000: 14 00 84 41 00 00 01 c0 02 00 00 00 00 0b 00\n0010: a4 1f 30 2a 00 00\n0700: 04\n";
        Assert.AreEqual(
            (4, 2160),
            Link(Import(folder.Write("table", table), folder.Write("edid", Samples.Plain)).Expect(0).Json)
        );
        Assert.AreEqual(
            2160,
            (int)
                Linksim.Run("run", "--panel", folder["out.toml"], "--frames", "1", "--json").Expect(0).Json["link"][
                    "rateMbps"
                ]
        );

        string extended =
            "0000: 12 14 c4 81 00 00 01 c0 02 00 00 00 00 0b 80\n2200: 14 1e c4 81 00 00 01 c0 02 00 00 00 00 0b 80\n";
        Assert.AreEqual((4, 8100), Link(Import(folder.Write("extended", extended), "--force").Expect(0).Json));
        Assert.AreEqual(
            8100,
            (int)
                Linksim.Run("run", "--panel", folder["out.toml"], "--frames", "1", "--json").Expect(0).Json["link"][
                    "rateMbps"
                ]
        );
    }

    [TestMethod]
    [DataRow("0000000 01 00 77 00\n0000004\n", "paste the command")]
    [DataRow("dd if=/dev/drm_dp_aux0 bs=1 skip=0x200 | xxd\n00000000: 1214 c2\n", "'0x200' in the command")]
    [DataRow("dd if=/dev/drm_dp_aux0 bs=1 skip=$addr | xxd\n00000000: 1214 c2\n", "line 2 is in doubt")]
    [DataRow("dd if=/dev/drm_dp_aux0 bs=1 skip=512 | xxd\n00000000: 1214 c2\n", "only DPCD settings and status")]
    [DataRow("0000: 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00\n0070: 00 00\n", "no DPCD capabilities")]
    [DataRow("[drm] DSC DPCD: 11 0a 84 76 00 00 00 00 00 00 00 00 00 00 00\n", "no EDID")]
    [DataRow($"0000: {Caps}\nand the other:\n0000: 11 0a 81\n", "DPCD 000h is 12h (line 1) and also 11h (line 3)")]
    public void WhatIsAmbiguousOrNoPanelIsRefused(string dump, string words)
    {
        Linksim.Run("panel", "import", folder.Write("dump", dump), "--out", folder["out.toml"]).ExpectRefusal(words);
        Assert.IsFalse(File.Exists(folder["out.toml"]));
    }

    [TestMethod]
    [DataRow("[drm] Modeline \"1600x900\": 60 97750 1600 1648 1680 1760 900 903 908 926 0x48 0x9")]
    [DataRow(
        "(II) intel(0): Modeline \"1600x900\"x60.0   97.75  1600 1648 1680 1760  900 903 908 926 "
            + "+hsync -vsync (55.5 kHz eP)"
    )]
    public void WithoutAnEdidThePreferredModelineGivesTheMode(string line)
    {
        const string Lesser = "Modeline \"640x480\": 60 25175 640 656 752 800 480 490 492 525 0x40 0xa";
        JsonNode panel = Import(folder.Write("log", $"{Lesser}\n{line}\n"), folder.Write("dump", Debugfs))
            .Expect(0)
            .Json;
        Assert.AreSequenceEqual(["1600x900@97750/1760/926"], EdidPanelTests.Timings(panel));
        Panel standIn = Panel.Load(folder.Write("edid", (string)panel["edid"]));
        Assert.AreEqual(
            new(97_750, new(1600, 1760, 48, 32, true), new(900, 926, 3, 5, false)),
            standIn.Modes.Single().Timing
        );
        Assert.IsEmpty(standIn.Warnings);
    }

    [TestMethod]
    public void NothingIsOverwrittenUnasked()
    {
        string plain = folder.Write("plain", Samples.Plain),
            other = folder.Write("other", Samples.Other);
        Import(plain).Expect(0);
        Import(plain).Expect(0);
        Linksim.Run("panel", "import", other, "--out", folder["out.toml"]).ExpectRefusal("--force");
        Assert.AreEqual(Linksim.Run("panel", "import", plain).Out, File.ReadAllText(folder["out.toml"]));
        Linksim.Run("panel", "import", other, "--out", other, "--force").ExpectRefusal("one of the files to import");
        Linksim.Run("panel", "import", other, "--out", folder.Path).ExpectRefusal("folder");
        Linksim.Run("panel", "import", other, plain).ExpectRefusal("different EDIDs");
        Import(other, "--force").Expect(0);
        Seeded.AssertSame(Samples.Other, Panel.Load(folder["out.toml"]).Edid.Span);
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void AFilesNameStaysWithinItsComment()
    {
        Import(folder.Write("a\npins = 'bist_en'\n", Samples.Plain)).Expect(0);
        Assert.AreEqual(Protocol.Wire.Pins.None, Panel.Load(folder["out.toml"]).ExtraPins);
    }

    private static (int, int) Link(JsonNode panel) => ((int)panel["lanes"], (int)panel["maxRateMbps"]);

    private IEnumerable<(int Address, byte Value)> Overrides() =>
        Panel.Load(folder["out.toml"]).DpcdOverrides.Select(entry => (entry.Key, entry.Value)).Order();

    private Outcome Import(params string[] args) =>
        Linksim.Run(["panel", "import", .. args, "--out", folder["out.toml"], "--json"]);
}
