using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Link;

/// <summary>Checks the framer's symbols against the published layout, without the deframer's help.</summary>
[TestClass]
[TestCategory("Kernel")]
public sealed class FramingTests
{
    private static readonly VideoTiming Uhd = new(533_280, new(3840, 4000, 48, 32, true), new(2160, 2222, 3, 5, false));

    [TestMethod]
    public void TheMsaGroupsGoToTheirLanes()
    {
        // Mvid / Nvid = 533280 / 540000 = 1111 / 1125.
        const string a = "0004570FA008AE0020",
            b = "0004570070003B8005",
            c = "0004570F0008700000",
            d = "000457000465210000";
        string[][] expected =
        [
            [a + b + c + d],
            [a + c, b + d],
            [a, b, c, d],
        ];
        foreach (string[] lanes in expected)
        {
            var framer = new LineFramer(lanes.Length, true);
            framer.SetPlan(FramePlan.For(Uhd, new PixelFormat(8), new(4, LinkRate.Hbr2)));
            Symbols line = framer.Blank(withAttributes: true, out int length).Symbols.Slice(0, length);
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                Assert.Contains($"<5C><5C>{lanes[lane]}<FD>", Lane(line, lane, lanes.Length));
            }
        }
    }

    [TestMethod]
    [DataRow(1, false, "<1C>090000090000090000090000")]
    [DataRow(2, true, "<1C><7C><7C><1C>090000090000")]
    [DataRow(4, true, "<1C><7C><7C><1C>090000")]
    public void TheIdlePatternHasOneGroupIn8192AndAnSrIn512(int lanes, bool enhanced, string group)
    {
        var framer = new LineFramer(lanes, enhanced);
        for (int period = 0; period <= 512; period++)
        {
            Symbols line = framer.Idle(out int length).Symbols;
            Assert.AreEqual(8192 * lanes, length);
            Assert.AreEqual(
                (period % 512 == 0 ? group : group.Replace("1C", "BC", StringComparison.Ordinal)).TrimEnd('0'),
                Lane(line.Slice(0, 40 * lanes), lanes - 1, lanes).Trim('0')
            );
        }
    }

    [TestMethod]
    public void ActiveLinesAreTransferUnitsOf64AtThePixelRate() =>
        Gen.Select(Seeded.Lanes, Seeded.Depths, Gen.Int[60, 2000], Gen.Double[0.05, 1])
            .ForAll(100, test =>
            {
                var (lanes, bpc, width, load) = test;
                int clock = (int)(load * lanes * 8 * 270_000 / (3 * bpc));
                var timing = new VideoTiming(clock, new(width, width + 100, 1, 1, true), new(4, 60, 1, 1, true));
                if (
                    FramePlan.TryCreate(timing, new PixelFormat(bpc), new(lanes, LinkRate.Hbr), out FramePlan plan) is
                    { } problem
                )
                {
                    Assert.Contains("over the limit", problem);
                    return;
                }

                var framer = new LineFramer(lanes, false);
                framer.SetPlan(plan);
                byte[] packed = [.. Enumerable.Repeat((byte)0xDD, (int)plan.LineBytes)];
                string lane = Lane(
                    framer.Active(packed, false, out int length).Symbols.Slice(0, length),
                    lanes - 1,
                    lanes
                );
                string active = Regex
                    .Match(lane, "^0+<FB>(.*DD)<1C>")
                    .Groups[1]
                    .Value.Replace("<FE>", "S")
                    .Replace("<F7>", "E")
                    .Replace("DD", "d")
                    .Replace("00", "-");
                string[] units = [.. active.Chunk(64).Select(unit => new string(unit))];
                Assert.AreEqual((((width + lanes - 1) / lanes * 3 * bpc) + 7) / 8, active.Count('d'));
                Assert.MatchesRegex("^d+$", units[^1]);
                foreach (string unit in units[..^1])
                {
                    Assert.MatchesRegex("^d*(S-*E|E)?$", unit);
                    Assert.AreEqual(64 * load, unit.Count('d'), 1.01);
                }

                long symbols = Enumerable
                    .Range(0, 1000)
                    .Sum(_ => framer.Blank(false, out int each) is null ? 0L : each / lanes);
                Assert.AreEqual(1000.0 * (width + 100) * 270_000 / clock, symbols, 4);
            });

    [TestMethod]
    public void TheVectorDeframerEqualsTheScalarOneOnAnySymbols() =>
        Gen.Select(Seeded.Lanes, Gen.Int[2, 300], Gen.Int[1, 700])
            .ForAll(150, test =>
            {
                var (lanes, rarity, cut) = test;
                Symbols pattern = RandomSymbols.Make(6000, cut, rarity),
                    symbols = RandomSymbols.Make(6000 * lanes, rarity, 3000);
                for (int time = 0; time < pattern.Length; time++)
                {
                    if (pattern.Control[time] != 0)
                    {
                        symbols.Put(time, lanes, pattern.Bytes[time], control: true);
                    }
                }

                AssertDeframedAlike(symbols, lanes, cut);
            });

    [TestMethod]
    public void TheVectorDeframerEqualsTheScalarOneOnTransferUnitsWithStraySymbols() =>
        Gen.Select(Seeded.Lanes, Gen.OneOf(64, 64, 64, 32, 63), Gen.Int[0, 12], Gen.Int[1, 1500])
            .ForAll(300, test =>
            {
                var (lanes, unit, strays, cut) = test;
                const int units = 40;
                var random = new Random(cut);
                Symbols symbols = RandomSymbols.Make((3 + (units * unit)) * lanes, cut, int.MaxValue);
                symbols.Put(0, lanes, ControlSymbol.ScramblerReset, control: true);
                symbols.Put(1, lanes, ControlSymbol.BlankingEnd, control: true);
                for (int start = 2; start < 2 + (units * unit); start += unit)
                {
                    // In the last place, the FE overwrites the FS.
                    symbols.Put(start + random.Next(unit), lanes, ControlSymbol.FillStart, control: true);
                    symbols.Put(start + unit - 1, lanes, ControlSymbol.FillEnd, control: true);
                }

                for (int i = 0; i < strays; i++)
                {
                    int width = random.Next(2) == 0 ? 1 : lanes;
                    byte stray = random.GetItems(RandomSymbols.KSymbols, 1)[0];
                    symbols.Put(random.Next(2 * lanes, symbols.Length) / width, width, stray, control: true);
                }

                symbols.Put(2 + (units * unit), lanes, ControlSymbol.BlankingStart, control: true);
                Assert.AreNotEqual("", AssertDeframedAlike(symbols, lanes, cut));
            });

    private static string AssertDeframedAlike(Symbols symbols, int lanes, int cut)
    {
        var reports = new List<string>();
        foreach (VectorWidth width in Seeded.Widths.Prepend(VectorWidth.Scalar))
        {
            var (listener, planes) = (new Listener(), new PlanePair((cut * lanes) + 64));
            var deframer = new Deframer(lanes, listener, width);
            for (int at = 0; at < symbols.Length; at += cut * lanes)
            {
                int length = Math.Min(cut * lanes, symbols.Length - at);
                symbols.Slice(at, Math.Min(planes.Capacity, symbols.Length - at)).CopyTo(planes.Symbols);
                deframer.Take(planes, length);
            }

            reports.Add(listener.Log.ToString());
        }

        return Assert.ContainsSingle(reports.Distinct());
    }

    private static string Lane(Symbols symbols, int lane, int lanes)
    {
        var text = new StringBuilder();
        for (int i = lane; i < symbols.Length; i += lanes)
        {
            text.Append(symbols.Control[i] != 0 ? $"<{symbols.Bytes[i]:X2}>" : $"{symbols.Bytes[i]:X2}");
        }

        return text.ToString();
    }

    private sealed class Listener : IStreamListener
    {
        public StringBuilder Log { get; } = new();

        public void OnLine(ReadOnlySpan<byte> data, int bytesPerLane, int chunks, long begun, long time) =>
            Log.Append((time, bytesPerLane, chunks, Convert.ToHexString(data)));

        public void OnBlankingId(BlankingId id, bool otherSeed, bool enhanced, long time) =>
            Log.Append((time, id, otherSeed, enhanced));

        public void OnAttributes(in StreamAttributes attributes, long time) => Log.Append((time, attributes.Mvid));

        public void OnSecondary(ReadOnlySpan<byte> data, int lanes, long time) =>
            Log.Append((time, lanes, Convert.ToHexString(data)));
    }
}
