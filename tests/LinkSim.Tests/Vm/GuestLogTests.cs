using System.Text;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Tests.Support;
using LinkSim.Vm.Running;

namespace LinkSim.Tests.Vm;

[TestClass]
public sealed class GuestLogTests
{
    private const string Beginning = "12,400,5000000,-;linksim: the trial begins\n";

    private static readonly TraceScope Scope = new(TraceScope.Driver.Shows | Evidence.KernelLog);

    [TestMethod]
    [DataRow(
        "WARNING: CPU: 0 PID: 90 at drivers/gpu/drm/i915/display/intel_pps.c:100 f+0x1/0x2 [i915]",
        "kernel.warning"
    )]
    [DataRow("BUG: kernel NULL pointer dereference, address: 0000000000000008", "kernel.oops")]
    [DataRow("Oops: general protection fault, probably for non-canonical address 0xdead: 0000 [#1]", "kernel.oops")]
    [DataRow("kernel BUG at mm/slub.c:419!", "kernel.oops")]
    [DataRow("Kernel panic - not syncing: sysrq triggered crash", "kernel.oops")]
    [DataRow("INFO: task kworker/0:1:12 blocked for more than 120 seconds.", "kernel.hang")]
    [DataRow("watchdog: BUG: soft lockup - CPU#0 stuck for 22s! [modetest:95]", "kernel.hang")]
    [DataRow("i915 0000:00:02.0: [drm] *ERROR* Link Training Unsuccessful", null)]
    [DataRow("i915 0000:00:02.0: firmware: failed to load i915/kbl_dmc_ver1_04.bin (-2)", null)]
    [DataRow("i915 0000:00:02.0: [drm:f [i915]] DEBUG: WARNING: not at the start", null)]
    public void OnlyWarningsCrashesAndHangsAreFindings(string line, string rule)
    {
        RunResult result = Judge(log => log.Add(Encoding.UTF8.GetBytes($"{Beginning}4,401,5250000,-;{line}\n")));

        Finding[] found =
        [
            .. result.Findings.Where(finding => finding.Rule.StartsWith("kernel.", StringComparison.Ordinal)),
        ];
        Assert.AreEqual(rule, found.SingleOrDefault()?.Rule);
        Assert.IsTrue(found.All(finding => finding is { Severity: Severity.Error, TimeUs: >= 250_000 and < 251_000 }));
        Assert.AreEqual(rule != "kernel.oops", result.Held.Contains("kernel.oops"));
    }

    [TestMethod]
    public void WhatCameBeforeTheTrialIsNotHeldAgainstIt()
    {
        RunResult result = Judge(log =>
            log.Add(Encoding.UTF8.GetBytes($"4,399,4000000,-;WARNING: at boot\n{Beginning}"))
        );

        Assert.Contains("kernel.warning", result.Held);
    }

    [TestMethod]
    public void APanicIsReadFromTheConsoleAndNothingTwice()
    {
        var trace = new TraceLog();

        Judge(
            log =>
            {
                log.Add(Encoding.UTF8.GetBytes($"{Beginning}3,401,5100000,-;first\\x0a\\x09second\n SUBSYSTEM=pci\n"));
                log.AddLastWords("[    5.100000] first\r\n[    5.200000] Kernel panic - not syncing: \u001b[2J\r\n");
                Assert.IsTrue(log.IsBroken);
            },
            trace
        );

        string[] lines = [.. trace.Of<KernelEvent>().Skip(1).Select(line => $"{line}")];
        Assert.HasCount(3, lines);
        Assert.AreEqual("[    5.100000]     second", lines[1]);
        Assert.StartsWith("[    5.200000] Kernel panic", lines[2]);
        Assert.DoesNotContain('\u001b', lines[2]);
    }

    [TestMethod]
    public void TheReportShowsTheLogAsText()
    {
        using var folder = new TempFolder();
        var options = new BenchOptions { OutputFolder = folder.Path };
        using (var bench = ManualBench.Open(Panel.Load(TestGuest.SmallPanel), options, Scope))
        {
            new GuestLog(bench.Port).Add(Encoding.UTF8.GetBytes($"{Beginning}4,401,5000100,-;WARNING: <script>\n"));
        }

        Linksim.Run("report", folder.Path);
        Assert.Contains("trouble'>WARNING: &lt;script&gt;", File.ReadAllText(folder["report.html"]));
        Assert.EndsWith("[    5.000100] WARNING: <script>\n", File.ReadAllText(folder["guest-dmesg.txt"]));
        Assert.Contains("kernel.warning", Linksim.Run("check", folder["trace.jsonl"], "--json").Expect(1).Rules);
    }

    private static RunResult Judge(Action<GuestLog> feed, TraceLog trace = null)
    {
        using var bench = ManualBench.Open(
            Panel.Load(TestGuest.SmallPanel),
            new BenchOptions { Observer = trace },
            Scope
        );
        feed(new GuestLog(bench.Port));
        return bench.Finish();
    }
}
