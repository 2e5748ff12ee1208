using System.Diagnostics;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Tests.Support;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Guests;
using LinkSim.Vm.Qemu;
using LinkSim.Vm.Running;

namespace LinkSim.Tests.Vm;

/// <summary>A real kernel under QEMU.</summary>
[TestClass]
public sealed class GuestRunTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    [DataRow("kabylake")]
    [DataRow("tigerlake")]
    public void EveryPanelShowsARandomPicture(string gpu)
    {
        var options = new GuestOptions(Guest.Open(TestGuest.Folder), Platform.Named(gpu)) { ExpectsPicture = true };
        using var source = new GuestUnderTest(options, QemuProgram.Find());
        foreach (Panel panel in Panel.DatasheetNames.Select(Panel.Load))
        {
            Picture noise = Picture.Pattern("noise", seed: 7);
            using var reference = Bench.Open(panel);
            reference.Train();

            RunResult result = source.Run(new Trial("", panel, new BenchOptions()) { Picture = noise }, default);

            Assert.IsTrue(result.Passed, result.ToJson());
            Assert.Contains("frame.crc", result.Held);
            Assert.AreEqual(reference.Send(noise), result.LastCrc, panel.Name);
        }
    }

    [TestMethod]
    public void ASeedRepeatsExactlyAndTheFrameIsWhatTheGuestDrew()
    {
        string[] noise = ["--pattern", "noise", "--seed", "3", "--out"];
        TestGuest.Run([.. noise, folder["one"]]).Expect(0);
        TestGuest.Run([.. noise, folder["two"]]).Expect(0);
        Linksim.Run(["run", "--panel", TestGuest.SmallPanel, "--frames", "1", .. noise, folder["reference"]]).Expect(0);

        Assert.AreEqual(File.ReadAllText(folder["one/trace.jsonl"]), File.ReadAllText(folder["two/trace.jsonl"]));
        CollectionAssert.AreEqual(
            File.ReadAllBytes(folder["reference/frame.png"]),
            File.ReadAllBytes(folder["one/frame.png"])
        );
    }

    [TestMethod]
    public void TheHotPlugRouteLightsThePanelToo()
    {
        var options = new GuestOptions(Guest.Open(TestGuest.Folder), Platform.KabyLake) { ExpectsPicture = true };
        using var source = new GuestUnderTest(options, QemuProgram.Find() with { NeedsHotPlug = true });

        RunResult result = source.Run(new Trial("", Panel.Load(TestGuest.SmallPanel), new BenchOptions()), default);

        Assert.IsTrue(result.Passed, result.ToJson());
    }

    [TestMethod]
    public void AMakersWrongVbtBreaksTheDatasheet()
    {
        Outcome outcome = TestGuest
            .Run("--set", "source.t10=600ms", "--set", "source.pwm=50Hz", "--set", "source.swing=1")
            .Expect(1);

        Assert.Contains("source.swing has no effect on a guest", outcome.Error);
        Assert.Contains("power.t10", outcome.Rules.Split(' '));
        Assert.Contains("backlight.frequency", outcome.Rules.Split(' '));
    }

    [TestMethod]
    [DataRow("", "", 0, null)]
    [DataRow("", "--pattern=ramp", 1, "frame.crc")]
    [DataRow("@RG16", "", 4, "gpu.unmodelled?")]
    public void AUsersProgramSetsTheMode(string format, string option, int code, string rule)
    {
        string line = $"sleep 2 | modetest -M i915 -s eDP-1:#0{format}";

        Outcome outcome = TestGuest.Run([
            .. option.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            "--",
            "sh",
            "-c",
            line,
        ]);

        outcome.Expect(code);
        Assert.Contains("setting mode 1366x768", outcome.Error);
        Assert.AreEqual(rule, outcome.Rules.Split(' ').SingleOrDefault(each => each is not ("" or "power.t8?")));
        Assert.AreEqual(format != "", outcome.LastCrc == "0000 0000 0000");
    }

    [TestMethod]
    [DataRow("echo c > /proc/sysrq-trigger", "kernel.oops", "sysrq triggered crash")]
    [DataRow("echo b > /proc/sysrq-trigger", "kernel.oops", "powered off or reset itself")]
    [DataRow("sleep 100", "kernel.hang", "after 5 s")]
    [DataRow("echo wrong; exit 7", "test.command", "exited with 7")]
    public void AGuestThatGoesWrongFails(string line, string rule, string words)
    {
        Outcome outcome = TestGuest.Run("--time-limit", "5s", "--", "sh", "-c", line).Expect(1);

        Assert.AreEqual(rule, outcome.Rules.Split(' ')[0]);
        Assert.Contains(words, outcome.Out);
    }

    [TestMethod]
    [DataRow("module_blacklist=i915", "no i915 driver")]
    [DataRow("rdinit=/none", "Kernel panic")]
    public void AKernelThatCannotBeTestedIsRefused(string option, string words) =>
        Linksim.Run("vm", "run", "--guest", TestGuest.Folder, "--append", option).ExpectRefusal(words);

    [TestMethod]
    [DataRow(false, "INT", 130)]
    [DataRow(false, "KILL", 137)]
    [DataRow(true, "TERM", 3)]
    public void ASignalLeavesNoProcessAndNoPass(bool toQemu, string signal, int code)
    {
        string[] run = ["vm", "run", "--guest", TestGuest.Folder, "--out", folder.Path];
        Process linksim = Linksim.StartInterruptible([.. run, "--", "sh", "-c", "echo started; while :; do :; done"]);
        Assert.AreEqual("started", linksim.StandardOutput.ReadLine());
        string qemu = Shell.Run($"cat /proc/{linksim.Id}/task/*/children").Out.Trim();

        Shell.Run($"kill -{signal} {(toQemu ? qemu : linksim.Id)}").Expect(0);

        Assert.DoesNotContain("PASS", linksim.Finish().Expect(code).Out);
        Assert.IsTrue(SpinWait.SpinUntil(() => !File.Exists($"/proc/{qemu}/fd/1"), TimeSpan.FromSeconds(10)));
        Assert.IsFalse(
            File.Exists(folder["result.json"]) && File.ReadAllText(folder["result.json"]).Contains("\"pass\"")
        );
    }

    [TestMethod]
    public void ASoakRunsOnAGuestAndNoticesAnother()
    {
        string[] soak =
        [
            "soak",
            "--db",
            folder["soak.db"],
            "--guest",
            TestGuest.Folder,
            "--panel",
            TestGuest.SmallPanel,
            "--json",
        ];

        Outcome outcome = Linksim.Run([.. soak, "--iterations", "4"]);

        Assert.AreEqual(4, (int)outcome.Json["iterations"], outcome.Out);
        Assert.Contains(
            "tigerlake",
            Linksim.Run([.. soak, "--iterations", "5", "--resume", "--gpu", "tigerlake"]).Error
        );
    }
}
