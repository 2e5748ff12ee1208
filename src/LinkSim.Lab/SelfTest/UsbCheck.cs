using System.Diagnostics;
using System.Runtime.InteropServices;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.SelfTest;

/// <summary>Sends noise that the board checks and throws away, so that its memory plays no part.</summary>
internal sealed class UsbCheck(BoardClient client)
{
    /// <summary>Well above what USB 2 carries, and under half of the slowest that an FT601 is reported to.</summary>
    private const double SlowBytesPerSecond = 100e6;

    private const int BlockBytes = 1 << 18;
    private const int MostBlocks = 256;
    private const Register Nowhere = (Register)0x10000;

    private static readonly TimeSpan LongEnough = TimeSpan.FromMilliseconds(100);

    private double bytesPerSecond;
    private bool isModel;

    /// <summary>Megabytes take the board no time to speak of.</summary>
    public bool IsQuick => !isModel && bytesPerSecond >= SlowBytesPerSecond;

    public PartResult Integrity()
    {
        isModel = client.Probe() is { } report && !report.Has(BoardSignals.RealTime);
        byte[] noise = new byte[BlockBytes];
        new Random(1).NextBytes(noise);

        long sent = 0;
        TimeSpan taken = TimeSpan.Zero;
        for (int blocks = 1; blocks <= (isModel ? 1 : MostBlocks) && taken < LongEnough; blocks *= 2)
        {
            long start = Stopwatch.GetTimestamp();
            for (int block = 0; block < blocks; block++)
            {
                client.Write(Nowhere, MemoryMarshal.Cast<byte, uint>(noise));
            }

            client.Wait(BoardTime.Zero);
            taken = Stopwatch.GetElapsedTime(start);
            bytesPerSecond = Math.Max(bytesPerSecond, blocks * BlockBytes / taken.TotalSeconds);
            sent += blocks * BlockBytes;
        }

        return PartResult.Passed($"{sent >> 10} KiB arrived intact");
    }

    public PartResult Speed()
    {
        if (isModel)
        {
            return PartResult.NotTested("a model's speed says nothing of USB");
        }

        string speed = $"{bytesPerSecond / 1e6:0} MB/s to the board";
        return IsQuick
            ? PartResult.Passed(speed)
            : PartResult.Warning($"only {speed}", "that the port and the cable are USB 3, with no hub between");
    }
}
