using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Sink;

internal interface IVideoObserver
{
    void OnVideo(bool valid, BoardTime time);

    void OnAttributes(in StreamAttributes attributes, BoardTime time);

    void OnPacket(SecondaryPacket packet, PacketFaults faults, BoardTime time);

    /// <summary>A frame's first BE came then. Returns its place in the panel's buffer, if it has one.</summary>
    int? OnFrameBegun(BoardTime time);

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
    private BlankingId lastId;

    // Of the frame being received.
    private FrameFlags flags;
    private int width,
        activeLines,
        firstLineBytes,
        firstLineChunks;
    private Keeping keeping;

    /// <summary>DPCD 160h bit 0, without which a compressed stream is no video.</summary>
    public bool Decompresses { get; set; }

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

    public void OnSecondary(ReadOnlySpan<byte> data, int lanes, long time)
    {
        if (PacketLayout.Decode(data, lanes, out PacketFaults faults) is { } packet)
        {
            observer.OnPacket(packet, faults, TimeOf(time));
        }
    }

    public void OnLine(ReadOnlySpan<byte> data, int bytesPerLane, int chunks, long begun, long time)
    {
        sawLine = true;
        if (inBlanking)
        {
            firstLineBytes = bytesPerLane;
            firstLineChunks = chunks;
            BeginFrame(begun, time);
        }

        if (!inFrame)
        {
            return;
        }

        bool otherChunks = (flags & FrameFlags.Compressed) != 0 && chunks != firstLineChunks;
        flags |= bytesPerLane != firstLineBytes || otherChunks ? FrameFlags.Ragged : 0;
        if ((flags & FrameFlags.Decoded) != 0 && format is var (packer, crc))
        {
            // A short line gives only the pixels that every lane has completed.
            int count = Math.Min(width, data.Length / lanes * 8 / packer.Format.BitsPerPixel * lanes);
            Span<byte> line = pixels.AsSpan(0, count * packer.Format.BytesPerPixel);
            if (FoldingCrc.TakesPacked(packer, width))
            {
                crc.Append(data[..line.Length]);
            }
            else
            {
                packer.Unpack(data, line);
                crc.Append(line);
            }
        }

        if (activeLines < keeping.Lines)
        {
            uint address = keeping.Address + (uint)(activeLines * keeping.Stride);
            store.Write(address, data[..Math.Min(data.Length, keeping.Stride)]);
        }

        activeLines = Math.Min(activeLines + 1, ushort.MaxValue);
    }

    public void OnBlankingId(BlankingId id, bool otherSeed, bool enhanced, long time)
    {
        lastId = id;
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

    private void BeginFrame(long begun, long time)
    {
        inBlanking = false;
        inFrame = true;
        activeLines = 0;
        flags = ChooseKeeping(observer.OnFrameBegun(TimeOf(begun)));
        if (attributes is not { IsSupported: true } known)
        {
            return;
        }

        bool isCompressed = (lastId & BlankingId.Compressed) != 0;
        if (isCompressed)
        {
            flags |= FrameFlags.Compressed | (FrameFlags)(firstLineChunks << 8);
        }
        else
        {
            BeginDecoding(known);
        }

        if (!VideoValid && (!isCompressed || Decompresses))
        {
            VideoValid = true;
            observer.OnVideo(true, TimeOf(time));
        }
    }

    private FrameFlags ChooseKeeping(int? bufferLine)
    {
        if (bufferLine is { } top)
        {
            int stride = (ushort)registers[Register.BufferStride];
            int lines = (ushort)registers[Register.BufferLines] - top;
            keeping = new Keeping(registers[Register.BufferAddress] + (uint)(top * stride), stride, lines);
            return FrameFlags.Buffered;
        }

        keeping = new Keeping(
            registers[secondBuffer ? Register.CaptureSecond : Register.CaptureFirst],
            (ushort)registers[Register.CaptureStride],
            (ushort)registers[Register.CaptureLines]
        );
        return keeping.Lines == 0
            ? FrameFlags.None
            : FrameFlags.Captured | (secondBuffer ? FrameFlags.SecondBuffer : 0);
    }

    private void BeginDecoding(in StreamAttributes known)
    {
        var wanted = new PixelFormat(known.Bpc);
        if (format?.Packer.Format != wanted || format?.Packer.Lanes != lanes)
        {
            format = (new LinePacker(wanted, lanes, Vectors.Best), new FoldingCrc(wanted, Vectors.Best));
        }

        format?.Crc.Reset();
        flags |= FrameFlags.Decoded;
        width = Math.Min(known.Width * registers.Segments, VideoTiming.MaxActive);
    }

    private FrameCrc FinishCrc() =>
        (flags & FrameFlags.Decoded) != 0 && format is var (packer, crc)
            ? crc.Finish(FoldingCrc.TakesPacked(packer, width) ? packer : null)
            : default;

    private void EndFrame(bool enhanced, long time)
    {
        var report = new FrameReport(
            FinishCrc(),
            flags | (enhanced ? FrameFlags.Enhanced : 0),
            (ushort)activeLines,
            (ushort)(lastFrameEnd is null ? 0 : linesSinceFrameEnd),
            (uint)(time - lastFrameEnd ?? 0),
            (uint)firstLineBytes
        );
        secondBuffer ^= (flags & FrameFlags.Captured) != 0;
        observer.OnFrame(report, TimeOf(time));
    }

    /// <summary>Where in the store a frame's lines go, and how many of them.</summary>
    private readonly record struct Keeping(uint Address, int Stride, int Lines);
}
