using System.Diagnostics;
using System.Text.Json.Nodes;
using LinkSim.Formats.Traces;
using LinkSim.Host.Shell;
using LinkSim.Lab.Boards;
using LinkSim.Lab.SelfTest;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;
using LinkSim.Tests.Usb;
using LinkSim.Transport;

namespace LinkSim.Tests.Boards;

[TestClass]
public sealed class SelfTestTests
{
    private static readonly BoardFaults Fitted = new() { Fitted = true };

    /// <summary>By what the self-test must say of each.</summary>
    private static readonly Dictionary<string, BoardFaults> Faults = new()
    {
        ["usb: FT601 data line 13 is stuck low"] = new() { UsbLow = 1 << 13 },
        ["usb: FT601 data lines 0 and 31 are stuck high"] = new() { UsbHigh = 0x80000001 },
        ["clocks: the link's clock has stopped"] = Fitted with { LinkClockLoss = 100 },
        ["clocks: the memory's clock has stopped"] = Fitted with { MemoryClockLoss = 100 },
        ["clocks: the link's clock is 32.4 MHz at 1.62 Gb/s, not 40.5"] = Fitted with { LinkClockLoss = 20 },
        ["clocks: the memory's clock is 196.0 MHz, not 200"] = Fitted with { MemoryClockLoss = 2 },
        ["clocks: the FT601's clock is 125.0 MHz, not 100"] = Fitted with { LinkClockLoss = 20, MemoryClockLoss = 20 },
        ["clocks: the PLL of lane 1 is not locked"] = Fitted with { SignalsLow = (BoardSignals)0x2000 },
        ["clocks: the memory or the link's clock works now, but came too late for the core's reset"] = Fitted with
        {
            SignalsHigh = BoardSignals.StartedLate,
        },
        ["memory: the DDR3 is not calibrated"] = Fitted with
        {
            SignalsLow = BoardSignals.Calibrated,
            SignalsHigh = BoardSignals.StartedLate,
        },
        ["memory: memory data line 21 is stuck low"] = new() { DataLow = 1 << 21 },
        ["memory: memory data line 2 is stuck high"] = new() { DataHigh = 1 << 2 },
        ["memory: store address bit 4 is stuck or joined to another"] = new() { AddressLow = 1 << 4 },
        ["memory: store address bit 29 is stuck or joined to another"] = new() { AddressLow = 1 << 29 },
        ["loopback: at 1.62 Gb/s, lane 2 is dead"] = new() { DeadLanes = 1 << 2 },
        ["transceivers: the receiver of lane 3 does not come out of reset at 1.62 Gb/s"] = Fitted with
        {
            SignalsLow = (BoardSignals)0x80000,
        },
        ["aux: AUX stays high while the board drives it"] = Fitted with { SignalsHigh = BoardSignals.Aux },
        ["aux: AUX stays low while the board drives it"] = Fitted with { SignalsLow = BoardSignals.Aux },
        ["hpd: HPD is low while the board drives it high"] = Fitted with { SignalsLow = BoardSignals.Hpd },
        ["hpd: HPD is high while the board drives it low"] = Fitted with { SignalsHigh = BoardSignals.Hpd },
        ["pins: high without a source: LED_EN"] = Fitted with { SignalsHigh = (BoardSignals)0x10 },
    };

    public static IEnumerable<string> Findings => Faults.Keys;

    [TestMethod]
    [DataRow("sim", "usb memory loopback")]
    [DataRow("rtl", "usb gateware clocks memory loopback")]
    public void AModelPassesWhatItHasAndTheRestIsNotTested(string board, string passed)
    {
        Surroundings.NeedBoard(board);
        JsonNode json = Linksim.Run("boards", "selftest", "--board", board, "--json").Expect(0).Json;
        ILookup<string, string> parts = json["parts"]
            .AsArray()
            .ToLookup(part => (string)part["outcome"], part => (string)part["name"]);
        Assert.IsTrue((bool)json["passed"]);
        Assert.AreEqual(passed, string.Join(' ', parts["passed"]));
        Assert.AreEqual(11, parts["passed"].Count() + parts["not-tested"].Count());
    }

    [TestMethod]
    public void ABoardWithAllItsSignalsPassesAllButWhatNeedsASource() =>
        Assert.AreEqual("usb clocks memory loopback transceivers aux hpd pins", Passed(Test("sim", Fitted)));

    [TestMethod]
    [DynamicData(nameof(Findings))]
    public void AFaultPlantedInSimIsNamed(string finding) => AssertNamed("sim", finding);

    // The last row has to pass all the parts before it.
    [TestMethod]
    [DataRow("usb: FT601 data line 13 is stuck low")]
    [DataRow("usb: FT601 data lines 0 and 31 are stuck high")]
    [DataRow("clocks: the link's clock has stopped")]
    [DataRow("clocks: the memory's clock has stopped")]
    [DataRow("clocks: the memory's clock is 196.0 MHz, not 200")]
    [DataRow("clocks: the PLL of lane 1 is not locked")]
    [DataRow("memory: memory data line 21 is stuck low")]
    [DataRow("memory: store address bit 29 is stuck or joined to another")]
    [DataRow("pins: high without a source: LED_EN")]
    public void AFaultPlantedInRtlIsNamed(string finding) => AssertNamed("rtl", finding);

    [TestMethod]
    public void AFailureGivesExitCode3AndSaysWhatToCheck()
    {
        using StringWriter output = new(),
            error = new();
        var terminal = new Terminal(output, error, () => null, false, default)
        {
            Cable = board =>
            {
                board.Dispose();
                return BoardCatalog.Open("sim", new BoardOptions { Faults = new() { DataLow = 1 } });
            },
        };
        Assert.AreEqual(3, Host.Cli.Run(["boards", "selftest"], terminal));
        Assert.Contains("For memory, check the DDR3's pins", output.ToString());
        Assert.Contains("FAIL  memory: memory data line 0 is stuck low", output.ToString());
    }

    [TestMethod]
    public void ASilentDeviceFailsAtUsb()
    {
        using var board = new ScriptedBoard((_, _) => { });
        PartResult failure = new SelfTestRun(board, default).Run().Failure;
        Assert.AreEqual(("usb", "the board does not answer"), (failure.Name, failure.Detail));
    }

    [TestMethod]
    public void ABoardWithoutProbeIsTestedAsFarAsItCanBe()
    {
        using var board = new FirstGateware(BoardCatalog.Open("sim"));
        SelfTestResult result = new SelfTestRun(board, default).Run();
        Assert.IsNull(result.Failure);

        // Whether the speed passes depends on this machine.
        Assert.AreEqual("usb memory loopback pins", Passed(result).Replace(" usb-speed", "", StringComparison.Ordinal));
    }

    [TestMethod]
    [DataRow("sim")]
    [DataRow("rtl")]
    public void OtherCommandsRefuseABoardThatStartedWithoutItsMemory(string name)
    {
        using IBoard board = Open(name, Fitted with { SignalsHigh = BoardSignals.StartedLate });
        var refusal = Assert.ThrowsExactly<BoardException>(() => new BoardClient(board, new TraceFanOut()));
        Assert.Contains("boards selftest", refusal.Message);
    }

    [TestMethod]
    public void WithoutTheLinksClockAProbeIsAnsweredHoweverOftenTheBoardIsGreeted()
    {
        // Each Hello leaves a word in a queue of 32 that the link's clock would empty.
        using IBoard board = Open("rtl", new BoardFaults { LinkClockLoss = 100 });
        var writer = new MessageWriter(board.Output);
        for (int i = 0; i < 40; i++)
        {
            writer.Write(MessageType.Hello, 0, WireFormat.Version);
        }

        var client = new BoardClient(board, new TraceFanOut(), toProbe: true);
        Assert.IsTrue(client.Capabilities.IsUnready);
        Assert.AreEqual(0, client.Probe().Value.LinkCount);
    }

    [TestMethod]
    public void TheRtlBoardTellsTheIdThatBoardsLists()
    {
        Surroundings.NeedBoard("rtl");
        JsonNode asked = Linksim.Run("boards", "--board", "rtl", "--json").Expect(0).Json["boards"][0];
        Assert.Contains($"Verilator, id {asked["gateware"]} ", Linksim.Run("boards").Out);
    }

    [TestMethod]
    public void ABoardNamedBeforeTheSubcommandIsTheOneTested() =>
        Assert.Contains("'nonesuch'", Linksim.Run("boards", "--board", "nonesuch", "selftest").Expect(2).Error);

    [TestMethod]
    public void TheBuildScriptGivesTheCoreTheSameId()
    {
        bool installed = Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, "tclsh")));
        Surroundings.Need(installed ? null : "tclsh is not installed.");
        using Process tcl = Process.Start(
            new ProcessStartInfo("tclsh")
            {
                WorkingDirectory = Path.Combine(Surroundings.Root, "hdl"),
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        tcl.StandardInput.WriteLine("source boards/genesys2/gateware_id.tcl; puts [gateware_id rtl boards/genesys2]");
        tcl.StandardInput.Close();
        Assert.MatchesRegex($"^[0-9a-f]{{8}}{Gateware.BuiltIn}$", tcl.Finish().Out.Trim());
    }

    private static void AssertNamed(string board, string finding)
    {
        SelfTestResult result = Test(board, Faults[finding]);
        Assert.AreEqual(finding, $"{result.Failure?.Name}: {result.Failure?.Detail}");
        Assert.IsNotEmpty(result.Failure.Check);
        Assert.DoesNotContain(
            part => part.Outcome != PartOutcome.NotTested,
            result.Parts.SkipWhile(part => part != result.Failure).Skip(1)
        );
    }

    private static IBoard Open(string name, BoardFaults faults)
    {
        Surroundings.NeedBoard(name);
        return BoardCatalog.Open(name, new BoardOptions { Faults = faults });
    }

    private static SelfTestResult Test(string name, BoardFaults faults)
    {
        using IBoard board = Open(name, faults);
        return new SelfTestRun(board, default).Run();
    }

    private static string Passed(SelfTestResult result) =>
        string.Join(' ', result.Parts.Where(part => part.Outcome == PartOutcome.Passed).Select(part => part.Name));
}
