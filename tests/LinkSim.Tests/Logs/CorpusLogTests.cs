using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Logs;

[TestClass]
public sealed class CorpusLogTests
{
    [TestMethod]
    public void EveryLogGivesTheOutcomeInItsIndex()
    {
        string[][] rows =
        [
            .. File.ReadLines(Surroundings.Corpus("logs/index.tsv")).Skip(1).Select(line => line.Split('\t')),
        ];
        Assert.IsNotEmpty(rows);
        foreach (string[] row in rows)
        {
            var (path, rate, lanes, outcome) = (Surroundings.Corpus($"logs/{row[0]}"), row[2], row[3], row[4]);
            bool Says(string words) => outcome.Contains(words, StringComparison.Ordinal);
            JsonNode json =
                    Linksim.Run("check", path, "--json").Expect(Says("fail") || Says("no AUX reply") ? 1 : 0).Json,
                last = json["trainings"].AsArray().LastOrDefault();
            Assert.AreEqual(
                Says("pass") ? true
                    : Says("fail") ? false
                    : null,
                (bool?)json["link"]["trained"],
                row[0]
            );
            Assert.AreEqual(
                Number(rate) * 1000,
                (int?)(
                    rate.StartsWith("max", StringComparison.Ordinal)
                        ? json["log"]["sink"]["maxRateMbps"]
                        : json["link"]["rateMbps"]
                ),
                row[0]
            );
            Assert.AreEqual(
                Number(lanes),
                (int?)(
                    lanes.StartsWith("max", StringComparison.Ordinal)
                        ? json["log"]["sink"]["lanes"]
                        : json["link"]["lanes"]
                ),
                row[0]
            );
            string[] rules = MadeLog.Rules(json["findings"]);
            (string Words, Func<bool> Holds)[] claims =
            [
                ("equalisation", () => (string)last["failedIn"] == "equalisation"),
                ("at the repeater", () => last["repeater"] is not null),
                ("one lane", () => last["failedLanes"].AsArray().Count == 1),
                ("clock recovery lost", () => (bool)last["lostClockRecovery"]),
                ("TPS4", () => (string)last["pattern"] == "tps4"),
                ("no training", () => last is null),
                ("no AUX reply", () => rules.Contains("aux.failed")),
                ("NACKed", () => $"{json["findings"]}".Contains("NACK", StringComparison.Ordinal)),
                ("valid EDID", () =>
                    (bool)json["log"]["edids"][0]["valid"] != Says("invalid")
                    && rules.Contains("edid.read?") == Says("invalid")
                ),
            ];
            Assert.AreEqual(
                "",
                string.Join(
                    "; ",
                    claims.Where(claim => Says(claim.Words) && !claim.Holds()).Select(claim => claim.Words)
                ),
                row[0]
            );
            Assert.AreEqual(
                Regex.IsMatch(File.ReadAllText(path), "AUX (->|<-)|dm_dp_aux_transfer"),
                json["log"]["hint"] is null,
                row[0]
            );
        }
    }

    // The status and the requests are the bytes in each log.
    [TestMethod]
    [DataRow(
        "i915-edp-pass-one-adjust.log",
        0,
        "4 x 2.7 Gb/s: TPS1 1111 asks 6666, TPS2 7711 asks 6666, TPS2 7777 asks 6666"
    )]
    [DataRow(
        "i915-dp-lttpr-pass-hbr3x4.log",
        0,
        "4 x 8.1 Gb/s: TPS1 1100 asks 1111, TPS1 1111 asks 1111, TPS4 7777 asks 1111"
    )]
    [DataRow("i915-edp-fail-one-lane-eq.log", 1, "2 x 2.7 Gb/s: TPS1 0011 asks 0084, TPS2 0071 asks 0084")]
    [DataRow(
        "i915-edp-fail-tps4.log",
        1,
        "2 x 2.7 Gb/s (rate table entry 0): TPS1 0011 asks 0000, TPS4 0000 asks 0000"
    )]
    [DataRow("msm-dp-lttpr-fail-hbr3x4.log", 1, "4 x 8.1 Gb/s: TPS1 1111 asks 8888, TPS4 0000 asks 8888")]
    public void ALoggedTrainingRunsAgain(string file, int code, string expected) =>
        Assert.AreEqual(expected, LoggedScenarioTests.Replay(Surroundings.Corpus($"logs/{file}"), code));

    private static decimal? Number(string cell) =>
        Regex.Match(cell, @"^(?:max )?([0-9.]+)") is { Success: true } number
            ? decimal.Parse(number.Groups[1].Value, CultureInfo.InvariantCulture)
            : null;
}
