using System.Text;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Reports.Folders;
using LinkSim.Tests.Support;
using LinkSim.Vm.Running;

namespace LinkSim.Tests.Cli;

/// <summary>A folder that holds a guest's results is used again.</summary>
[TestClass]
public sealed class GuestFolderTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void TheNextRunTakesAGuestsLogAway(bool panicsAtOnce)
    {
        SaveGuestRun(panicsAtOnce);
        Assert.IsTrue(File.Exists(folder["out/guest-dmesg.txt"]));

        Run().Expect(0);

        Assert.IsFalse(File.Exists(folder["out/guest-dmesg.txt"]));
    }

    [TestMethod]
    public void AGuestsReportsCanBeMadeAgainInPlaceAndElsewhere()
    {
        SaveGuestRun();

        Linksim.Run("report", folder["out"]).Expect(0);
        Linksim.Run("report", folder["out"], "--out", folder["copy"]).Expect(0);
        Linksim.Run("report", folder["out"], "--out", folder["copy"]).Expect(0);

        Assert.Contains("the trial begins", File.ReadAllText(folder["copy/guest-dmesg.txt"]));
    }

    [TestMethod]
    public void AUsersOwnLogOfThatNameStays()
    {
        const string Mine = "[    0.000000] Linux version 6.1.0\n";
        Run().Expect(0);
        folder.Write("out/guest-dmesg.txt", Mine);

        Run().ExpectRefusal("was not saved by LinkSim");

        Assert.AreEqual(Mine, File.ReadAllText(folder["out/guest-dmesg.txt"]));
    }

    [TestMethod]
    public void ReplacingAGuestCommandsOutputLeavesAUsersPanel()
    {
        Run().Expect(0);
        folder.Write("out/command.log", "an earlier command's output\n");
        folder.Write("out/panel.toml", TinyPanels.Text());

        new ReportFolder(folder["out"]).Claim([.. FileNames.OfRun, SavedFiles.LogName]);

        Assert.AreEqual(folder["out/panel.toml"], Directory.GetFiles(folder["out"]).Single());
    }

    private Outcome Run() =>
        Linksim.Run(
            "run",
            "--panel",
            folder.Write("tiny.toml", TinyPanels.Text()),
            "--frames",
            "1",
            "--out",
            folder["out"]
        );

    private void SaveGuestRun(bool panicsAtOnce = false)
    {
        using var bench = ManualBench.Open(
            TinyPanels.Default,
            new BenchOptions { OutputFolder = folder["out"] },
            new TraceScope(TraceScope.Driver.Shows | Evidence.KernelLog)
        );
        var log = new GuestLog(bench.Port);
        if (panicsAtOnce)
        {
            log.AddLastWords("[    5.200000] Kernel panic - not syncing: early\r\n");
        }
        else
        {
            log.Add(Encoding.UTF8.GetBytes("12,400,5000000,-;linksim: the trial begins\n"));
        }

        bench.Finish();
    }
}
