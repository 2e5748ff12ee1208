using System.Runtime.InteropServices;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.SelfTest;

/// <summary>Trains the board's own source against its sink at each rate, and sends a frame of noise.</summary>
internal sealed class LoopbackCheck(BoardClient client)
{
    private const string Timing = "that the build met timing, in timing.txt; the loopback never leaves the FPGA";

    private const int Width = 512;
    private const int Height = 16;
    private const int LineBytes = 3 * Width;
    private const uint ListAddress = Height * LineBytes;

    /// <summary>Each takes 0.15 ms of AUX, so together they outlast a change of rate.</summary>
    private const int Polls = 40;

    private static readonly PixelFormat Format = new(8);
    private static readonly BoardTime Patience = BoardTime.FromMilliseconds(10);

    private readonly PlainSink sink = new(client);
    private uint pictures;

    public PartResult Run()
    {
        sink.PowerOn();
        foreach (LinkRate rate in client.Capabilities.LinkRates)
        {
            var link = new LinkConfiguration(PlainSink.Lanes, rate);
            if ((Train(link) ?? Send(link)) is { } problem)
            {
                return PartResult.Failed($"at {rate}, {problem}", Timing);
            }
        }

        sink.PowerOff();
        return PartResult.Passed($"4 lanes train and give the right CRC at {client.Rates()}");
    }

    private static uint LanesWhere(Func<int, bool> holds) =>
        (uint)Enumerable.Range(0, PlainSink.Lanes).Where(holds).Sum(lane => 1 << lane);

    private string? Train(LinkConfiguration link)
    {
        client.Write(Register.Link, 0);
        sink.Expect(link.Rate);
        client.Write(Register.Pattern, (uint)LinkPattern.Tps1);
        client.Write(Register.Link, TransmitterState.LinkWord(link, enhancedFraming: true, assr: false));
        LinkStatus status = Poll(each => each.HasClockRecovery(link.Lanes));
        if (LanesWhere(lane => !status[lane].ClockRecovery) is not 0 and var dead)
        {
            return $"{BusLines.NameIs("lane", dead)} dead";
        }

        client.Write(Register.Pattern, (uint)LinkPattern.Tps2);
        status = Poll(each => each.IsTrained(link.Lanes));
        if (LanesWhere(lane => status.Lane(lane) != LinkStatus.Locked) is not 0 and var unlocked)
        {
            return $"{BusLines.NameIs("lane", unlocked)} without symbol lock";
        }

        return status.Aligned ? null : "the lanes do not align";
    }

    private LinkStatus Poll(Func<LinkStatus, bool> isDone)
    {
        LinkStatus status = sink.Status();
        for (int polled = 1; polled < Polls && !isDone(status); polled++)
        {
            status = sink.Status();
        }

        return status;
    }

    private string? Send(LinkConfiguration link)
    {
        // A pixel in each symbol time fills three quarters of four lanes.
        var timing = new VideoTiming(
            PixelClockKhz: link.Rate.SymbolClockKhz,
            new TimingAxis(Width, Width + 128, 1, 2, true),
            new TimingAxis(Height, Height + 8, 1, 1, true)
        );
        FramePlan plan = FramePlan.For(timing, Format, link);
        var picture = new PictureInfo(pictures++, StoreNoise(link.Rate.Code), 0, IsDue: false);
        SinkCounters before = client.Sample();
        BoardTime start = client.Now;

        client.Write(Register.LineWords, MemoryMarshal.Cast<FramePlan, uint>([plan]));
        client.Write(Register.Pattern, (uint)LinkPattern.Video);
        client.Show(picture, ListAddress, Patience);
        client.AwaitPictures();
        client.Wait(timing.FramePeriod * 3);

        SinkCounters after = client.Sample();
        if (LanesWhere(lane => after.Errors(lane) != before.Errors(lane)) is not 0 and var noisy)
        {
            return $"there are symbol errors on {BusLines.Name("lane", noisy)}";
        }

        if (client.Events.LastDecoded is not { } received || received.Time < start)
        {
            return "no frame arrives";
        }

        return received.Frame.Crc == picture.Crc ? null : $"a frame's CRC is {received.Frame.Crc}, not {picture.Crc}";
    }

    private FrameCrc StoreNoise(int seed)
    {
        var random = new Random(seed);
        var crc = new FoldingCrc(Format, Vectors.Best);
        var packer = new LinePacker(Format, PlainSink.Lanes, Vectors.Best);
        byte[] line = new byte[LineBytes];
        var list = new LineRun[Height];
        for (int y = 0; y < Height; y++)
        {
            random.NextBytes(line);
            crc.Append(line);
            list[y] = new LineRun((uint)(y * LineBytes), Repeats: 1);
            packer.Pack(line, client.BeginStore(list[y].Address, LineBytes));
            client.EndStore();
        }

        ReadOnlySpan<byte> entries = MemoryMarshal.AsBytes(list.AsSpan());
        entries.CopyTo(client.BeginStore(ListAddress, entries.Length));
        client.EndStore();
        return crc.Finish();
    }
}
