using System.Diagnostics;
using System.Globalization;
using LinkSim.Soak.Running;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Soak;

/// <summary>Several iterations at once.</summary>
[TestClass]
public sealed class JobsTests : IDisposable
{
    private readonly SoakRig rig = new();

    public void Dispose() => rig.Dispose();

    [TestMethod]
    public void AnyNumberOfJobsGivesTheSameRowsAndFailures()
    {
        Outcome one = rig.Soak("a.db", 60, "--jobs", "1", "--shard", "2/2").Expect(1);
        Outcome five = rig.Soak("b.db", 60, "--jobs", "5", "--shard", "2/2").Expect(1);
        Assert.HasCount(30, rig.Rows("a.db"));
        Assert.AreSequenceEqual(rig.Rows("a.db"), rig.Rows("b.db"));
        Assert.AreEqual(SoakRig.Totals(one), SoakRig.Totals(five));
    }

    [TestMethod]
    public void OverlappingIterationsDoNotShortenADuration()
    {
        var clock = Stopwatch.StartNew();
        Linksim.Run("soak", "--db", rig.Folder["a.db"], "--plan", rig.Plan, "--duration", "1s", "--jobs", "8");
        double counted = double.Parse(
            rig.Query("a.db", "SELECT total(seconds) FROM iterations")[0],
            CultureInfo.CurrentCulture
        );
        Assert.IsInRange(1, clock.Elapsed.TotalSeconds, counted);
    }

    [TestMethod]
    public void APhysicalBoardTakesOneJob() =>
        Linksim
            .Run("soak", "--db", rig.Folder["a.db"], "--iterations", "1", "--board", "usb", "--jobs", "2")
            .ExpectRefusal("--jobs must be 1 on a physical board");

    [TestMethod]
    public void ResultsComeInOrderThoughALaterOneEndsFirst()
    {
        using var secondEnded = new ManualResetEventSlim();
        int Work(int item, CancellationToken cancellation)
        {
            if (item == 0)
            {
                secondEnded.Wait(cancellation);
            }

            secondEnded.Set();
            return item == 2 ? throw new BoardException("gone") : item;
        }

        List<int> results = [];
        Assert.ThrowsExactly<BoardException>(() =>
        {
            foreach (int result in Lookahead.Map(Enumerable.Range(0, 100), 2, Work, default))
            {
                results.Add(result);
            }
        });
        Assert.AreSequenceEqual([0, 1], results);
    }

    [TestMethod]
    public void WorkUnderWayIsCancelledAndWaitedFor()
    {
        using var begun = new ManualResetEventSlim();
        bool ended = false;
        int Work(int item, CancellationToken cancellation)
        {
            if (item == 1)
            {
                begun.Set();
                ended = cancellation.WaitHandle.WaitOne();
            }

            begun.Wait(CancellationToken.None);
            return item;
        }

        Assert.AreEqual(0, Lookahead.Map(Enumerable.Range(0, 100), 2, Work, default).First());
        Assert.IsTrue(ended);
    }
}
