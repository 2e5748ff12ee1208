using CsCheck;
using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    /// <summary>
    /// Small panels of every lane count, rate and depth, from nearly empty transfer units to full ones.
    /// </summary>
    internal static Gen<string> RandomPanels { get; } =
        from lanes in Seeded.Lanes
        from rate in Gen.OneOf(1620, 2700, 5400)
        from bpc in Seeded.Depths
        from width in Gen.Int[24, 400]
        from height in Gen.Int[1, 12]
        from vBlank in Gen.Int[1, 5]
        from percent in Gen.Frequency((3, Gen.Int[5, 100]), (1, Gen.Int[97, 100]))
        select TinyPanels.Text(
            lanes,
            $"{rate / 1000.0}",
            bpc,
            width,
            height,
            60,
            vBlank + (1600 * percent * 8 * lanes / (300 * bpc) / (width + 60)),
            (int)(percent * 8L * lanes * rate / (3 * bpc))
        );

    protected virtual int RandomCases => 60;

    [TestMethod]
    public void RandomModesArriveWithTheirTimingAndTheCrcOfTheDefinition() =>
        Gen.Select(RandomPanels, Gen.Bool, Gen.Bool)
            .ForAll(RandomCases, test =>
            {
                var (text, enhanced, assr) = test;
                Panel panel = TinyPanels.Parse(text);
                VideoTiming timing = panel.Modes[0].Timing;
                using var rig = new Rig(
                    Board,
                    panel,
                    $"source.enhanced_framing={enhanced}; source.transmit_assr={assr}; source.announce_assr={assr}"
                );
                RunResult result = rig.Run().Clean();

                var last = new Frame(timing.Width, timing.Height, new PixelFormat(panel.Bpc));
                for (int y = 0; y < last.Height; y++)
                {
                    Picture.Pattern("noise").Draw(last.Line(y), new Canvas(last.Width, last.Height, last.Format), 2, y);
                }

                Assert.AreEqual(
                    Definitions.FrameCrc(Definitions.Samples(last.Pixels, panel.Bpc), panel.Bpc),
                    result.LastCrc
                );
                Assert.AreEqual(MeasuredMode.From(timing, panel.Bpc), result.Mode);
                Assert.AreEqual((3, 0), (result.FramesFresh, result.FramesMismatched));
                Assert.AreEqual(
                    enhanced,
                    rig.Trace.Of<FrameReceivedEvent>()[^1].Frame.Flags.HasFlag(FrameFlags.Enhanced)
                );
            });

    [TestMethod]
    [DataRow(1, 6)]
    [DataRow(2, 6)]
    [DataRow(4, 6)]
    [DataRow(4, 8)]
    public void TheKeptFrameIsThePictureToTheEndOfA1366PixelLine(int lanes, int bpc)
    {
        using var folder = new TempFolder();
        byte[] pixels = Seeded.Bytes(1366 * 5 * 3, lanes);
        using (
            var rig = new Rig(
                Board,
                TinyPanels.Parse(TinyPanels.Text(lanes, bpc: bpc, width: 1366, height: 5, clockKhz: 76_420)),
                folder: folder.Path
            )
        )
        {
            rig.Bench.Send(Picture.Pattern("noise"), 2);
            rig.Bench.Send(Picture.Load(folder.Write("in.bmp", ImageFiles.Encode("bmp", pixels, 1366, 5))));
            rig.Bench.Finish().Clean();
        }

        Seeded.AssertSame(
            [.. pixels.Select(sample => bpc == 8 ? sample : (byte)((sample & 0xFC) | (sample >> 6)))],
            ImageFiles.Read(folder["frame.png"]).Data
        );
    }

    [TestMethod]
    public void ThePanelShowsVideoAfterT7AndItsOwnBlackWithoutVideo()
    {
        using Rig rig = Open();
        rig.Bench.Train();
        Assert.AreEqual("00", rig.Read(0x205));
        rig.Bench.Send(Picture.Pattern("bars"));
        Assert.AreEqual("01", rig.Read(0x205));
        rig.Client.Write(Register.Pattern, (uint)LinkPattern.Idle);
        rig.Wait(1000, WaitCondition.VideoStopped);
        Assert.AreEqual("77 77 01 00", rig.Read(0x202, 4));

        var states = rig.Trace.Of<StatusEvent>();
        Assert.AreEqual(
            300,
            (
                states.First(e => e.Display == "video").Time
                - states.First(e => e.Status.HasFlag(SinkStatus.VideoValid)).Time
            ).Microseconds,
            2
        );
        Assert.AreEqual("black", states[^1].Display);
    }

    [TestMethod]
    public void TestCrcCountsFramesOnlyWhileItIsSwitchedOn()
    {
        using Rig rig = Open();
        FrameCrc crc = rig.Bench.Send(Picture.Pattern("noise")).Value;
        byte[] first = rig.Bench.ReadDpcd(0x240, 7);
        Assert.AreEqual(
            crc,
            new FrameCrc(
                BitConverter.ToUInt16(first, 0),
                BitConverter.ToUInt16(first, 2),
                BitConverter.ToUInt16(first, 4)
            )
        );
        Assert.AreNotEqual(first[6], rig.Bench.ReadDpcd(0x246)[0]);
        rig.Bench.WriteDpcd(0x270, 0);
        Assert.AreEqual("00 00 00 00 00 00 20", rig.Read(0x240, 7));
    }

    [TestMethod]
    public void ThePwmPinRunsAtItsRegistersTimes()
    {
        using Rig rig = OpenPowered();
        rig.Client.Write(Register.PwmHigh, 10_000, 40_000);
        rig.Client.Write(Register.Pins, (uint)(Pins.Vccs10 | Pins.Vccs90 | Pins.LedPwm));
        rig.Wait(1200);
        PinEvent[] edges = [.. rig.Trace.Of<PinEvent>().Where(e => e.Pin == Pins.LedPwm)];
        Assert.AreSequenceEqual(
            [0, 100_000, 500_000, 600_000, 1_000_000, 1_100_000],
            edges.Select(e => (e.Time - edges[0].Time).Nanoseconds)
        );
    }
}
