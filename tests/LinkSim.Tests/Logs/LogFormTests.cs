using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CsCheck;
using LinkSim.Formats.Files;
using LinkSim.Formats.KernelLogs;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Logs;

[TestClass]
public sealed class LogFormTests
{
    private const string Caps = MadeLog.PlainCapabilities;

    private static readonly string[] OtherForms =
    [
        $"[drm:drm_dp_read_dpcd_caps] AUX A/DDI A/PHY A: Base DPCD: {Caps[..^2]}80\n"
            + $"[drm:drm_dp_read_dpcd_caps] AUX A/DDI A/PHY A: DPCD: 14 1e{Caps[5..^2]}80",
        "[drm:intel_edp_init_dpcd] eDP DPCD: 04 fb ff\n[drm:intel_dp_get_dsc_sink_cap] DSC DPCD: 01 21\n"
            + "[drm:intel_dp_print_rates] sink rates: 162000, 216000, 270000",
        "[drm:drm_dp_read_desc] DPDDC-A: DP sink: OUI 00-1c-f8 dev-ID ab1 HW-rev 1.2 SW-rev 3.16 quirks 0x0000",
        "[drm:radeon_dp_getdpcd] DPCD: \n[drm:radeon_dp_getdpcd] 11 \n[drm:radeon_dp_getdpcd] 0a \n"
            + "[drm:radeon_dp_getdpcd] 84 ",
        string.Concat($"{Caps} 00".Split(' ').Select(each => $"[drm:dc_conn_log_hex_linux [amdgpu]] {each} \n"))
            + "[drm:retrieve_link_cap [amdgpu]] Rx Caps: ",
        "nouveau 0000:01:00.0: DRM: display: 4x540000 dpcd 0x12",
        "[drm:dm_dp_aux_transfer [amdgpu]] Op: Read, addr: 0000, SideBand Msg: Nop, Op res: OK\nBody: 11 06 84",
        "[drm:intel_panel_add_edid_fixed_modes] [CONNECTOR:7:eDP-1] using preferred EDID fixed mode: "
            + "\"1280x800\": 60 71000 1280 1328 1360 1440 800 803 809 823 0x48 0x9",
    ];

    private static string Clean => MadeLog.Passing().ToString();

    [TestMethod]
    [DataRow("<7>[   12.000001] [drm:drm_dp_dpcd_read] ")]
    [DataRow("[  2 258946.147473] [drm_dp_dpcd_read] ")]
    [DataRow("[  226.222334] ")]
    [DataRow("[ 7.666310][ T11] i915 0000:00:02.0: [drm:drm_dp_dpcd_read] ")]
    [DataRow("mediatek-drm mediatek-drm.12.auto: [drm:drm_dp_dpcd_read] ")]
    [DataRow("kernel: [drm:drm_dp_dpcd_read [drm_kms_helper]] ")]
    [DataRow("Apr 22 23:47:11 host kernel: i915 0000:00:02.0: [drm:drm_dp_dpcd_read] ")]
    [DataRow("Apr 22 23:47:11.123456 host kernel: ")]
    [DataRow("2025-01-06T12:00:00+0100 host kernel: [drm:drm_dp_dpcd_read] ")]
    [DataRow("[Mon Jan  6 12:00:00 2025] ")]
    [DataRow("05-10 17:18:46.666     0     0 D         : [drm:drm_dp_dpcd_read] ")]
    [DataRow("> > Jan  5 23:48:32 host kernel: [97894.621687] [drm:drm_dp_dpcd_read] ")]
    [DataRow("")]
    public void AnyPrefixGivesTheSameTraining(string prefix) =>
        AssertPassing(
            MadeLog.Check(
                string.Join(
                    '\n',
                    MadeLog
                        .Passing()
                        .Lines.Select(line => prefix + line[line.IndexOf("AUX A", StringComparison.Ordinal)..])
                ),
                "--json"
            )
        );

    [TestMethod]
    public void WrappingAnywhereChangesNothing()
    {
        for (int width = 30; width < 150; width++)
        {
            string atSpaces = Regex.Replace(Clean, $@"(?=[^\n]{{{width + 1}}})([^\n]{{15,{width}}}) ", "$1\n"),
                atColumn = Regex.Replace(Clean, $@"[^\n]{{{width}}}(?!\n)", "$0\n");
            foreach (
                string text in (string[])
                    [atSpaces, atColumn, "> " + atSpaces.Replace("\n", "\n> ", StringComparison.Ordinal)]
            )
            {
                AssertPassing(MadeLog.Check(text, "--json"), text);
            }
        }
    }

    [TestMethod]
    public void EncodingsLineEndsAndMailChangeNothing()
    {
        string printable = Regex.Replace(
            Clean.Replace("=", "=3D", StringComparison.Ordinal),
            @"(?=[^\n]{77})[^\n]{73,75}(?<!=|=3)",
            "$0=\n"
        );
        string[] texts =
        [
            Clean.ReplaceLineEndings("\r\n"),
            Clean.ReplaceLineEndings("\r"),
            Clean.ReplaceLineEndings(" "),
            Regex.Replace(Clean, " +", " "),
            Regex.Replace(Clean, "= +", "="),
            Clean.Replace(' ', '\u00A0'),
            Clean.ToUpperInvariant(),
            printable,
            "> " + printable.Replace("\n", "\n> ", StringComparison.Ordinal),
            $"Hello,\n\nhere it is:\n{Clean}be well\n",
            Clean.Replace("[ ", "\e[32m[ ", StringComparison.Ordinal),
            Clean.Replace("<", "&lt;", StringComparison.Ordinal).Replace(">", "&gt;", StringComparison.Ordinal),
            new string('x', 2 * TextLines.MaxLength) + "\n" + Clean,
        ];
        Array.ForEach(texts, text => AssertPassing(MadeLog.Check(text, "--json"), text[^600..]));
        foreach (Encoding encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode])
        {
            AssertPassing(MadeLog.Check([.. encoding.GetPreamble(), .. encoding.GetBytes(Clean)], "--json"));
            AssertPassing(MadeLog.Check(encoding.GetBytes(Clean), "--json"));
        }

        AssertPassing(MadeLog.Check([0xE9, 0xFF, (byte)'\n', .. Encoding.ASCII.GetBytes(Clean)], "--json"));
    }

    [TestMethod]
    public void LinesKeepTheirNumbersAndLookAlikesOfQuotedPrintable()
    {
        TextLine[] lines = [.. TextLines.Read("a\r\n\r\n(ret=20) b\rc=3Dd=\ne\n>> f"u8.ToArray())];
        CollectionAssert.AreEqual(
            new TextLine[] { new(1, "a"), new(2, ""), new(3, "(ret=20) b"), new(4, "c=de"), new(6, "f") },
            lines
        );
    }

    [TestMethod]
    public void OnlyTwentyBytesArePrinted()
    {
        JsonNode json = new MadeLog().Read(0, $"{Caps} 00 a4 1f 30 2a", ret: 32).Finds("");
        Assert.AreEqual("a41f302a", (string)json["log"]["registers"].AsArray()[^1]["bytes"]);
    }

    [TestMethod]
    public void ALineThatIsCutShortIsNamedAndFailsNothing()
    {
        JsonNode json = new MadeLog().Recover().Read(0x202, "77 00", ret: 6).Write(0x102, "00").Finds("log.damaged?");
        Assert.Contains("Line 6", (string)json["findings"][0]["message"]);
        Assert.IsNull(json["link"]["trained"]);
    }

    [TestMethod]
    [DataRow(0, "000=12 001=0a 00E=80 2200=14 2201=1e", 2, 8100)]
    [DataRow(1, "700=04 702=ff 060=01 061=21", null, 2700)]
    [DataRow(3, "000=11 001=0a 002=84", 4, 2700)]
    [DataRow(4, "000=12 00D=09 00F=00", 2, 2700)]
    [DataRow(5, "000=12 001=14", 4, 5400)]
    [DataRow(6, "000=11 001=06 002=84", 4, 1620)]
    public void EachFormGivesItsBytes(int form, string bytes, int? lanes, int mbps)
    {
        LoggedSink sink = SinkOf(OtherForms[form]);
        Assert.AreEqual(
            bytes,
            string.Join(
                ' ',
                bytes
                    .Split(' ')
                    .Select(each => each.Split('=')[0])
                    .Select(address => $"{address}={sink.Capabilities[Convert.ToInt32(address, 16)]:x2}")
            )
        );
        Assert.AreEqual((lanes, mbps), (sink.MaxLanes, sink.MaxRateMbps));
    }

    [TestMethod]
    public void IdentityAndModeAreRead()
    {
        LoggedSink sink = SinkOf(
            $"{OtherForms[2]}\n{OtherForms[7].Replace("1328 ", "1328\n", StringComparison.Ordinal)}"
        );
        Assert.AreEqual("001cf8616231000000120310", Convert.ToHexStringLower([.. sink.Capabilities.Values]));
        Assert.AreEqual(new(71_000, new(1280, 1440, 48, 32, true), new(800, 823, 3, 6, false)), sink.Modes.Single());
        Assert.AreEqual("DPDDC-A (eDP-1)", sink.Name);
    }

    [TestMethod]
    public void AFileBeyondALimitIsRefusedAtOnce()
    {
        using var folder = new TempFolder();
        using (var sparse = File.Create(folder["huge"]))
        {
            sparse.SetLength((4096L << 20) + 1);
        }

        Linksim.Run("check", folder["huge"]).ExpectRefusal("limit of 4096 MiB");
        MadeLog
            .Check(
                Enumerable.Range(0, 65).Aggregate(new MadeLog(), (log, i) => log.On($"aux{i}").Read(0, "12")).ToString()
            )
            .ExpectRefusal("limit of 64 AUX channels");
        MadeLog.Check("[    0.100000] usb 1-1: new device\n").ExpectRefusal("no DisplayPort lines", "drm.debug");
    }

    [TestMethod]
    public void NoMutationCrashesAndASavedTraceGivesTheSameResult()
    {
        string[] seeds =
        [
            .. OtherForms,
            Clean,
            LogStoryTests.AtRepeater().ToString(),
            LogStoryTests.ByDriver().ToString(),
            LogStoryTests.ByTable().ToString(),
        ];
        string[] words =
        [
            "\n",
            " ",
            "ff",
            "00",
            "07",
            "9",
            "-",
            "=",
            "=\n",
            ":",
            "]",
            "> ",
            "999999",
            "\0",
            "\u0663",
            "\n[...]\n",
            "f",
        ];
        Gen.Int.ForAll(400, seed =>
        {
            var random = new Random(seed);
            var text = new StringBuilder(string.Join('\n', random.GetItems(seeds, 3)));
            for (int edits = random.Next(1, 30); edits > 0; edits--)
            {
                int at = random.Next(text.Length);
                text.Remove(at, Math.Min(text.Length - at - 1, random.Next(8) == 0 ? random.Next(200) : random.Next(3)))
                    .Insert(at, words[random.Next(words.Length)]);
            }

            using var folder = new TempFolder();
            string log = folder.Write("log", text.ToString());
            bool saves = seed % 4 == 0;
            Outcome outcome = Linksim.Run(["check", log, .. saves ? ["--out", folder["out"]] : Array.Empty<string>()]),
                scenario = Linksim.Run("scenario", "import", log);
            Assert.IsInRange(0, 2, outcome.Code);
            if (saves && outcome.Code != 2)
            {
                Assert.AreEqual(outcome, Linksim.Run("check", folder["out"]));
            }

            if (scenario.Code == 0)
            {
                Linksim.Run("scenario", "show", folder.Write("scenario.toml", scenario.Out)).Expect(0);
            }
        });
    }

    private static LoggedSink SinkOf(string text) =>
        LoggedSink.ReadAll(TextLines.Read(Encoding.UTF8.GetBytes(text)), "log").Single();

    private static void AssertPassing(Outcome outcome, string text = "")
    {
        JsonNode json = outcome.Json,
            training = json["trainings"]?.AsArray().SingleOrDefault();
        string name = ((string)json["log"]?["channels"].AsArray().Single()["name"])?.Replace(
            " ",
            "",
            StringComparison.Ordinal
        );
        Assert.AreEqual(
            "0 true 2 2700 3 [0,1] 0 9 AUXA/DDIA/PHYA",
            $"{outcome.Code} {json["link"]?["trained"]} {json["link"]?["lanes"]} {json["link"]?["rateMbps"]} "
                + $"{training?["roundCount"]} {training?["swing"].ToJsonString()} {json["findings"]?.AsArray().Count} "
                + $"{json["log"]?["channels"][0]["exchanges"]} {name}",
            text + outcome.Error
        );
    }
}
