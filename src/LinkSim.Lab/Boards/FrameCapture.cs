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
    public Frame? Read(int lanes)
    {
        if (client.Events.LastCapture is not var (report, attributes))
        {
            return null;
        }

        var packer = new LinePacker(new PixelFormat(attributes.Bpc), lanes, Vectors.Best);
        var frame = new Frame(
            Math.Min(attributes.Width, (int)stride / lanes * 8 / packer.Format.BitsPerPixel * lanes),
            Math.Min(report.ActiveLines, lines),
            packer.Format
        );
        uint address = (report.Flags & FrameFlags.SecondBuffer) != 0 ? Second : first;
        client.ReadStore(address, stride, packer.PackedLength(frame.Width), frame.Height, (y, packed) =>
            packer.Unpack(packed, frame.Line(y))
        );
        return frame;
    }
}
