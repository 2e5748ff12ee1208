using System.Diagnostics;
using LinkSim.Host.Shell;
using LinkSim.Lab.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Usb;

/// <summary>What a user does with the device that <c>linksim serve usbip</c> offers. It runs in the guest.</summary>
internal static class ServedScenarios
{
    private static readonly TempFolder Folder = new();

    /// <summary>A frame is 300 KB, more than a credit window.</summary>
    private static readonly string[] Run =
    [
        "run",
        "--board",
        "usb",
        "--panel",
        Folder.Write("panel.toml", TinyPanels.Text(width: 1000, height: 100, clockKhz: 250_000)),
        "--pattern",
        "noise",
        "--out",
        Folder["out"],
    ];

    public static void TheKernelSeesASuperSpeedFt601AndOneImporterAtATime()
    {
        Assert.AreEqual(
            ("5000", "601f"),
            (
                File.ReadAllText("/sys/bus/usb/devices/2-1/speed").Trim(),
                File.ReadAllText("/sys/bus/usb/devices/2-1/idProduct").Trim()
            )
        );
        Assert.Contains("0403:601f", UsbIpTool.Run("usbip", "list", "-r", "127.0.0.1").Expect(0).Out);
        Assert.Contains("busy", UsbIpTool.Run("usbip", "attach", "-r", "127.0.0.1", "-b", "1-1").Expect(1).Error);
    }

    public static void ARunPassesAndReadsBackWhatSimDoes()
    {
        Outcome usb = Linksim.Start([.. Run, "--frames", "3", "--json"]).Finish().Expect(0);
        byte[] frame = File.ReadAllBytes(Folder["out/frame.png"]);
        Assert.AreEqual("usb", (string)usb.Json["board"]);
        Assert.AreEqual(
            Linksim
                .Run([.. Run.Select(word => word == "usb" ? "sim" : word), "--frames", "3", "--json"])
                .Expect(0)
                .LastCrc,
            usb.LastCrc
        );
        Seeded.AssertSame(File.ReadAllBytes(Folder["out/frame.png"]), frame);
    }

    public static void AWatchRaisesHpdAndFindsNoSource()
    {
        Outcome watch = Linksim.Run("watch", "--board", "usb", "--duration", "100ms").Expect(1);
        Assert.Contains("HPD high", watch.Error);
        Assert.Contains("source.absent", watch.Out);
    }

    public static void TheSelfTestPasses() =>
        Assert.MatchesRegex(
            "(?s)usb +passed.*memory +passed.*loopback +passed.*transceivers +not tested",
            Linksim.Run("boards", "selftest", "--board", "usb").Expect(0).Out
        );

    public static void BoardsSaysWhatIsWrong()
    {
        Assert.MatchesRegex(@"usb:LS-1 +an FT601 at bus 2 device \d+ +ready\n", Linksim.Run("boards").Out);
        Assert.Contains("choose usb:LS-1", Linksim.Run("aux", "read", "0", "--board", "usb:LS-2").Expect(3).Error);
        using (BoardCatalog.Open("usb:ls-1"))
        {
            Assert.Contains("not ready: it is busy", Linksim.Run("boards").Out);
        }

        Assert.Contains(
            "no permission",
            UsbIpTool
                .Run(
                    "setpriv",
                    "--reuid=65534",
                    "--regid=65534",
                    "--clear-groups",
                    "dotnet",
                    Path.Combine(AppContext.BaseDirectory, "linksim.dll"),
                    "boards"
                )
                .Out
        );
    }

    public static void AfterAHostIsKilledInMidStreamTheNextRunPasses()
    {
        Directory.Delete(Directory.CreateDirectory(Folder["out"]).FullName, recursive: true);
        using Process run = Linksim.Start([.. Run, "--frames", "100000"]);
        AwaitFrames();
        run.Kill();
        run.WaitForExit();
        Linksim.Run([.. Run, "--frames", "1"]).Expect(0);
    }

    public static void UnpluggingInMidFrameGivesExitCode3AndKeepsTheTrace()
    {
        Task<Outcome> run = StartEndless(CancellationToken.None);
        UsbIpTool.Detach();
        Assert.IsTrue(run.Wait(TimeSpan.FromSeconds(10)));
        Assert.Contains("unplugged", run.Result.Expect(3).Error);
        Assert.MatchesRegex("(?s)frame-received.*board.failed", File.ReadAllText(Folder["out/trace.jsonl"]));
        Assert.Contains("no FT601", Linksim.Run(Run).Expect(3).Error);
        UsbIpTool.Attach();
        Linksim.Run([.. Run, "--frames", "1"]).Expect(0);
    }

    public static void ASoakRecordsAnUnplugAsAnOutageAndCarriesOn()
    {
        // The second board that is opened is the first iteration's.
        StringWriter output = new(),
            error = new();
        int opened = 0;
        Task replugged = Task.CompletedTask;
        var terminal = new Terminal(output, error, () => null, false, default)
        {
            Cable = board =>
            {
                if (++opened == 2)
                {
                    UsbIpTool.Detach();
                    replugged = Task.Delay(3000).ContinueWith(_ => UsbIpTool.Attach(), TaskScheduler.Default);
                }

                return board;
            },
        };
        string[] soak =
        [
            "soak",
            "--db",
            Folder["soak.db"],
            "--plan",
            "steady",
            "--panel",
            Folder.Write("tiny.toml", TinyPanels.Text()),
            "--frames",
            "2",
            "--iterations",
            "2",
            "--board",
            "usb",
            "--json",
        ];
        var json = new Outcome(Host.Cli.Run(soak, terminal), output.ToString(), error.ToString()).Expect(0).Json;
        replugged.Wait();
        Assert.AreEqual((2, 0), ((int)json["iterations"], (int)json["failed"]));
        Assert.IsGreaterThan(0, (int)json["outages"]);
    }

    public static void CtrlCPowersThePanelDown()
    {
        using var interrupt = new CancellationTokenSource();
        Task<Outcome> run = StartEndless(interrupt.Token);
        interrupt.Cancel();
        Assert.Contains("Powered down", run.Result.Expect(130).Error);
    }

    private static Task<Outcome> StartEndless(CancellationToken interrupt)
    {
        Directory.Delete(Directory.CreateDirectory(Folder["out"]).FullName, recursive: true);
        StringWriter output = new(),
            error = new();
        Task<Outcome> run = Task.Factory.StartNew(
            () =>
                new Outcome(
                    Host.Cli.Run(
                        [.. Run, "--frames", "100000"],
                        new Terminal(output, error, () => null, false, interrupt)
                    ),
                    output.ToString(),
                    error.ToString()
                ),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        AwaitFrames();
        return run;
    }

    private static void AwaitFrames()
    {
        UsbIpTool.Until(() =>
            File.Exists(Folder["out/trace.jsonl"])
            && File.ReadAllText(Folder["out/trace.jsonl"]).Contains("Video on", StringComparison.Ordinal)
        );
        Thread.Sleep(1000);
    }
}
