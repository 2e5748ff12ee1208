using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Logs;

[TestClass]
public sealed class LogStoryTests
{
    private const string Extended = "12 14 c2 01 00 00 01 80 02 00 00 00 00 09 80",
        Trained = "77 00 81 00 00 00",
        Stuck = "71 00 80 00 00 00";

    [TestMethod]
    public void WhatALogCannotShowIsNotJudged()
    {
        JsonNode json = MadeLog.Passing().Finds("");
        string[] unjudged = MadeLog.Rules(json["notJudged"]);
        CollectionAssert.IsSubsetOf((string[])["aux.retries", "edid.read", "power.*", "training.wait"], unjudged);
        Assert.IsEmpty(
            unjudged.Intersect(["link.training", "training.order", "training.requests", "training.capabilities"])
        );
        Assert.IsNull(json["frames"]["received"]);
    }

    [TestMethod]
    public void AnExcerptThatStartsOrEndsAnywhereNeverFails()
    {
        IReadOnlyList<string> lines = MadeLog.Passing().Lines;
        for (int first = 0; first < lines.Count; first++)
        {
            for (int end = first + 1; end <= lines.Count; end++)
            {
                JsonNode json = lines.Take(first..end).Aggregate(new MadeLog(), (log, line) => log.Raw(line)).Finds("");

                // Line 6 sets levels, and line 7 reads the status that ends the training.
                bool showsEnd = first <= 6 && end > 7;
                Assert.AreEqual(showsEnd ? true : null, (bool?)json["link"]["trained"], $"{first}..{end}");
                Assert.AreEqual(!showsEnd, MadeLog.Rules(json["notJudged"]).Contains("link.training"));
            }
        }
    }

    [TestMethod]
    public void TheLastTrainingDecides()
    {
        MadeLog Fail(MadeLog log) => log.Recover(link: "0a 82").Read(0x202, Stuck).Write(0x102, "00");
        JsonNode failed = Fail(MadeLog.Passing()).Finds("link.training");
        Assert.AreEqual(
            "false equalisation [0]",
            $"{failed["link"]["trained"]} {failed["trainings"][1]["failedIn"]} "
                + $"{failed["trainings"][1]["failedLanes"].ToJsonString()}"
        );
        Assert.AreEqual(
            1620,
            (int)
                Fail(new MadeLog()).Recover(link: "06 82").Read(0x202, Trained).Finds("link.fallback?")["link"][
                    "rateMbps"
                ]
        );
        Fail(new MadeLog()).Recover().Read(0x202, Trained).Finds("link.training?");
        new MadeLog().Recover().Read(0x202, "", ret: -110).Write(0x102, "00").Finds("link.training aux.failed?");
    }

    [TestMethod]
    public void ARateComesThroughTheTableOrIsUnknown()
    {
        Assert.AreEqual(2160, (int)ByTable().Finds("")["link"]["rateMbps"]);
        JsonNode json = new MadeLog().Write(0x115, "01").Write(0x101, "82").Write(0x102, "21 00 00").Finds("");
        Assert.IsNull(json["link"]["rateMbps"]);
        Assert.AreEqual(1, (int)json["trainings"][0]["rateIndex"]);
        ByTable(index: "03").Finds("training.capabilities");
    }

    [TestMethod]
    [DataRow("14 1e c2 81", "")]
    [DataRow("14 1e c2 01", "training.capabilities")]
    [DataRow("14 14 c2 81", "training.capabilities")]
    [DataRow(null, "")]
    public void ExtendedCapabilitiesReplaceTheBaseOnes(string extended, string rules)
    {
        MadeLog log = new MadeLog()
            .Read(0, Extended)
            .Repeat(extended is null ? 0 : 1, each => each.Read(0x2200, extended + Extended[11..]));
        JsonNode json = log.Begin("1e 82")
            .Read(0x202, "11 00 00 00 00 00")
            .Write(0x102, "07 00 00")
            .Read(0x202, Trained)
            .Finds(rules);
        Assert.AreEqual(extended is null, MadeLog.Rules(json["notJudged"]).Contains("training.capabilities"));
    }

    [TestMethod]
    [DataRow("01 08", "")]
    [DataRow("00 00", "training.requests")]
    [DataRow("09 09", "")]
    [DataRow("04 08", "")]
    public void RequestsMustBeFollowedAsFarAsTheSourceCan(string levels, string rules)
    {
        JsonNode json = new MadeLog()
            .Recover()
            .Read(0x202, "11 00 80 00 41 00")
            .Write(0x103, levels)
            .Read(0x202, Trained)
            .Finds(rules);
        Assert.AreEqual(rules == "", json["held"].AsArray().Any(rule => (string)rule == "training.requests"));
    }

    [TestMethod]
    [DataRow("01", 10_000)]
    [DataRow("04", 13_500)]
    [DataRow("02", 20_000)]
    public void A128b132bTrainingIsToldButNotHeldToTheRulesOf8b10b(string code, int mbps)
    {
        // The presets in 103h and 206h would be ignored requests on an 8b/10b link.
        JsonNode json = new MadeLog()
            .Read(0, MadeLog.PlainCapabilities)
            .Write(0x107, "00 02")
            .Write(0x100, $"{code} 84")
            .Write(0x102, "01")
            .Read(0x202, "00 00 80 00 55 55")
            .Write(0x103, "05 05 05 05")
            .Write(0x102, "02 05 05 05 05")
            .Read(0x202, "77 77 84 00 55 55")
            .Write(0x102, "03")
            .Read(0x202, "77 77 8d 00 55 55")
            .Write(0x102, "00")
            .Finds("");
        Assert.AreEqual(
            (true, 4, mbps),
            ((bool)json["link"]["trained"], (int)json["link"]["lanes"], (int)json["link"]["rateMbps"])
        );
        Assert.Contains("training.*", MadeLog.Rules(json["notJudged"]));
    }

    [TestMethod]
    public void OrderAndGivingUpAreJudgedExceptAcrossAGap()
    {
        new MadeLog()
            .Begin()
            .Read(0x202, "01 00 00 00 00 00")
            .Write(0x102, "22 00 00")
            .Read(0x202, Trained)
            .Finds("training.order");
        new MadeLog()
            .Begin()
            .Read(0x202, "01 00 00 00 00 00")
            .Raw("[...]")
            .Write(0x102, "22 00 00")
            .Read(0x202, Trained)
            .Finds("");
        new MadeLog().Recover().Repeat(7, log => log.Read(0x202, Stuck)).Finds("training.give-up link.training");
        new MadeLog()
            .Recover()
            .Repeat(5, log => log.Read(0x202, "71", function: "drm_dp_dpcd_probe").Read(0x202, Stuck))
            .Finds("");
    }

    [TestMethod]
    public void OnlyFineForwardStampsCanShowAShortWait()
    {
        static MadeLog Hasty(long shift) => new MadeLog().Recover().Shift(shift).Read(0x202, Trained);
        Assert.AreEqual("300 us", (string)Hasty(-700).Finds("training.wait")["findings"][0]["measured"]);
        Hasty(-600).Finds("");
        Hasty(-1001).Finds("");
        MadeLog
            .Check(Regex.Replace(Hasty(-700).ToString(), @"\[ +12\.[0-9]+\]", "Jan  6 12:00:00 host kernel:"))
            .Expect(0);
    }

    [TestMethod]
    public void ARepeatersTrainingIsToldAndItsRegistersNamed()
    {
        JsonNode training = AtRepeater().Finds("link.training")["trainings"][0];
        Assert.AreEqual(
            "2 clock-recovery [1]",
            $"{training["repeater"]} {training["failedIn"]} {training["failedLanes"].ToJsonString()}"
        );
        StringAssert.Matches(
            MadeLog.Check(AtRepeater().ToString()).Out,
            new Regex("F0080h +LANE0_1_STATUS_PHY_REPEATER2 +01 +lane 0: CR, lane 1: no lock")
        );
        Assert.IsNull(
            new MadeLog()
                .Write(0x100, "0a 82")
                .Write(0xF0010, "22 00 00")
                .Read(0xF0030, "77 00 01 00 00")
                .Write(0xF0010, "00")
                .Finds("")["link"]["trained"]
        );
    }

    [TestMethod]
    public void TheDriversMessagesStandInForAuxLines()
    {
        JsonNode json = ByDriver().Finds("link.training"),
            training = json["trainings"].AsArray().Single();
        Assert.AreEqual(
            "2 5400 tps3 true [1,1]",
            $"{training["lanes"]} {training["rateMbps"]} {training["pattern"]} {training["lostClockRecovery"]} "
                + $"{training["swing"].ToJsonString()}"
        );
        Assert.Contains("drm.debug=0x100", (string)json["log"]["hint"]);
        Assert.HasCount(
            1,
            MadeLog
                .Passing()
                .Driver("[ENCODER:1:DDI A/PHY A][DPRX] Link Training passed at link rate = 270000, lane count = 2")
                .Finds("")["trainings"]
                .AsArray()
        );
    }

    [TestMethod]
    public void ChannelsAreJudgedApart()
    {
        MadeLog log = new MadeLog()
            .Recover()
            .On("AUX B/DDI B/PHY B")
            .Read(0, "", ret: -110)
            .On("AUX A/DDI A/PHY A")
            .Read(0x202, Trained);
        Assert.AreEqual(1, (int)log.Finds("")["log"]["channel"]);
        log.Finds("aux.failed", "--channel", "ddi b");
        log.On("DPDDC-C").Recover().Read(0x202, Stuck).Write(0x102, "00").Finds("link.training");
        log.Finds("", "--channel", "1");
        MadeLog.Check(log.ToString(), "--channel", "AUX").ExpectRefusal("several", "3 (DPDDC-C)");
    }

    [TestMethod]
    public void ALongLogKeepsItsFirstAndLastTrainings()
    {
        JsonNode json = new MadeLog()
            .Repeat(300, log => log.Recover().Read(0x202, Trained).Write(0x102, "00"))
            .Finds("");
        Assert.HasCount(100, json["trainings"].AsArray());
        Assert.AreEqual(300, (int)json["trainings"][99]["number"]);
    }

    [TestMethod]
    public void OutSavesATraceWithTheSameVerdictAndReportsThatSayWhatIsNotJudged()
    {
        using var folder = new TempFolder();
        string log = folder.Write(
            "log",
            new MadeLog()
                .On("<b>x&y")
                .Recover()
                .Read(0x202, Stuck)
                .Write(0x102, "00")
                .On("other")
                .Read(0x600, "01")
                .ToString()
        );
        string json = Linksim.Run("check", log, "--json", "--out", folder["out"]).Expect(1).Out;
        Assert.AreEqual(json, Linksim.Run("check", folder["out"], "--json").Expect(1).Out);
        Linksim.Run("check", folder["out"], "--channel", "other").Expect(0);
        string page = File.ReadAllText(folder["out/report.html"]);
        Array.ForEach(["Not judged", "&lt;b&gt;x&amp;y", "lane 0 did not equalise", "TRAINING_PATTERN_SET"], text =>
            Assert.Contains(text, page)
        );
        Assert.DoesNotContain("SET_POWER", page);
        var cases = XDocument
            .Load(folder["out/junit.xml"])
            .Descendants("testcase")
            .ToDictionary(
                each => (string)each.Attribute("name"),
                each => each.Elements().FirstOrDefault()?.Name.LocalName
            );
        Assert.AreEqual(
            ("failure", "skipped", "skipped", null),
            (cases["link"], cases["aux.retries"], cases["power"], cases["training.order"])
        );
        Linksim.Run("report", folder["out"]).Expect(0);
        Assert.AreEqual(page, File.ReadAllText(folder["out/report.html"]));
    }

    /// <summary>The table lists 1.62, 2.16 and 2.7 Gb/s.</summary>
    internal static MadeLog ByTable(string index = "01") =>
        new MadeLog()
            .Read(0, MadeLog.PlainCapabilities)
            .Read(0x10, "a4 1f 30 2a bc 34 00 00 00 00 00 00 00 00 00 00")
            .Write(0x101, "82")
            .Write(0x115, index)
            .Write(0x102, "21 00 00")
            .Read(0x202, "11 00 00 00 00 00")
            .Write(0x102, "22 00 00")
            .Read(0x202, Trained)
            .Write(0x102, "00");

    internal static MadeLog AtRepeater() =>
        new MadeLog()
            .Write(0x100, "1e 82")
            .Write(0xF0060, "21 00 00")
            .Read(0xF0080, "01 00 00 10 00")
            .Write(0xF0061, "00 01")
            .Repeat(5, log => log.Read(0xF0080, "01 00 00 10 00"))
            .Write(0xF0060, "00");

    internal static MadeLog ByDriver() =>
        new MadeLog().Driver(
            "Using LINK_BW_SET value 14",
            "Using vswing level 1, pre-emphasis level 0, at DPRX",
            "Using DP training pattern TPS1",
            "Clock recovery OK",
            "Using DP training pattern TPS3",
            "ln0_1:0x0 ln2_3:0x0 align:0x80 sink:0x0 adj_req0_1:0x55 adj_req2_3:0x0",
            "Clock recovery check failed, cannot continue channel equalization",
            "[CONNECTOR:95:eDP-1] Link Training failed at link rate = 540000, lane count = 2, at DPRX"
        );
}
