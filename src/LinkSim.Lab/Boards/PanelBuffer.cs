using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Boards;

/// <summary>Lines in the board's store.</summary>
internal readonly record struct StoreRegion(uint Address, int Stride, int Lines);

/// <summary>What the panel's own buffer holds, as the whole picture, and since when.</summary>
internal sealed record ShownPicture(Frame Frame, FrameCrc Crc, BoardTime Since);

/// <summary>
/// Reads the panel's own buffer back after each entry into self refresh and each update, so that the trace tells what
/// the panel really shows, whatever the sink's states and the source's packets claim.
/// </summary>
internal sealed class PanelBuffer : ITraceSink
{
    private readonly BoardClient client;
    private readonly StoreRegion region;
    private readonly StreamShape shape;
    private SinkStatus status;
    private StreamAttributes attributes;
    private int lanes;
    private bool isCompressed;
    private bool isUnread;
    private BoardTime settledAt;

    public PanelBuffer(BoardClient client, StoreRegion region, StreamShape shape)
    {
        this.client = client;
        this.region = region;
        this.shape = shape;
        client.Waited += Read;
    }

    /// <summary>Null while it is being written, until it has been read, and for a compressed stream.</summary>
    public ShownPicture? Shown { get; private set; }

    public bool IsOnDisplay => (status & SinkStatus.ShowsBuffer) != 0;

    /// <summary>No frame has been kept elsewhere since one went into the buffer.</summary>
    public bool HasLastFrame { get; private set; }

    /// <summary>At the very top of the store, with room for the panel's largest mode at any depth.</summary>
    public static StoreRegion RegionOf(Welcome board, Panel panel)
    {
        const int MostLanes = LinkConfiguration.MaxLanes;
        int width = panel.Modes.Max(mode => mode.Timing.Width) + (MostLanes * StreamShape.MaxOverlap);
        int stride = WireFormat.Align(LinePacker.BytesPerLane(width, new PixelFormat(10), MostLanes) * MostLanes);
        int lines = panel.Modes.Max(mode => mode.Timing.Height);
        return new StoreRegion(board.StoreBytes - (uint)(stride * lines), stride, lines);
    }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is StatusEvent changed)
        {
            Follow(changed);
        }
        else if (e is AttributesEvent msa)
        {
            attributes = msa.Attributes;
        }
        else if (e is FrameReceivedEvent { Frame: var frame })
        {
            isCompressed = frame.Has(FrameFlags.Compressed);
            HasLastFrame = frame.Has(FrameFlags.Buffered);
        }
    }

    private static bool IsWriting(SinkStatus status) => status.State() is PsrState.Entering or PsrState.Updating;

    private void Follow(StatusEvent changed)
    {
        if ((changed.Status & SinkStatus.VideoValid) != 0)
        {
            lanes = Enumerable.Range(0, LinkConfiguration.MaxLanes).Count(lane => IsLocked(changed.Status, lane));
        }

        if (IsWriting(changed.Status))
        {
            Shown = null;
            isUnread = false;
        }
        else if (IsWriting(status) && changed.Status.State() != PsrState.Inactive)
        {
            isUnread = true;
            settledAt = changed.Time;
        }

        status = changed.Status;
    }

    private static bool IsLocked(SinkStatus status, int lane) => (((int)status >> (4 * lane)) & 7) != 0;

    private void Read()
    {
        if (!isUnread || isCompressed || !attributes.IsSupported || !LinkConfiguration.IsLaneCount(lanes))
        {
            return;
        }

        BoardTime since = settledAt;
        var order = LinkOrder.Of(attributes, Math.Min(attributes.Height, region.Lines), lanes, shape);
        Frame sent = FrameCapture.ReadFrame(client, region.Address, (uint)region.Stride, order.Sent, lanes);

        // A source on the connector may have written to it meanwhile.
        if (isUnread && settledAt == since)
        {
            isUnread = false;
            Shown = new ShownPicture(order.Join(sent), CrcOf(sent), since);
            client.Record(new ShownEvent(client.Now, since, Shown.Crc));
        }
    }

    private static FrameCrc CrcOf(Frame frame)
    {
        var crc = new FoldingCrc(frame.Format, Vectors.Best);
        for (int y = 0; y < frame.Height; y++)
        {
            crc.Append(frame.Line(y));
        }

        return crc.Finish();
    }
}
