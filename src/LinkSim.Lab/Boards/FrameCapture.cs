using LinkSim.Formats.Pictures;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Boards;

/// <summary>
/// Has the sink keep frames in two buffers in the upper half of the store, and reads the last one back.
/// </summary>
internal sealed class FrameCapture(BoardClient client, int lineBytes, int lines)
{
    private readonly uint stride = (uint)WireFormat.Align(lineBytes);
    private readonly uint first = client.Capabilities.StoreBytes / 2;

    private uint Second => first + (stride * (uint)lines);

    public void Start() => client.Write(Register.CaptureFirst, first, Second, stride, (uint)lines);

    public void Stop() => client.Write(Register.CaptureLines, 0);

    /// <summary>Null if the sink has kept no frame that it could unpack. Call it once video has ended.</summary>
    public Frame? Read(int lanes, StreamShape shape = default)
    {
        if (client.Events.LastCapture is not var (report, attributes))
        {
            return null;
        }

        uint address = report.Has(FrameFlags.SecondBuffer) ? Second : first;
        var order = LinkOrder.Of(attributes, Math.Min(report.ActiveLines, lines), lanes, shape);
        return order.Join(ReadFrame(client, address, stride, order.Sent, lanes));
    }

    /// <summary>Unpacks lines from the store. They are cut to what the stride holds.</summary>
    public static Frame ReadFrame(BoardClient client, uint address, uint stride, Canvas canvas, int lanes)
    {
        var packer = new LinePacker(canvas.Format, lanes, Vectors.Best);
        int mostPixels = (int)stride / lanes * 8 / canvas.Format.BitsPerPixel * lanes;
        var frame = new Frame(Math.Min(canvas.Width, mostPixels), canvas.Height, canvas.Format);
        client.ReadStore(address, stride, packer.PackedLength(frame.Width), frame.Height, (y, packed) =>
            packer.Unpack(packed, frame.Line(y))
        );
        return frame;
    }
}
