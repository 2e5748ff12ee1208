using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Sink;

internal interface IVideoObserver
{
    void OnVideo(bool valid, BoardTime time);

    void OnAttributes(in StreamAttributes attributes, BoardTime time);

    void OnFrame(in FrameReport frame, BoardTime time);
}

/// <summary>
/// Gathers lines into frames: measures them, takes their CRC, and keeps them when asked to. A frame begins with the
/// first active line after vertical blanking, and ends with the first VB-ID that says vertical blanking again.
/// </summary>
internal sealed class FrameChecker(RegisterFile registers, LineStore store, IVideoObserver observer) : IStreamListener
{
    private readonly byte[] pixels = new byte[4 * VideoTiming.MaxActive];
    private LinkSignal signal;
    private long firstSymbol;
    private int lanes;
    private StreamAttributes? attributes;
    private (LinePacker Packer, FoldingCrc Crc)? format;
    private bool inBlanking,
        inFrame,
        sawLine,
        secondBuffer;
    private long? lastFrameEnd;
    private int linesSinceFrameEnd;

    // Of the frame being received.
    private FrameFlags flags;
    private int width,
        activeLines,
        firstLineBytes;
    private uint captureLines;

    public bool VideoValid { get; private set; }

    public uint BlankingIds { get; private set; }

    public uint OtherSeedIds { get; private set; }

    /// <summary>A deframer starts, with its time 0 at symbol <paramref name="start"/> of the signal.</summary>
    public void Start(LinkSignal present, long start, int laneCount)
    {
        signal = present;
        firstSymbol = start;
        lanes = laneCount;
    }

    public void Stop()
    {
        VideoValid = false;
        attributes = null;
        inBlanking = false;
        inFrame = false;
        sawLine = false;
        lastFrameEnd = null;
    }

    public void OnAttributes(in StreamAttributes received, long time)
    {
        attributes = received;
        observer.OnAttributes(received, TimeOf(time));
    }

    public void OnLine(ReadOnlySpan<byte> data, int bytesPerLane, long time)
    {
        sawLine = true;
        if (inBlanking)
        {
            BeginFrame(bytesPerLane, time);
        }

        if (!inFrame)
        {
            return;
        }

        flags |= bytesPerLane != firstLineBytes ? FrameFlags.Ragged : 0;
        if ((flags & FrameFlags.Decoded) != 0 && format is var (packer, crc))
        {
            // A short line gives only the pixels that every lane has completed.
            int count = Math.Min(width, data.Length / lanes * 8 / packer.Format.BitsPerPixel * lanes);
            Span<byte> line = pixels.AsSpan(0, count * packer.Format.BytesPerPixel);
            packer.Unpack(data, line);
            crc.Append(line);
        }

        if (activeLines < captureLines)
        {
            uint stride = (ushort)registers[Register.CaptureStride];
            uint address =
                registers[secondBuffer ? Register.CaptureSecond : Register.CaptureFirst] + ((uint)activeLines * stride);
            store.Write(address, data[..(int)Math.Min(data.Length, stride)]);
        }

        activeLines = Math.Min(activeLines + 1, ushort.MaxValue);
    }

    public void OnBlankingId(BlankingId id, bool otherSeed, bool enhanced, long time)
    {
        BlankingIds++;
        OtherSeedIds += otherSeed ? 1u : 0;
        linesSinceFrameEnd = Math.Min(linesSinceFrameEnd + 1, ushort.MaxValue);
        if ((id & BlankingId.NoVideo) != 0)
        {
            bool wasValid = VideoValid;
            Stop();
            if (wasValid)
            {
                observer.OnVideo(false, TimeOf(time));
            }
        }
        else if ((id & BlankingId.VerticalBlanking) != 0)
        {
            if (inFrame)
            {
                EndFrame(enhanced, time);
            }

            // The end of a frame whose start was missed still marks the time.
            if (sawLine)
            {
                (lastFrameEnd, linesSinceFrameEnd) = (time, 0);
            }

            inFrame = false;
            inBlanking = true;
            sawLine = false;
        }
    }

    private BoardTime TimeOf(long time) => signal.TimeOf(firstSymbol + time);

    private void BeginFrame(int bytesPerLane, long time)
    {
        inBlanking = false;
        inFrame = true;
        activeLines = 0;
        firstLineBytes = bytesPerLane;
        captureLines = (ushort)registers[Register.CaptureLines];
        flags =
            captureLines == 0 ? FrameFlags.None : FrameFlags.Captured | (secondBuffer ? FrameFlags.SecondBuffer : 0);
        if (attributes is not { IsSupported: true } known)
        {
            return;
        }

        var wanted = new PixelFormat(known.Bpc);
        if (format?.Packer.Format != wanted || format?.Packer.Lanes != lanes)
        {
            format = (new LinePacker(wanted, lanes, Vectors.Best), new FoldingCrc(wanted, Vectors.Best));
        }

        format?.Crc.Reset();
        (flags, width) = (flags | FrameFlags.Decoded, known.Width);
        if (!VideoValid)
        {
            VideoValid = true;
            observer.OnVideo(true, TimeOf(time));
        }
    }

    private void EndFrame(bool enhanced, long time)
    {
        var report = new FrameReport(
            (flags & FrameFlags.Decoded) != 0 && format is var (_, crc) ? crc.Finish() : default,
            flags | (enhanced ? FrameFlags.Enhanced : 0),
            (ushort)activeLines,
            (ushort)(lastFrameEnd is null ? 0 : linesSinceFrameEnd),
            (uint)(time - lastFrameEnd ?? 0),
            (uint)firstLineBytes
        );
        secondBuffer ^= (flags & FrameFlags.Captured) != 0;
        observer.OnFrame(report, TimeOf(time));
    }
}
