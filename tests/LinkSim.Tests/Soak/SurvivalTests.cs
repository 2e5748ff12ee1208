using System.Diagnostics;
using System.IO.Pipelines;
using LinkSim.Host.Shell;
using LinkSim.Tests.Support;
using LinkSim.Transport;

namespace LinkSim.Tests.Soak;

/// <summary>However a soak is broken up, its totals are those of one that was not.</summary>
[TestClass]
public sealed class SurvivalTests : IDisposable
{
    private const int Iterations = 60;

    private readonly SoakRig rig = new();

    public void Dispose() => rig.Dispose();

    [TestMethod]
    public void KilledAtRandomMoments()
    {
        Surroundings.Slow();
        var random = new Random(1);
        var reached = new List<int>();
        for (int round = 0; round < 6; round++)
        {
            using Process soak = Linksim.Start(rig.Arguments("broken.db", 1_000_000, "--resume"));

            // The first is killed as it starts.
            // The others are killed within an iteration, or as soon as a transaction has begun.
            int wanted = round == 0 ? 0 : reached[^1] + random.Next(1, 4);
            while (Saved() < wanted && !soak.HasExited)
            {
                Thread.Sleep(1);
            }

            SpinWait.SpinUntil(
                () => round % 2 == 1 && File.Exists(rig.Folder["broken.db-journal"]),
                round % 2 == 1 ? 1000 : random.Next(round == 0 ? 400 : 10)
            );
            soak.Kill();
            soak.WaitForExit();
            reached.Add(Saved());
        }

        Assert.IsGreaterThan(reached[1], reached[^1]);
        AssertWhole(rig.Soak("broken.db", reached[^1] + Iterations, "--resume"), reached[^1] + Iterations);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void WithItsDiskFull()
    {
        Surroundings.Slow();
        // A limit on the size of files fails writes as a full disk does.
        // The runtime's second mapping of its code is a file too.
        string[] program =
        [
            "dotnet",
            Path.Combine(AppContext.BaseDirectory, "linksim.dll"),
            .. rig.Arguments("broken.db", 1_000_000, "--resume"),
        ];
        foreach (int blocks in new[] { 8, 64 })
        {
            var start = new ProcessStartInfo(
                "sh",
                ["-c", $"trap '' XFSZ; ulimit -f {blocks}; exec \"$@\"", "sh", .. program]
            )
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
            Assert.Contains("the disk is full", Process.Start(start).Finish().Expect(2).Error);
        }

        int saved = Saved();
        Assert.IsGreaterThan(0, saved);
        AssertWhole(rig.Soak("broken.db", saved + Iterations, "--resume"), saved + Iterations);
    }

    [TestMethod]
    public void WithItsBoardDropped()
    {
        // The first board to be opened is only looked at.
        // Two are pulled out in mid-run, and one of those stays away for a try.
        int opened = 0;
        Outcome outcome = WithCable(board =>
            ++opened switch
            {
                3 or 40 => new PulledCable(board, 5),
                4 => Gone(board),
                _ => board,
            }
        );
        Assert.AreEqual(2, (int)outcome.Json["outages"]);
        Assert.AreSequenceEqual(
            ["1|The board was pulled out.", "1|The board was pulled out."],
            rig.Query("broken.db", "SELECT seconds > 0, cause FROM outages")
        );
        AssertWhole(outcome, Iterations);
    }

    [TestMethod]
    public void WithItsBoardGoneForGood()
    {
        int opened = 0;
        Assert.Contains(
            "did not come back",
            WithCable(board => ++opened < 10 ? board : Gone(board), ["--outage-limit", "1ms"]).Expect(3).Error
        );
        Assert.AreSequenceEqual(["1"], rig.Query("broken.db", "SELECT seconds IS NULL FROM outages"));
        AssertWhole(Linksim.Run("soak", "--db", rig.Folder["broken.db"], "--resume", "--json"), Iterations);
    }

    [TestMethod]
    public void Interrupted()
    {
        // Within the first iteration, which is then dropped; and again later.
        Outcome first = Interrupt(atBoard: 2).Expect(130),
            later = Interrupt(atBoard: 30);
        Assert.AreEqual((0, "incomplete"), ((int)first.Json["iterations"], (string)first.Json["verdict"]));
        Assert.IsInRange(1, 29, (int)later.Json["iterations"]);
        AssertWhole(rig.Soak("broken.db", Iterations, "--resume"), Iterations);
    }

    [TestMethod]
    public void InFourShards()
    {
        string[] shards = [.. Enumerable.Range(1, 4).Select(index => rig.Folder[$"{index}.db"])];
        int[] shares =
        [
            .. Enumerable
                .Range(1, 4)
                .Select(index => (int)rig.Soak($"{index}.db", 62, "--shard", $"{index}/4").Json["iterations"]),
        ];
        Assert.AreSequenceEqual([16, 16, 15, 15], shares);
        Assert.AreEqual(
            SoakRig.Totals(rig.Soak("whole.db", 62)),
            SoakRig.Totals(Linksim.Run(["report", .. shards.Reverse(), "--json"]).Expect(1))
        );
    }

    private static IBoard Gone(IBoard board)
    {
        board.Dispose();
        throw new BoardException("There is no board.");
    }

    private int Saved() =>
        File.Exists(rig.Folder["broken.db"])
        && rig.Query("broken.db", "SELECT 1 FROM sqlite_schema WHERE name = 'iterations'").Count > 0
            ? rig.Rows("broken.db").Count
            : 0;

    private Outcome Interrupt(int atBoard)
    {
        using var interrupt = new CancellationTokenSource();
        return WithCable(
            board =>
            {
                if (--atBoard == 0)
                {
                    interrupt.Cancel();
                }

                return board;
            },
            ["--resume"],
            interrupt.Token
        );
    }

    private Outcome WithCable(Func<IBoard, IBoard> cable, string[] more = null, CancellationToken interrupt = default)
    {
        StringWriter output = new(),
            error = new();
        int code = Host.Cli.Run(
            rig.Arguments("broken.db", Iterations, more ?? []),
            new Terminal(output, error, () => null, false, interrupt) { Cable = cable }
        );
        return new Outcome(code, output.ToString(), error.ToString());
    }

    private void AssertWhole(Outcome resumed, int iterations)
    {
        Outcome whole = rig.Soak("whole.db", iterations).Expect(1);
        Assert.IsInRange(1, iterations / 3, (int)whole.Json["failed"]);
        Assert.AreEqual(SoakRig.Totals(whole), SoakRig.Totals(resumed.Expect(1)));
        Assert.AreSequenceEqual(rig.Rows("whole.db"), rig.Rows("broken.db"));
        Assert.AreSequenceEqual(["ok"], rig.Query("broken.db", "PRAGMA integrity_check"));
    }

    /// <summary>A board whose answers fail after so many reads, as those of one on USB do when it goes.</summary>
    private sealed class PulledCable(IBoard board, int reads) : PipeReader, IBoard
    {
        public string Name => board.Name;

        public IConnector Connector => null;

        public PipeReader Input => this;

        public PipeWriter Output => board.Output;

        public override ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default) =>
            reads-- > 0
                ? board.Input.ReadAsync(cancellationToken)
                : throw new BoardException("The board was pulled out.");

        public override bool TryRead(out ReadResult result)
        {
            result = default;
            return false;
        }

        public override void AdvanceTo(SequencePosition consumed) => board.Input.AdvanceTo(consumed);

        public override void AdvanceTo(SequencePosition consumed, SequencePosition examined) =>
            board.Input.AdvanceTo(consumed, examined);

        public override void CancelPendingRead() => board.Input.CancelPendingRead();

        public override void Complete(Exception exception = null) => board.Input.Complete(exception);

        public void Dispose() => board.Dispose();
    }
}
