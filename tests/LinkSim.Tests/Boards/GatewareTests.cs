using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Native.Rtl;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Cli;
using LinkSim.Tests.Panels;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

/// <summary>What concerns only the rtl board.</summary>
[TestClass]
public sealed class GatewareTests
{
    public static IEnumerable<(string, int, string, string)> Streams => DecodeTests.Streams;

    [TestInitialize]
    public void NeedVerilator() => Surroundings.NeedBoard("rtl");

    [TestMethod]
    [DataRow("N133BGE-E51")]
    [DataRow("N133DCE-GP2")]
    [DataRow("N133HCE-EP2")]
    [DataRow("N133HCE-GP2")]
    [DataRow("N133HCG-G52")]
    public void EachPanelCarriesARandomPictureAtFullSize(string panel)
    {
        BuiltInPanelTests.AssertCarriesARandomPicture("rtl", DatasheetMode.All.First(mode => mode.Panel == panel));
    }

    [TestMethod]
    [DynamicData(nameof(Streams))]
    public void OutsideTransmittersGiveTheirListedCrc(string file, int lanes, string mode, string crc) =>
        DecodeTests.AssertDecodes("rtl", file, lanes, mode, crc);

    [TestMethod]
    [DataRow(400, 16)]
    [DataRow(480, 26)]
    [DataRow(555, 32)]
    [DataRow(600, 16)]
    public void AuxOnTheConnectorIsHeardAtAnyAllowedBitRate(int halfBitNanoseconds, int zeros)
    {
        using var rig = new Rig("rtl");
        var board = (RtlBoard)rig.Client.Board;
        rig.Client.Write(Register.SinkOptions, (uint)(SinkOptions.ConnectorAux | SinkOptions.ConnectorPins));
        board.DrivePins(Pins.Vccs10 | Pins.Vccs90);
        rig.Wait(2000, WaitCondition.HpdHigh);
        foreach (string request in new[] { "8003000200ff81", "90030002" })
        {
            // Each edge is also up to 40 ns early or late.
            string halves =
                string.Concat(Enumerable.Repeat("01", zeros))
                + "11110000"
                + string.Concat(
                    Convert
                        .FromHexString(request)
                        .SelectMany(value => $"{value:b8}")
                        .Select(bit => bit == '1' ? "10" : "01")
                )
                + "11110000";
            var jitter = new Random(halfBitNanoseconds);
            int[] edges =
            [
                0,
                .. Enumerable
                    .Range(1, halves.Length)
                    .Where(i => i == halves.Length || halves[i] != halves[i - 1])
                    .Select(i => (i * halfBitNanoseconds) + jitter.Next(-40, 41)),
            ];
            board.DriveAux([.. edges.Zip(edges[1..], (from, to) => (uint)(to - from))]);
            rig.Wait(500);
        }

        Assert.AreSequenceEqual(
            ["8003000200FF81", "00", "90030002", "0000FF81"],
            rig.Trace.Of<AuxEvent>().Select(e => Convert.ToHexString(e.Bytes))
        );
        Assert.AreEqual("", rig.Aux("90 00 00 00"), "the board's own master is cut off");
    }

    [TestMethod]
    public void EventsThatTheQueueCannotHoldAreCounted()
    {
        // An edge every 10 ns is far more than USB carries.
        using var rig = new Rig("rtl");
        rig.Client.Write(Register.PwmHigh, 1, 1);
        rig.Client.Write(Register.Pins, (uint)Pins.LedPwm);
        rig.Wait(1500);
        rig.Client.Write(Register.Pins, 0);
        rig.Wait(1000);
        rig.Bench.Finish().Error("board.lost");
    }

    [TestMethod]
    public void TheSameCommandGivesTheSameTrace()
    {
        using var folder = new TempFolder();
        string[] command =
        [
            "run",
            "--board",
            "rtl",
            "--panel",
            folder.Write("tiny.toml", TinyPanels.Text(width: 900, height: 100, clockKhz: 250_000)),
            "--pattern",
            "noise",
            "--frames",
            "4",
            "--out",
        ];
        Linksim.Run([.. command, folder["a"]]).Expect(0);
        Linksim.Run([.. command, folder["b"]]).Expect(0);
        Assert.AreEqual(File.ReadAllText(folder["a/trace.jsonl"]), File.ReadAllText(folder["b/trace.jsonl"]));
    }

    [TestMethod]
    public void Tps3AndTps4StartAtNegativeDisparityOnEveryLane()
    {
        // The first code groups of each, from a published testbench.
        const string tps3 = "17C 283 17C 283 2AA",
            tps4 = "0BC 17C 283 0BC 235";
        const string positiveTps3 = "283 17C 283 17C 2AA",
            positiveTps4 = "343 283 17C 343";
        using var folder = new TempFolder();
        var waveform = new Waveform(folder["link.vcd"], From: null, BoardTime.FromMicroseconds(150));
        using (var board = new RtlBoard(waveform, progress: null, CancellationToken.None))
        {
            var client = new BoardClient(board, new TraceLog());
            client.Write(Register.Link, TransmitterState.LinkWord(new(4, LinkRate.Rbr), true, false));
            for (int i = 0; i < 12; i++)
            {
                // Scrambled zeros leave either disparity.
                client.Write(Register.Pattern, (uint)LinkPattern.Idle);
                client.Wait(BoardTime.FromMicroseconds(1 + (i / 4)));
                client.Write(Register.Pattern, (uint)(i % 2 == 0 ? LinkPattern.Tps3 : LinkPattern.Tps4));
                client.Wait(BoardTime.FromMicroseconds(1));
            }
        }

        foreach (string lane in SentCodeGroups(waveform.Path))
        {
            // Each comes both after D10.2, and after the D11.7 that turns a positive lane.
            Assert.Contains($"2AA {tps3}", lane);
            Assert.Contains($"04B {tps3}", lane);
            Assert.Contains($"2AA {tps4}", lane);
            Assert.Contains($"04B {tps4}", lane);
            Assert.DoesNotContain(positiveTps3, lane);
            Assert.DoesNotContain(positiveTps4, lane);
        }
    }

    [TestMethod]
    public void AWaveformCoversTheSpanAskedFor()
    {
        using var folder = new TempFolder();
        Linksim
            .Run(
                "aux",
                "read",
                "0",
                "--board",
                "rtl",
                "--waveform",
                folder["aux.vcd"],
                "--waveform-span",
                "42ms..42.05ms"
            )
            .Expect(0);
        string[] lines = File.ReadAllLines(folder["aux.vcd"]);
        long[] picoseconds = [.. lines.Where(line => line.StartsWith('#')).Select(line => long.Parse(line[1..], null))];
        Assert.Contains(line => line.Contains(" ft_rxf_n ", StringComparison.Ordinal), lines);
        Assert.AreEqual(42.0, picoseconds[0] / 1e9, 0.002);
        Assert.AreEqual(42.05, picoseconds[^1] / 1e9, 0.002);
    }

    /// <summary>Each lane of the source in hex, with a word that repeats given only once.</summary>
    private static IEnumerable<string> SentCodeGroups(string waveform)
    {
        string declaration = File.ReadLines(waveform)
            .First(line => line.Contains(" codes [159:0]", StringComparison.Ordinal));
        string ending = " " + declaration.Split(' ', StringSplitOptions.RemoveEmptyEntries)[3];
        string[] words =
        [
            .. File.ReadLines(waveform)
                .Where(line => line.StartsWith('b') && line.EndsWith(ending, StringComparison.Ordinal)),
        ];

        // After the b come sixteen code groups, the last of lane 3 first.
        string Group(string word, int number) => $"{Convert.ToInt32(word.Substring(151 - (10 * number), 10), 2):X3}";
        return Enumerable
            .Range(0, 4)
            .Select(lane =>
                string.Join(' ', words.SelectMany(word => Enumerable.Range(4 * lane, 4).Select(n => Group(word, n))))
            );
    }
}
