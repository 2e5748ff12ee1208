using System.Text.Json.Nodes;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Cli;

[TestClass]
public sealed class CommandLineTests
{
    [TestMethod]
    public void WithNoOptionsRunSends60FramesToThe4KPanel()
    {
        Outcome run = Linksim.Run("run").Expect(0);
        Assert.MatchesRegex("(?s)Powered up.*Trained at 4 x 5.4 Gb/s.*Sent 60 frames.*Powered down", run.Error);
        Assert.MatchesRegex(
            @"(?s)^PASS  N133DCE-GP2 on sim.*533.28 MHz.*60 fresh, 0 mismatched.*frames per second, [\d.]+ x real time",
            run.Out
        );
    }

    [TestMethod]
    [DataRow("N133BGE-E51", "Ramp", "6", "C737 FCF3 5AC3")]
    [DataRow("N133HCE-EP2", "squares", "8", "E098 886F A475")]
    [DataRow("N133HCE-GP2", "white", "6", "2CEA 2CEA 2CEA")]
    public void TheSinkReportsThePublishedCrc(string panel, string pattern, string bpc, string crc) =>
        Assert.AreEqual(
            crc,
            Linksim
                .Run("run", "--panel", panel, "--pattern", pattern, "--bpc", bpc, "--frames", "1", "--json")
                .Expect(0)
                .LastCrc
        );

    [TestMethod]
    [DataRow("run --panel N133", "'N133'", "N133BGE-E51, N133DCE-GP2, N133HCE-EP2, N133HCE-GP2, N133HCG-G52")]
    [DataRow("run --refresh 75", "75 Hz", "60 or 48")]
    [DataRow("run --refresh fast", "'fast'", "hertz")]
    [DataRow("run --lanes 2", "12798.7 Mb/s, but 2 x 5.4 Gb/s carries 8640", "it fits 4 x 5.4 Gb/s")]
    [DataRow(
        "run --panel N133BGE-E51 --rate rbr",
        "1375.6 Mb/s, but 1 x 1.62 Gb/s carries 1296",
        "it fits 1 x 2.7 Gb/s"
    )]
    [DataRow("run --panel N133BGE-E51 --bpc 10", "10 bpc", "no link of N133BGE-E51 fits")]
    [DataRow("run --panel N133HCE-GP2 --lanes 4", "4 lanes", "1 or 2")]
    [DataRow("run --panel N133HCE-GP2 --rate HBR2", "5.4 Gb/s", "1.62 Gb/s or 2.7 Gb/s")]
    [DataRow("run --lanes 3", "3 lanes", "1, 2 or 4")]
    [DataRow("run --rate 3", "'3'", "5.4 (hbr2)")]
    [DataRow("run --bpc 7", "7 bpc", "6, 8 or 10")]
    [DataRow("run --frames 0", "'0'", "from 1 to")]
    [DataRow("run --pattern plaid", "'plaid'", "noise")]
    [DataRow("run --pattern bars --image a.png", "--pattern", "not both")]
    [DataRow("run --board fpga", "'fpga'", "sim, rtl, usb")]
    [DataRow("run --waveform a.vcd", "'sim'", "--board rtl")]
    [DataRow("run --board rtl --waveform a.vcd --waveform-span 1ms..1s", "'1ms..1s'", "5 ms")]
    [DataRow("run --frame 3", "'--frame'", "--frames")]
    [DataRow("walk", "'walk'", "run, sweep, panel")]
    [DataRow("aux read SET_POWR", "'SET_POWR'", "SET_POWER")]
    [DataRow("aux read 0x100000", "'0x100000'", "FFFFFh")]
    [DataRow("aux read 0 0", "'0'", "1 to 4096")]
    [DataRow("aux write 600 1ff", "'1ff'", "00 to ff")]
    [DataRow("aux", "nothing to do", "standard input")]
    public void BadInputGetsOneSentenceWithTheValueAndTheChoices(string command, string value, string choices) =>
        Linksim.Run(command.Split(' ')).ExpectRefusal(value, choices);

    [TestMethod]
    public void WithJsonARefusalIsOneObjectToo() =>
        Assert.AreEqual(2, (int)Linksim.Run("run", "--lanes", "1", "--json").Expect(2).Json["exitCode"]);

    [TestMethod]
    public void TheSameSeedGivesTheSameTraceAndAnotherSeedAnother()
    {
        using var folder = new TempFolder();
        string panel = folder.Write("tiny.toml", TinyPanels.Text(height: 200));
        string[] traces =
        [
            .. "778".Select(seed =>
            {
                Linksim
                    .Run("run", "--panel", panel, "--pattern", "noise", "--seed", $"{seed}", "--out", folder["out"])
                    .Expect(0);
                return File.ReadAllText(folder["out/trace.jsonl"]);
            }),
        ];
        Assert.AreEqual(traces[0], traces[1]);
        Assert.AreNotEqual(traces[0], traces[2]);

        JsonNode[] lines = [.. traces[0].TrimEnd().Split('\n').Select(line => JsonNode.Parse(line))];
        long[] times = [.. lines[1..].Select(line => (long)line["timeNs"])];
        Assert.AreEqual((1, "Tiny"), ((int)lines[0]["format"], (string)lines[0]["panel"]));
        Assert.AreSequenceEqual(times.Order(), times);
    }

    [TestMethod]
    public void TheSourceKeepsTheDatasheetsOrderAndDelays()
    {
        using var folder = new TempFolder();
        Linksim.Run("run", "--panel", "N133HCE-GP2", "--frames", "1", "--out", folder.Path).Expect(0);
        JsonNode[] events = [.. File.ReadLines(folder["trace.jsonl"]).Skip(1).Select(line => JsonNode.Parse(line))];
        double At(Func<JsonNode, bool> match) => (long)events.First(match)["timeNs"] / 1e6;
        double Pin(string name, int level) => At(e => (string)e["name"] == name && (int)e["level"] == level);
        double video = At(e => (bool?)e["video"] == true),
            noVideo = At(e => (bool?)e["video"] == false && (long)e["timeNs"] / 1e6 > video);
        double[] order =
        [
            Pin("vccs_10", 1),
            Pin("vccs_90", 1),
            Pin("hpd", 1),
            At(e => (string)e["pattern"] == "tps1"),
            video,
            Pin("led_vccs_10", 1),
            Pin("led_vccs_90", 1),
            Pin("led_pwm", 1),
            Pin("led_en", 1),
            Pin("led_en", 0),
            Pin("led_vccs_90", 0),
            Pin("led_vccs_10", 0),
            noVideo,
            Pin("vccs_90", 0),
            Pin("vccs_10", 0),
        ];
        Assert.AreSequenceEqual(order.Order(), order);
        Assert.IsGreaterThanOrEqualTo(80, Pin("led_en", 1) - video);
        Assert.IsGreaterThanOrEqualTo(50, noVideo - Pin("led_en", 0));
    }

    [TestMethod]
    public void BadInputLeavesEarlierResultsAlone()
    {
        using var folder = new TempFolder();
        string earlier = folder.Write("result.json", "{}");
        Linksim.Run("run", "--lanes", "1", "--out", folder.Path).Expect(2);
        Linksim.Run("run", "--out", earlier).ExpectRefusal("result.json", "not a folder");
        Assert.AreEqual("{}", File.ReadAllText(earlier));
    }

    [TestMethod]
    public void PanelsAndBoardsAreListedAndShown()
    {
        JsonNode panel = Linksim.Run("panel", "show", "n133hce-ep2", "--json").Expect(0).Json;
        Assert.AreEqual(
            ("N133HCE-EP2", 2, 2700, 8),
            ((string)panel["name"], (int)panel["lanes"], (int)panel["maxRateMbps"], (int)panel["bpc"])
        );
        Assert.MatchesRegex("^00ffffffffffff000dae8713[0-9a-f]{230}ef$", (string)panel["edid"]);
        Assert.AreSequenceEqual(
            [152840, 127350, 122260],
            panel["modes"].AsArray().Select(mode => (int)mode["pixelClockKhz"])
        );
        Assert.HasCount(7, Linksim.Run("panel", "list", "--json").Json["panels"].AsArray());
        Assert.MatchesRegex("N133DCE-GP2 +3840x2160 +60, 48 +8 +4 x 5.4", Linksim.Run("panel", "list").Out);
        Assert.MatchesRegex("^sim .* ready", Linksim.Run("boards").Expect(0).Out);
    }

    [TestMethod]
    public void AuxDecodesRegistersAndRunsScripts()
    {
        Assert.MatchesRegex(
            "^read +002h +MAX_LANE_COUNT +c4 +4 lanes, TPS3, enhanced framing",
            Linksim.Run("aux", "read", "dp_max_lane_count").Expect(0).Out
        );
        Outcome script = Linksim
            .RunWithInput(
                "\uFEFF# a comment\r\nwrite 300h 0x12, 34\r\nREAD SOURCE_OUI\r\ntrain\r\n"
                    + "wait 1 ms\r\nread 0x202 2 # locked\r\n",
                "aux",
                "--json"
            )
            .Expect(0);
        Assert.AreSequenceEqual(
            ["1234", "123400", "7777"],
            script.Json["accesses"].AsArray().Select(access => (string)access["bytes"])
        );
        Linksim.RunWithInput("read 0\npeek 1\n", "aux").ExpectRefusal("Line 2", "'peek 1'");
    }
}
