using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using CsCheck;
using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

/// <summary>
/// The C# model and the gateware share no logic. Given the same commands, they must tell the same story.
/// </summary>
[TestClass]
public sealed partial class AgreementTests
{
    // As docs/reference/hardware.md states them: an event's time from the last thing that the source did, and the lag
    // of what the symbols cause.
    private const int ControlMicroseconds = 3,
        StreamMicroseconds = 100;

    [TestInitialize]
    public void NeedVerilator() => Surroundings.NeedBoard("rtl");

    [TestMethod]
    public void RandomModesGiveTheSameAuxStatesTimingAndCrcs() =>
        BoardSuite.RandomPanels.ForAll(12, panel => Compare(panel, rig =>
            {
                rig.Run().Clean();

                // How often a picture repeats depends on how long its upload takes, and TEST_CRC's count with it.
                return rig.Trace.Events.Select(e =>
                    e is AuxEvent { IsReply: true, Bytes.Length: 8 } crc ? crc with { Bytes = crc.Bytes[..7] } : e
                );
            }));

    [TestMethod]
    public void RandomAuxSequencesGetTheSameReplies()
    {
        Gen<int> addresses = Gen.Frequency(
            (
                6,
                Gen.OneOf(
                    0x000,
                    0x100,
                    0x101,
                    0x102,
                    0x103,
                    0x10A,
                    0x200,
                    0x204,
                    0x210,
                    0x240,
                    0x270,
                    0x300,
                    0x600,
                    0x700,
                    0x7F8,
                    0x2000,
                    0x200A,
                    0x27F8
                )
            ),
            (1, Gen.Int[0, 0xFFFFF])
        );
        Gen<byte[]> native = Gen.Select(Gen.Bool, addresses, Gen.Byte.Array[1, 16], (write, at, data) =>
            (byte[])
                [
                    (byte)((write ? 0x80 : 0x90) | (at >> 16)),
                    (byte)(at >> 8),
                    (byte)at,
                    (byte)(data.Length - 1),
                    .. write ? data : [],
                ]
        );
        Gen<byte[]> i2c = Gen.Select(
            Gen.OneOf(0, 1, 2, 4, 5, 5, 6),
            Gen.OneOf(0x50, 0x50, 0x30, 0x51),
            Gen.Byte[0, 3].Array[0, 16],
            (command, device, data) =>
                (byte[])
                    [
                        (byte)(command << 4),
                        0,
                        (byte)device,
                        .. data.Length == 0 ? [] : new[] { (byte)(data.Length - 1) },
                        .. (command & 3) == 0 ? data : [],
                    ]
        );
        Gen.Frequency((5, native), (4, i2c), (1, Gen.Byte.Array[1, 20]))
            .Array[40]
            .ForAll(6, requests => Compare(TinyPanels.Text(edidBlocks: 5), rig =>
                {
                    rig.Bench.Train();
                    Array.ForEach(requests, request => rig.Client.Aux(request));
                    Array.ForEach([0x100, 0x200, 0x210, 0x270, 0x300, 0x600, 0x720], address => rig.Read(address, 16));
                    return rig.Trace.Events;
                }));
    }

    [TestMethod]
    public void EveryCodeGroupIsCountedAndDecodedAlike()
    {
        using var folder = new TempFolder();
        ushort[] words = [.. MemoryMarshal.Cast<byte, ushort>(Cli.DecodeTests.Recording())];
        bool[] disparities = [false, false];
        int damaged = 0;
        for (int i = 0; i < words.Length; i++)
        {
            // Lane 1 does not steer the sink, so anything may stand in for one of its data symbols.
            bool hit = i > 4000 && i % 2 == 1 && words[i] < 0x100 && i / 2 % 23 == 0 && i < words.Length - 200;
            int code = Code8b10b.Encode((byte)words[i], words[i] > 0xFF, ref disparities[i % 2]);
            if (hit)
            {
                code = damaged * 7 % 1024;
                damaged++;
            }

            words[i] = (ushort)code;
        }

        string path = folder.Write("damaged.10b", MemoryMarshal.AsBytes(words.AsSpan()).ToArray());
        string[] traces = Array.ConvertAll(["sim", "rtl"], board =>
        {
            Assert.IsGreaterThan(
                4000,
                (int)
                    Linksim
                        .Run("decode", path, "--lanes", "2", "--assr", "--board", board, "--json", "--out", folder.Path)
                        .Expect(1)
                        .Json["link"]["symbolErrors"]
            );
            return string.Join(
                '\n',
                Regex
                    .Matches(File.ReadAllText(folder["trace.jsonl"]), "\"(frame-received\".*|symbolErrors\":[^]]*)")
                    .Select(match => match.Value)
            );
        });
        Assert.IsGreaterThan(150, traces[0].Split('\n').Distinct().Count());
        Assert.AreEqual(traces[0], traces[1]);
    }

    private static void Compare(string panel, Func<Rig, IEnumerable<ITraceEvent>> act)
    {
        var stories = Array.ConvertAll(["sim", "rtl"], board =>
        {
            using var rig = new Rig(board, TinyPanels.Parse(panel));
            return Story(act(rig).ToList());
        });
        foreach (string thread in stories.SelectMany(story => story.Select(group => group.Key)).Distinct())
        {
            var (sim, rtl) = (stories[0][thread].ToList(), stories[1][thread].ToList());
            Assert.AreEqual(
                string.Join('\n', sim.Select(e => e.Text)),
                string.Join('\n', rtl.Select(e => e.Text)),
                thread
            );
            foreach (var (expected, actual) in sim.Zip(rtl))
            {
                Assert.AreEqual(
                    expected.Since.Microseconds,
                    actual.Since.Microseconds,
                    thread is "aux" or "hpd" ? ControlMicroseconds : StreamMicroseconds,
                    $"{thread} {expected.Text}"
                );
            }
        }
    }

    /// <summary>
    /// Sorts a trace into threads whose order is fixed. Times are from the source's last act, since each of its
    /// commands takes a microsecond or two on the gateware and none in the model. The sink's state is taken as each
    /// request finds it.
    /// </summary>
    private static ILookup<string, (string Text, BoardTime Since)> Story(List<ITraceEvent> events)
    {
        var story = new List<(string Thread, string Text, BoardTime Since)>();
        var (act, status) = (BoardTime.Zero, SinkStatus.None);
        foreach (ITraceEvent e in events)
        {
            string thread = e switch
            {
                AuxEvent => "aux",
                PinEvent { Pin: Pins.LedPwm }
                or FrameSentEvent { Fresh: false }
                or FrameReceivedEvent { Frame.TotalLines: 0 }
                or CountersEvent
                or StatusEvent => null,
                PinEvent pin => pin.Name,
                _ => e.Kind,
            };
            bool timed = e is AuxEvent { IsReply: true } or PinEvent { Pin: Pins.Hpd } or AttributesEvent;
            string text = e switch
            {
                NoteEvent note when note.Text.Contains("HPD", StringComparison.Ordinal) => "HPD",
                FrameReceivedEvent received => (
                    received.Frame with
                    {
                        TotalSymbols = 0,
                        Flags = received.Frame.Flags & ~FrameFlags.SecondBuffer,
                    }
                ).ToString(),
                FrameSentEvent sent => Fields(sent with { LateFrames = 0 }),
                _ => Fields(e),
            };
            if (thread is not null && !(e is FrameReceivedEvent && story.Exists(earlier => earlier.Text == text)))
            {
                story.Add(
                    (
                        thread,
                        e is AuxEvent { IsReply: true } ? text
                        : e is AuxEvent
                            ? $"{text} {status & (SinkStatus.Aligned | SinkStatus.VideoValid | (SinkStatus)0xFFFF)}"
                        : text,
                        timed ? e.Time - act : default
                    )
                );
            }

            status = e is StatusEvent changed ? changed.Status : status;
            act = e is AuxEvent or TransmitterEvent or PinEvent { Pin: not (Pins.Hpd or Pins.LedPwm) } ? e.Time : act;
        }

        return story.ToLookup(each => each.Thread, each => (each.Text, each.Since));
    }

    private static string Fields(ITraceEvent e)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            e.WriteFields(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }
}
