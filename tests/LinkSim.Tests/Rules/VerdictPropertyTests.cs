using CsCheck;
using LinkSim.Formats.Traces;
using LinkSim.Judging;
using LinkSim.Lab;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Scenarios;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Rules;

/// <summary>Whole kinds of wrong verdict, held shut on drawn cases.</summary>
[TestClass]
public sealed class VerdictPropertyTests
{
    // Every step may take 1 to 2 ms, and no other link fits.
    private static readonly string Strict =
        Story.FullHdLink.Split("[power]")[0]
        + "[power]\n"
        + string.Concat(
            "1 2 3 4 6 7 8 9 10 11 A B C D E F"
                .Split(' ')
                .Select(step => $"t{step} = {{ max = \"{(step is "1" or "11" or "A" or "B" ? 2 : 8)}ms\" }}\n")
        )
        + "[delays]\nt2 = \"200us\"\nt3 = \"500us\"\nt7 = \"300us\"\n";

    private static readonly string[] Failures =
    [
        "never-locks",
        "aux-silent",
        "locks-too-early;channel.ber=1e-4",
        "source.t1=9ms",
        "source.t11=9ms",
        "sink.t7=5s;source.t8=7ms",
        "source.transmit_assr=false",
        "source.t10=9ms",
        "source.tB=9ms",
        "training.more-swing;source.follow_requests=false",
        "edid.read;source.bugs=skips-edid",
    ];

    [TestMethod]
    public void NoPrefixOfAFailingTracePasses() =>
        Gen.Select(Gen.OneOf(Failures), Gen.Long[0, 1000], (settings, seed) => (Settings: settings, Seed: seed))
            .ForAll(24, drawn =>
            {
                using var folder = new TempFolder();
                using (var rig = new Rig("sim", TinyPanels.Parse(Strict), drawn.Settings, folder.Path, drawn.Seed))
                {
                    Assert.AreEqual(Verdict.Fail, rig.Run().Verdict);
                }

                // A judge gives the verdict on the trace so far, so one reading covers every prefix.
                using var reader = new TraceReader(folder["trace.jsonl"]);
                var (judge, both) = (new Judge(reader.Header), new TraceFanOut());
                both.Attach(judge);
                both.Attach(
                    new TraceLog
                    {
                        OnEvent = e => Assert.AreNotEqual(Verdict.Pass, judge.Result("sim").Verdict, $"after {e}"),
                    }
                );
                reader.Replay(both);
                Assert.AreEqual(Verdict.Fail, judge.Result("sim").Verdict);
            });

    [TestMethod]
    public void ALongerDelayNeverTurnsAFailIntoAPass()
    {
        string[] keys =
        [
            "sink.t2",
            "sink.t3",
            "sink.t7",
            .. "1 4 6 10 11 A B C D E F".Split(' ').Select(step => $"source.t{step}"),
        ];
        Gen.Select(Gen.OneOf(keys), Gen.Double[0, 3.5].Array[4], (key, powers) => (Key: key, Powers: powers))
            .ForAll(40, drawn =>
                NeverMends(
                    drawn
                        .Powers.Order()
                        .Select(power =>
                            FormattableString.Invariant($"source.t8=7.5ms;{drawn.Key}={Math.Pow(10, power):0.0}ms")
                        ),
                    Strict
                )
            );
    }

    [TestMethod]
    public void MoreLossNeverTurnsAFailIntoAPassOnTheSameLink() =>
        Gen.Double[10, 30]
            .Array[5]
            .ForAll(8, losses =>
                NeverMends(
                    losses.Order().Select(loss => FormattableString.Invariant($"channel.loss={loss:0.00}dB")),
                    Story.FullHdLink
                )
            );

    [TestMethod]
    public void MoreBitErrorsNeverTurnAFailIntoAPass() =>
        Gen.Double[-8, -2]
            .Array[5]
            .ForAll(8, powers =>
                NeverMends(
                    powers
                        .Order()
                        .Select(power => FormattableString.Invariant($"channel.ber={Math.Pow(10, power):0.0e0}")),
                    Story.FullHdLink
                )
            );

    [TestMethod]
    public void RunCheckTestAndSoakAgree()
    {
        string[] mistakes =
        [
            "source.swing=0",
            "source.swing=2",
            "source.aux_tries=1",
            "source.bugs=skips-edid",
            "source.fallback=none",
            "source.answer_irq=false",
        ];
        string[] names =
        [
            .. Scenario.SuiteNames.Where(name => Scenario.Load(name).PanelName == "N133BGE-E51"),
            "top-link-only",
        ];
        Gen.Select(Gen.OneOf(names), Gen.OneOf(mistakes), (name, mistake) => (Name: name, Mistake: mistake))
            .ForAll(12, drawn =>
            {
                using var folder = new TempFolder();
                string[] same = ["--scenario", drawn.Name, "--set", drawn.Mistake, "--json"];
                string plan = folder.Write("plan.toml", "format = 1\npanel = \"N133BGE-E51\"\nframes = 3\n");
                Outcome run = Linksim.Run(["run", "--frames", "3", "--out", folder["run"], .. same]);
                Outcome[] others =
                [
                    Linksim.Run("check", folder["run"], "--json"),
                    Linksim.Run(["test", .. same]),
                    Linksim.Run(["soak", "--db", folder["soak.db"], "--plan", plan, "--iterations", "1", .. same]),
                ];
                Array.ForEach(others, other =>
                    Assert.AreEqual((string)run.Json["verdict"], (string)other.Expect(run.Code).Json["verdict"])
                );
            });
    }

    private static void NeverMends(IEnumerable<string> worsening, string panel)
    {
        bool hasFailed = false;
        foreach (string settings in worsening)
        {
            RunResult result = Story.Of(settings, panel).Result;
            Assert.IsFalse(hasFailed && result.Passed, $"It passes with {settings}.");
            hasFailed |= result.Verdict == Verdict.Fail;
        }
    }
}
