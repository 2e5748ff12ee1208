using System.Security.Cryptography;
using LinkSim.Formats.Traces;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Drivers;
using LinkSim.Protocol;
using LinkSim.Reports;
using LinkSim.Reports.Folders;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Cli;

/// <summary>What <c>--out</c> may replace, for every command that has it.</summary>
[TestClass]
public sealed class OutputFolderTests : IDisposable
{
    private const string Log =
        "[ 1.000000] i915 0000:00:02.0: [drm:drm_dp_dpcd_read] AUX A/DDI A/PHY A: "
        + "0x00000 AUX -> (ret= 15) 11 0a 84 01 00 00 01 00 02 00 00 00 00 0b 00\n";

    private readonly TempFolder folder = new();
    private int databases;

    public OutputFolderTests()
    {
        folder.Write("tiny.toml", TinyPanels.Text());
        folder.Write("plan.toml", "format = 1\nframes = 1\npanel = 'tiny.toml'\n");
        folder.Write("dmesg.log", Log);
        folder.Write("notes.txt", "hello\n");
        folder.Write("zero.sym", new byte[4000]);
        folder.Write("junk.sym", [.. new byte[400_000], 0x79, 0x0A]);
    }

    public static IEnumerable<string> Commands =>
        [
            "run --panel @tiny.toml --frames 1",
            "run --panel @tiny.toml --frames 2 --set channel.ber=1e-4",
            "aux read 0 --panel @tiny.toml",
            "watch --panel @tiny.toml --duration 1ms",
            "decode @zero.sym --lanes 1",
            "check @dmesg.log",
            "sweep --panel @tiny.toml --axis seed=1",
            "test --scenario aux.defer --panel @tiny.toml",
            "soak --db @DB --plan @plan.toml --iterations 1",
            "soak --db @DB --plan @plan.toml --iterations 2 --set channel.dead=0",
        ];

    public void Dispose() => folder.Dispose();

    [TestMethod]
    [DynamicData(nameof(Commands))]
    public void AUsersFileIsNeverReplaced(string command)
    {
        Run($"{command} --out @fresh");
        string[] names = [.. Directory.GetFiles(folder["fresh"]).Select(Path.GetFileName)];
        Assert.Contains("report.html", names);
        foreach (string name in names)
        {
            // Not even among earlier results.
            byte[] saved = File.ReadAllBytes(folder[$"fresh/{name}"]);
            folder.Write($"fresh/{name}", "mine");
            string[] before = Snapshot("fresh");
            Assert.Contains("was not saved by LinkSim", Run($"{command} --out @fresh").Expect(2).Error);
            Assert.AreSequenceEqual(before, Snapshot("fresh"));
            folder.Write($"fresh/{name}", saved);
        }
    }

    [TestMethod]
    [DynamicData(nameof(Commands))]
    public void EarlierResultsOfAnyKindGoAndOtherFilesStay(string earlier)
    {
        string[] users = ["panel.toml", "command.log", "notes.txt", "iteration-9/notes.txt", "other/report.html"];
        foreach (string later in new[] { "sweep --panel @tiny.toml --axis seed=1", "aux read 0 --panel @tiny.toml" })
        {
            string[] outs = [$"used-{later[0]}", $"fresh-{later[0]}"];
            foreach (string file in outs.SelectMany(each => users.Select(name => $"{each}/{name}")))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(folder[file]));
                folder.Write(file, "mine");
            }

            Assert.AreNotEqual(2, Run($"{earlier} --out @{outs[0]}").Code);
            Array.ForEach(outs, each => Run($"{later} --out @{each}").Expect(0));
            Assert.AreSequenceEqual(Snapshot(outs[1]), Snapshot(outs[0]));
            Assert.IsTrue(users.All(name => File.ReadAllText(folder[$"{outs[0]}/{name}"]) == "mine"));
        }
    }

    [TestMethod]
    public void APassingSoakTakesTheFailuresOfAnEarlierOneAwayButNotARunThatWasPutThere()
    {
        Run("soak --db @DB --plan @plan.toml --iterations 2 --set channel.dead=0 --out @r").Expect(1);
        Run("aux read 0 --panel @tiny.toml --out @r/mine").Expect(0);
        Assert.IsTrue(Directory.Exists(folder["r/iteration-2"]));
        Run("soak --db @DB --plan @plan.toml --iterations 1 --out @r").Expect(0);
        Assert.AreEqual(folder["r/mine"], Directory.GetDirectories(folder["r"]).Single());
        Assert.IsTrue(File.Exists(folder["r/mine/trace.jsonl"]));
    }

    [TestMethod]
    [DataRow("check @notes.txt")]
    [DataRow("decode @junk.sym --lanes 1")]
    [DataRow("report @notes.txt")]
    [DataRow("test --scenario aux.defer -- @missing")]
    [DataRow("soak --db @DB --plan @plan.toml --iterations 1 -- @missing")]
    [DataRow("soak --db @new/a.db --plan @plan.toml --iterations 1 -- @missing")]
    [DataRow("soak --db @new/deep/a.db --iterations lots")]
    [DataRow("soak --db @old.db --resume --seed 5")]
    public void ARefusedCommandLeavesTheFolderAsItWasAndMakesNone(string command)
    {
        Run("soak --db @old.db --plan @plan.toml --iterations 1").Expect(0);
        Run("run --panel @tiny.toml --frames 1 --set channel.dead=0 --out @r").Expect(1);
        string[] before = Snapshot("r"),
            parts = command.Split(" -- ");
        foreach (string target in new[] { "r", "new/deep" })
        {
            Run(string.Join(" -- ", [$"{parts[0]} --out @{target}", .. parts[1..]])).Expect(2);
        }

        Assert.AreSequenceEqual(before, Snapshot("r"));
        Assert.IsFalse(Path.Exists(folder["new"]));
    }

    [TestMethod]
    [DataRow("run --panel @tiny.toml --frames 1 --image @r/frame.png --out @r")]
    [DataRow("watch --panel @tiny.toml --duration 1ms --image @r/../r/frame.png --out @r/")]
    public void AnInputIsNeverReplaced(string command)
    {
        Run("run --panel @tiny.toml --frames 1 --out @r").Expect(0);
        string[] before = Snapshot("r");
        Assert.Contains("'frame.png', which is an input", Run(command).Expect(2).Error);
        Assert.AreSequenceEqual(before, Snapshot("r"));
    }

    [TestMethod]
    [DataRow("test --scenario aux.defer")]
    [DataRow("sweep --axis seed=1")]
    public void ABoardThatIsNotThereCostsNoResults(string command)
    {
        Run("aux read 0 --panel @tiny.toml --out @r").Expect(0);
        string[] before = Snapshot("r");
        var terminal = new Terminal(TextWriter.Null, TextWriter.Null, () => null, false, default)
        {
            Cable = board =>
            {
                board.Dispose();
                throw new BoardException("There is no board.");
            },
        };
        Assert.AreEqual(3, Host.Cli.Run([.. command.Split(' '), "--out", folder["r"]], terminal));
        Assert.AreSequenceEqual(before, Snapshot("r"));
    }

    [TestMethod]
    public void AnInputThatIsNotInTheWayStays()
    {
        Run("soak --db @DB --plan @plan.toml --iterations 1 --set channel.dead=0 --out @r").Expect(1);
        Run("run --panel @tiny.toml --scenario @r/iteration-1/smallest.toml --out @r").Expect(1);
        Assert.AreEqual("smallest.toml", Path.GetFileName(Directory.GetFiles(folder["r/iteration-1"]).Single()));
    }

    [TestMethod]
    public void ALogOrPictureOfAResultsNameIsNotTakenForOne()
    {
        Directory.CreateDirectory(folder["d"]);
        folder.Write("d/trace.jsonl", Log);
        Run("check @d/trace.jsonl --out @d").ExpectRefusal("is an input");
        Assert.AreEqual(Log, File.ReadAllText(folder["d/trace.jsonl"]));

        Run("run --panel @tiny.toml --frames 1 --out @r").Expect(0);
        Directory.CreateDirectory(folder["pics"]);
        foreach (string copy in new[] { "pics/frame.png", "r/expected.png" })
        {
            File.Copy(folder["r/frame.png"], folder[copy]);
            Run($"aux read 0 --out @{Path.GetDirectoryName(copy)}")
                .ExpectRefusal(Path.GetFileName(copy), "not saved by");
        }
    }

    [TestMethod]
    public void AReportKeepsItsOwnRunButNotAnother()
    {
        Run("run --panel @tiny.toml --frames 1 --out @a").Expect(0);
        Run("run --panel @tiny.toml --frames 1 --set channel.dead=0 --out @b").Expect(1);
        Run("report @a --out @a/").Expect(0);
        Assert.HasCount(7, Snapshot("a"));
        Run("report @a --out @b").Expect(0);
        Assert.IsFalse(File.Exists(folder["b/trace.jsonl"]) || File.Exists(folder["b/result.json"]));
        folder.Write("a/report.html", "mine");
        Run("report @a").ExpectRefusal("report.html");
    }

    [TestMethod]
    public void WhatAKilledCommandSetAsideGoesWithTheNext()
    {
        Run("aux read 0 --panel @tiny.toml --out @r").Expect(0);
        string[] before = Snapshot("r");
        File.Move(folder["r/result.json"], folder["r/.result.json.earlier"]);
        Run("aux read 0 --panel @tiny.toml --out @r").Expect(0);
        Assert.AreSequenceEqual(before, Snapshot("r"));
    }

    [TestMethod]
    public void TheLibrariesLoseNothingEither()
    {
        Run("run --panel @tiny.toml --frames 1 --out @r").Expect(0);
        string[] before = Snapshot("r");
        new OutputFolder(folder["r"], new TraceHeader(null, "sim", null)).Dispose();
        Assert.AreSequenceEqual(before, Snapshot("r"));

        folder.Write("r/junit.xml", "<mine/>");
        before = Snapshot("r");
        var options = new BenchOptions { OutputFolder = folder["r"] };
        Assert.Contains(
            "junit.xml",
            Assert.ThrowsExactly<InputException>(() => Bench.Open(TinyPanels.Default, options)).Message
        );
        using var driver = new LinkedDriver(TinyPanels.Default, new BenchOptions(), BoardTime.FromMilliseconds(10));
        Assert.Contains("junit.xml", Assert.ThrowsExactly<InputException>(() => driver.Finish(folder["r"])).Message);
        Assert.AreSequenceEqual(before, Snapshot("r"));
    }

    [TestMethod]
    [DataRow("aux.defer", "aux_.defer")]
    [DataRow("aux_.defer", "aux__.defer")]
    [DataRow("CON", "CON_")]
    [DataRow("nul .toml", "nul_ .toml")]
    [DataRow("com1.toml", "com1_.toml")]
    [DataRow("auxiliary.toml", "auxiliary.toml")]
    [DataRow("edp.backlight-aux", "edp.backlight-aux")]
    [DataRow("a:b?.", "a%3Ab%3F%2E")]
    public void AFolderGetsANameThatWindowsTakes(string name, string safe) =>
        Assert.AreEqual(safe, ReportFolder.SafeName(name));

    /// <summary>A word that starts with @ is a path in the test's folder, and @DB is a new database.</summary>
    private Outcome Run(string line) =>
        Linksim.Run([
            .. line.Replace("@DB", $"@{++databases}.db", StringComparison.Ordinal)
                .Split(' ')
                .Select(word => word[0] == '@' ? folder[word[1..]] : word),
        ]);

    private string[] Snapshot(string name) =>
        [
            .. Directory
                .GetFileSystemEntries(folder[name], "*", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal)
                .Select(path =>
                    Path.GetRelativePath(folder[name], path)
                    + (File.Exists(path) ? $" {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path)))}" : "")
                ),
        ];
}
